package io.queuescope.models.bandwidth;

import io.queuescope.models.Execution;
import io.queuescope.models.internal.capacity.CapacitySet;
import java.util.Arrays;
import java.util.Optional;

/**
 * Throughputs from the sum over all states, level by level. In the end a level weighs the load
 * times the one before, and each class's share of the flows grows linearly; the levels not summed
 * are added on that assumption. The result counts once it no longer depends on where the summing
 * stopped, nor on whether the load or the last ratio seen continues the series.
 */
final class ExactSum {
  private static final double TOLERANCE = 2e-6;

  /** With this many levels the tail may be known long before it is small, so it is worth a try. */
  private static final int MANY_LEVELS = 40;

  private static final int FEWEST_LEVELS = 4;

  private final LevelSums sums;
  private final double[] traffic;
  private final double load;
  private final int lastLevel;

  /** A level that would carry weight even if no flow hindered another. */
  private final double commonLevel;

  /** Prepares to sum at {@code load} on the line, for at most about {@code nanos}. */
  ExactSum(CapacitySet set, LoadLine line, double load, double nanos) {
    this.traffic = line.trafficAt(load);
    this.load = load;
    this.sums = new LevelSums(set, traffic);
    this.lastLevel = LevelSums.affordableLevel(set, nanos);
    double flows = Arrays.stream(line.unhinderedFlows()).sum() * load / line.load();
    commonLevel = flows + 4 * Math.sqrt(flows);
  }

  /** Whether the sum could end in time even if each gauge were free. */
  static boolean isConceivable(int classes, double load) {
    double levels = Math.min(MANY_LEVELS, Math.max(FEWEST_LEVELS, Math.log(1e-3) / Math.log(load)));
    return LevelSums.statesInLevel(classes + 1, (int) levels) < 1e9;
  }

  long states() {
    return sums.states();
  }

  /** The throughputs, or nothing as soon as it is plain that the work allowed will not do. */
  Optional<double[]> solve(Execution execution) {
    if (lastLevel < FEWEST_LEVELS || lastLevel < Math.min(MANY_LEVELS, commonLevel)) {
      return Optional.empty();
    }
    double total = 1;
    while (sums.level() < lastLevel) {
      int level = sums.level();
      double leastLastShare = sums.weight(level) / total * Math.pow(load, lastLevel - level);
      if (lastLevel < MANY_LEVELS && leastLastShare > 1e-3) {
        break;
      }
      sums.addLevel();
      total += sums.weight(level + 1);
      execution.advance(Math.log(sums.weight(level + 1) / total) / Math.log(TOLERANCE));
      boolean due = level < 100 || level % (level / 50) == 0 || level + 1 == lastLevel;
      Optional<double[]> settled = due ? throughputsAt(load, TOLERANCE) : Optional.empty();
      if (settled.isPresent()) {
        return settled;
      }
    }
    return Optional.empty();
  }

  /** Sums as far as the work allows, or until the highest load is good to {@code tolerance}. */
  void extend(double tolerance) {
    while (sums.level() < lastLevel && throughputsAt(load, tolerance).isEmpty()) {
      sums.addLevel();
    }
  }

  /** The throughputs at any load on the line, if the levels so far settle them. */
  Optional<double[]> throughputsAt(double otherLoad, double tolerance) {
    int level = sums.level();
    if (level < FEWEST_LEVELS) {
      return Optional.empty();
    }
    double factor = otherLoad / load;
    int earlier = level - Math.max(1, level / 8);
    double[] best = estimate(level, factor, ratio(level) * factor);
    boolean settled =
        agree(best, estimate(level, factor, otherLoad), tolerance)
            && agree(best, estimate(earlier, factor, ratio(earlier) * factor), tolerance);
    return settled ? Optional.of(best) : Optional.empty();
  }

  private double ratio(int level) {
    return sums.weight(level) / sums.weight(level - 1);
  }

  /** Throughputs under {@code factor} times the traffic, with a geometric tail after a level. */
  private double[] estimate(int level, double factor, double ratio) {
    double[] throughputs = new double[traffic.length];
    if (!(ratio < 1)) {
      return throughputs;
    }
    double[] flows = new double[traffic.length];
    double total = 1;
    double power = 1;
    for (int n = 1; n <= level; n++) {
      power *= factor;
      total += power * sums.weight(n);
      for (int k = 0; k < flows.length; k++) {
        flows[k] += power * sums.flowWeight(n, k);
      }
    }
    double tail = power * sums.weight(level) * ratio / (1 - ratio);
    for (int k = 0; k < flows.length; k++) {
      double last = sums.flowWeight(level, k) / sums.weight(level);
      double rise = last - sums.flowWeight(level - 1, k) / sums.weight(level - 1);
      double all = flows[k] + tail * (last + rise / (1 - ratio));
      throughputs[k] = factor * traffic[k] * (total + tail) / all;
    }
    return throughputs;
  }

  private static boolean agree(double[] one, double[] other, double tolerance) {
    for (int k = 0; k < one.length; k++) {
      if (!(Math.abs(one[k] - other[k]) < tolerance * one[k])) {
        return false;
      }
    }
    return true;
  }
}
