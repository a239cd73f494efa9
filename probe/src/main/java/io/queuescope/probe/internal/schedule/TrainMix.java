package io.queuescope.probe.internal.schedule;

import io.queuescope.collector.ProbePlan;
import io.queuescope.probe.internal.protocol.Sizes;
import io.queuescope.probe.internal.protocol.Volley;
import io.queuescope.probe.live.PathSettings;
import io.queuescope.probe.stamp.ReflectorTlvs;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.SplittableRandom;
import org.jspecify.annotations.Nullable;

/**
 * Decides which instants carry which of a plan's trains, within the budget of each direction. It
 * never looks at what the path did to a probe, so the instants stay unbiased samples.
 */
public final class TrainMix {
  /** Small trains are cheap, but each takes the place of a single probe. */
  private static final double MOST_TIMES_THE_TRAIN_RATE = 2;

  private static final double MOST_SHARE_OF_INSTANTS = 0.5;

  /** A long train leaves this much of a minute's load to the short ones. */
  private static final double LONGEST_SHARE_OF_A_MINUTE = 2.0 / 3;

  private final SplittableRandom random;
  private final Turns longTrains;
  private final Purse out = new Purse();
  private final Purse back = new Purse();
  private Volley single = Volley.mirrored(1, 0, false);
  private Pattern[] shortOnes = {};

  /** For each short pattern, the chance that an instant carries it or an earlier one. */
  private double[] chances = {};

  /** What every instant carries, if there is no choice. */
  private @Nullable Volley always;

  private double bitsPerSecond;
  private long filledNs = Long.MAX_VALUE;

  /** What the reflector has got from this session and not sent back, at the least. */
  private double creditBits;

  TrainMix(SplittableRandom random, Turns longTrains) {
    this.random = random;
    this.longTrains = longTrains;
  }

  /** Takes a plan as far as the settings let it count, and returns the rate of the instants. */
  double plan(PathSettings settings, ProbePlan offered, Pattern.Limits limits, long nowNs) {
    fill(nowNs);
    ProbePlan plan = settings.adaptation().trains() ? offered : ProbePlan.USUAL;
    boolean shaped = limits.shaped() && !plan.reverse().isEmpty();
    Pattern.Limits usable =
        new Pattern.Limits(shaped, limits.chasing(), limits.longest(), limits.largestBytes());
    Budget budget = budget(settings, plan, usable, offered.capacityBps());
    double usualBits = Sizes.extraBits(settings, Sizes.trainBits(settings));
    double mostBits = LONGEST_SHARE_OF_A_MINUTE * Purse.minuteBits(budget, usualBits);
    List<ProbePlan.Train> none = List.of();
    boolean any = budget.trainBps() > 0;
    List<Pattern> forward = fit(any ? plan.forward() : none, false, settings, usable, mostBits);
    List<Pattern> reverse =
        fit(any && shaped ? plan.reverse() : none, true, settings, usable, mostBits);
    if (budget.scarce()) {
      forward = forward.stream().map(Pattern::savedUp).toList();
      reverse = reverse.stream().map(Pattern::savedUp).toList();
    }
    out.plan(forward, budget, usualBits, random);
    back.plan(reverse, budget, usualBits, random);
    single = Volley.mirrored(1, settings.probeBytes(), false);
    List<Pattern> all = new ArrayList<>(forward);
    all.addAll(reverse);
    setChances(all, settings, budget);
    return budget.rate();
  }

  private static Budget budget(
      PathSettings settings, ProbePlan plan, Pattern.Limits limits, @Nullable Double capacityBps) {
    double trainsPerBit =
        fit(plan.forward(), false, settings, limits, Double.POSITIVE_INFINITY).stream()
            .filter(pattern -> !pattern.saved())
            .mapToDouble(pattern -> pattern.rate(1))
            .sum();
    boolean limited = settings.adaptation().backOff() && capacityBps != null && capacityBps > 0;
    return Budget.of(
        settings,
        limited ? Objects.requireNonNull(capacityBps) : Double.POSITIVE_INFINITY,
        trainsPerBit > 0 ? 1 / trainsPerBit : 0);
  }

  private static List<Pattern> fit(
      List<ProbePlan.Train> trains,
      boolean reverse,
      PathSettings settings,
      Pattern.Limits limits,
      double mostBits) {
    List<ProbePlan.Train> wanted = trains.stream().filter(train -> train.share() > 0).toList();
    double whole = Math.max(1, wanted.stream().mapToDouble(ProbePlan.Train::share).sum());
    return wanted.stream()
        .map(train -> train.withShare(train.share() / whole))
        .map(train -> Pattern.of(train, reverse, settings, limits, mostBits))
        .toList();
  }

