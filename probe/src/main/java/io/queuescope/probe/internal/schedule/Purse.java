package io.queuescope.probe.internal.schedule;

import io.queuescope.probe.internal.protocol.Volley;
import java.util.List;
import java.util.SplittableRandom;
import org.jspecify.annotations.Nullable;

/**
 * What one direction's trains may spend. Short trains draw on a token bucket, which cuts off chance
 * runs of them. Long ones are saved up for. Both outlast changes of plan.
 */
final class Purse {
  /** The bucket fills a little faster than the mean, or it would often be empty. */
  private static final double REFILL = 1.02;

  /** Beyond its mean, a minute may hold this many of the settings' trains. */
  private static final double SPARE_TRAINS_A_MINUTE = 4;

  private final MinuteLoad minute = new MinuteLoad();
  private double minuteBits;
  private double tokenBps;
  private double burstBits;
  private double tokenBits = Double.POSITIVE_INFINITY;
  private List<Pattern> longOnes = List.of();
  private double savingBps;
  private double savedBits;
  private @Nullable Pattern goal;
  private long restedNs = Long.MIN_VALUE;

  /** The most that the trains of any minute may add. */
  static double minuteBits(Budget budget, double usualBits) {
    return REFILL * 60 * budget.trainBps()
        + Math.max(usualBits, Math.min(budget.burstBits(), SPARE_TRAINS_A_MINUTE * usualBits));
  }

  /** Takes the patterns of this direction. */
  void plan(List<Pattern> patterns, Budget budget, double usualBits, SplittableRandom random) {
    minuteBits = minuteBits(budget, usualBits);
    longOnes = patterns.stream().filter(Pattern::saved).toList();
    savingBps = tokenBps = 0;
    burstBits = budget.burstBits();
    for (Pattern pattern : patterns) {
      if (pattern.saved()) {
        savingBps += pattern.share() * budget.trainBps();
      } else {
        tokenBps += REFILL * pattern.share() * budget.trainBps();
        burstBits = Math.max(burstBits, pattern.bits());
      }
      minuteBits = Math.max(minuteBits, pattern.bits());
    }
    tokenBits = Math.min(tokenBits, burstBits);
    // Choosing afresh at every report would favour the trains that are paid for soonest.
    Volley before = goal == null ? null : goal.volley();
    goal =
        longOnes.stream()
            .filter(pattern -> pattern.volley().equals(before))
            .findFirst()
            .orElseGet(() -> chooseGoal(random));
  }

  void fill(double seconds) {
    tokenBits = Math.min(burstBits, tokenBits + tokenBps * seconds);
    if (goal != null && savedBits < goal.bits()) {
      savedBits = Math.min(goal.bits(), savedBits + savingBps * seconds);
    }
  }

  /** The long train that is paid for, if there is one. */
  @Nullable Pattern paidFor(long nowNs) {
    return goal != null && savedBits >= goal.bits() && nowNs >= restedNs ? goal : null;
  }

  /** What the savings so far will put on the way back, or else on the way out. */
  double promisedBits(boolean back) {
    if (goal == null) {
      return 0;
    }
    return Math.min(1, savedBits / goal.bits()) * (back ? goal.backBits() : goal.outBits());
  }

  boolean hasTokensFor(Pattern pattern) {
    return tokenBits >= pattern.bits();
  }

  boolean minuteAllows(double bits, long nowNs) {
    return minute.bits(nowNs) + bits <= minuteBits;
  }

  /** Pays for a train of this direction. */
  void pay(Pattern pattern, long nowNs, SplittableRandom random) {
    if (pattern.saved()) {
      savedBits -= pattern.bits();
      // Savings left from a longer goal must not send several trains in a row.
      restedNs = nowNs + (long) (pattern.bits() / savingBps / 2 * 1e9);
      goal = chooseGoal(random);
    } else {
      tokenBits -= pattern.bits();
    }
  }

  /** Pays for what asking for a train of the other direction adds to this one. */
  void payAside(double bits) {
    if (tokenBps > 0) {
      tokenBits = Math.max(-burstBits, tokenBits - bits);
    } else if (savingBps > 0) {
      savedBits -= bits;
    }
  }

  /** Counts what a train of either direction puts on this one. */
  void carry(double bits, long nowNs) {
    minute.add(Math.round(bits), nowNs);
  }

  /** Picks each as often as makes its bits its share. */
  private @Nullable Pattern chooseGoal(SplittableRandom random) {
    Pattern chosen = null;
    double total = 0;
    for (int i = 0; i < longOnes.size(); i++) {
      double weight = longOnes.get(i).rate(1);
      total += weight;
      if (i == 0 || random.nextDouble() * total < weight) {
        chosen = longOnes.get(i);
      }
    }
    return chosen;
  }
}
