package io.queuescope.models.fluid;

import io.queuescope.models.Execution;
import java.util.Arrays;
import java.util.SplittableRandom;

/**
 * The running state of all sources, as a count for each state, and the likelihood ratio of their
 * path since the last reset. For one thread.
 */
final class Sources {
  private final int[] counts;

  /** Rates are whole multiples of this power of two, so that their running sum never drifts. */
  private final double rateUnit;

  private final long[] rates;

  /** A tree of sums, whose leaves from {@code leaves} on are the rates of leaving each state. */
  private final double[] exits;

  private final int leaves;
  private final int stepsPerTransition;
  private Moves moves;
  private long rate;
  private double extraExitRate;
  private double logRatio;
  private long transitions;
  private long otherSteps;

  Sources(Traffic traffic, Moves moves) {
    this.moves = moves;
    counts = new int[traffic.states()];
    rateUnit = Math.scalb(1.0, Math.getExponent(traffic.peakRate()) - 60);
    rates =
        traffic.chains().stream()
            .flatMapToDouble(chain -> Arrays.stream(chain.rates()))
            .mapToLong(each -> Math.round(each / rateUnit))
            .toArray();
    leaves = Integer.highestOneBit(2 * counts.length - 1);
    exits = new double[2 * leaves];
    stepsPerTransition = stepsPerTransition(traffic);
  }

  static int stepsPerTransition(Traffic traffic) {
    return 3 + Integer.SIZE - Integer.numberOfLeadingZeros(traffic.states() - 1);
  }

  void reset(StartLaw law, Moves twist, SplittableRandom random) {
    double startRatio = law.draw(random, counts);
    reset(counts, twist);
    logRatio = startRatio;
    otherSteps += 8L * counts.length;
  }

  void reset(int[] start, Moves twist) {
    System.arraycopy(start, 0, counts, 0, counts.length);
    logRatio = 0;
    rate = 0;
    for (int state = 0; state < counts.length; state++) {
      rate += counts[state] * rates[state];
    }
    follow(twist);
  }

  /** Goes on under another twist. */
  void follow(Moves twist) {
    moves = twist;
    extraExitRate = 0;
    for (int state = 0; state < counts.length; state++) {
      exits[leaves + state] = counts[state] * moves.exitRate(state);
      extraExitRate += counts[state] * moves.extraExitRate(state);
    }
    for (int node = leaves - 1; node > 0; node--) {
      exits[node] = exits[2 * node] + exits[2 * node + 1];
    }
    otherSteps += 1 + counts.length / 2;
  }

  /** Callers must not change it. */
  int[] counts() {
    return counts;
  }

  /** In bytes per second. */
  double rate() {
    return rate * rateUnit;
  }

  double logRatio() {
    return logRatio;
  }

  /** The work spent so far. */
  long steps() {
    return transitions * stepsPerTransition + otherSteps;
  }

  /** The time to the next transition. It has no memory, so a caller may stop short and redraw. */
  double drawWait(SplittableRandom random) {
    return -Math.log(1 - random.nextDouble()) / exits[1];
  }

  void pass(double seconds) {
    logRatio += extraExitRate * seconds;
  }

  void jump(SplittableRandom random) {
    if (++transitions % 65_536 == 0) {
      Execution.checkCancelled();
    }
    double uniform = random.nextDouble() * exits[1];
    int node = 1;
    while (node < leaves) {
      node *= 2;
      if (uniform >= exits[node] && exits[node + 1] > 0) {
        uniform -= exits[node++];
      }
    }
    int from = node - leaves;
    int to = moves.next(from, uniform / counts[from]);
    rate += rates[to] - rates[from];
    logRatio += moves.potential(from) - moves.potential(to);
    extraExitRate += moves.extraExitRate(to) - moves.extraExitRate(from);
    change(from, -1);
    change(to, 1);
  }

  private void change(int state, int by) {
    counts[state] += by;
    exits[leaves + state] = counts[state] * moves.exitRate(state);
    for (int node = (leaves + state) / 2; node > 0; node /= 2) {
      exits[node] = exits[2 * node] + exits[2 * node + 1];
    }
  }
}