  private void setChances(List<Pattern> all, PathSettings settings, Budget budget) {
    double shortRate = 0;
    double longRate = 0;
    for (Pattern pattern : all) {
      shortRate += pattern.saved() ? 0 : pattern.rate(budget.trainBps());
      longRate += pattern.saved() ? pattern.rate(budget.trainBps()) : 0;
    }
    double mostShare = Math.max(MOST_SHARE_OF_INSTANTS, settings.trainRate() / settings.rate());
    double mostRate =
        Math.min(MOST_TIMES_THE_TRAIN_RATE * settings.trainRate(), mostShare * budget.rate());
    double thinning =
        shortRate == 0 ? 1 : Math.min(1, Math.max(0, mostRate - longRate) / shortRate);
    shortOnes = all.stream().filter(pattern -> !pattern.saved()).toArray(Pattern[]::new);
    chances = new double[shortOnes.length];
    double chance = 0;
    for (int i = 0; i < shortOnes.length; i++) {
      chance += thinning * shortOnes[i].rate(budget.trainBps()) / budget.rate();
      chances[i] = chance;
    }
    // Whoever asks for trains alone gets no single probe in between.
    always =
        all.isEmpty() ? single : all.size() == 1 && chance > 1 - 1e-9 ? all.get(0).volley() : null;
    bitsPerSecond = budget.rate() * Sizes.probeBits(settings);
    for (Pattern pattern : all) {
      bitsPerSecond +=
          (pattern.saved() ? 1 : thinning) * pattern.rate(budget.trainBps()) * pattern.outBits();
    }
  }

  /** What the instant that is served now carries. */
  public Volley pick(long nowNs) {
    if (always != null) {
      return always;
    }
    fill(nowNs);
    Pattern train = longOne(out, nowNs);
    train = train == null ? longOne(back, nowNs) : train;
    train = train == null ? shortOne(nowNs) : train;
    if (train == null) {
      return single;
    }
    out.carry(train.outBits(), nowNs);
    back.carry(train.backBits(), nowNs);
    if (train.reverse()) {
      back.pay(train, nowNs, random);
      out.payAside(train.outBits());
      creditBits -= train.backBits();
    } else {
      out.pay(train, nowNs, random);
    }
    return train.volley();
  }

  /** Takes the bytes by which a reply was shorter than its probe, which pay for trains back. */
  public void earn(int bytes) {
    creditBits = Math.min(8.0 * ReflectorTlvs.MOST_CREDIT_BYTES, creditBits + 8.0 * bytes);
  }

  /** Notes that the reflector knows of no such bytes, as in a new session. */
  public void loseCredit() {
    creditBits = 0;
  }

  /** The mean load on the way out. */
  public double bitsPerSecond() {
    return bitsPerSecond;
  }

  private void fill(long nowNs) {
    double seconds = nowNs > filledNs ? (nowNs - filledNs) / 1e9 : 0;
    filledNs = nowNs;
    out.fill(seconds);
    back.fill(seconds);
  }

  private @Nullable Pattern longOne(Purse purse, long nowNs) {
    Pattern train = purse.paidFor(nowNs);
    if (train == null || !fits(train, 0, 0, 0, nowNs)) {
      return null;
    }
    return train.volley().length() <= Pattern.LONGEST_SHORT || longTrains.take(nowNs)
        ? train
        : null;
  }

  /** A short train leaves room for what has been saved, or a long one would never fit. */
  private @Nullable Pattern shortOne(long nowNs) {
    double draw = random.nextDouble();
    for (int i = 0; i < shortOnes.length; i++) {
      if (draw < chances[i]) {
        Pattern train = shortOnes[i];
        double keptOut = out.promisedBits(false) + back.promisedBits(false);
        double keptBack = out.promisedBits(true) + back.promisedBits(true);
        boolean affordable =
            (train.reverse() ? back : out).hasTokensFor(train)
                && fits(train, keptOut, keptBack, back.promisedBits(true), nowNs);
        return affordable ? train : null;
      }
    }
    return null;
  }

  private boolean fits(
      Pattern train, double keptOutBits, double keptBackBits, double keptCreditBits, long nowNs) {
    return out.minuteAllows(keptOutBits + train.outBits(), nowNs)
        && back.minuteAllows(keptBackBits + train.backBits(), nowNs)
        && (!train.reverse() || creditBits >= keptCreditBits + train.backBits());
  }
}
