package io.queuescope.models.internal.occupancy;

import io.queuescope.models.Execution;
import java.util.Arrays;
import java.util.Map;
import java.util.TreeMap;

/**
 * The law of the units that Poisson numbers of calls occupy on a link without a limit, by the
 * recursion of Kaufman and Roberts: n q(n) = sum of load * width * q(n - width). Weights are
 * rescaled as they grow, and those 1e-300 times below the largest count as 0. Immutable.
 */
public final class Occupancy {
  /** The most values that one recursion may hold. */
  public static final int MOST_UNITS = 4_000_000;

  private static final double RESCALE_ABOVE = 1e100;
  private static final double SMALLEST = 1e-305;

  private final long first;
  private final double[] weights;
  private final double weightBefore;
  private final double logScale;

  private Occupancy(long first, double[] weights, double weightBefore, double logScale) {
    int from = 0;
    int to = weights.length;
    while (from < to && weights[from] == 0) {
      from++;
    }
    while (from < to && weights[to - 1] == 0) {
      to--;
    }
    this.first = first + from;
    this.weights = Arrays.copyOfRange(weights, from, to);
    this.weightBefore = weightBefore;
    this.logScale = logScale;
  }

  /** An occupancy that these calls exceed with a negligible probability, or else {@code top}. */
  public static long reach(long[] widths, double[] loads, long top) {
    double reach = 0;
    for (int k = 0; k < widths.length; k++) {
      reach += (double) widths[k] * Poisson.reach(loads[k]);
    }
    return reach < top ? (long) reach : top;
  }

  /** The law up to {@code top} units; {@link #reach} must be below {@link #MOST_UNITS}. */
  public static Occupancy upTo(long top, long[] widths, double[] loads) {
    long reach = reach(widths, loads, top);
    return ending(reach, (int) reach + 1, widths, loads);
  }

  /** The last {@code kept} values up to {@code top}: all, or more than the widest call's width. */
  public static Occupancy ending(long top, int kept, long[] widths, double[] loads) {
    Map<Integer, Double> offered = new TreeMap<>();
    for (int k = 0; k < widths.length; k++) {
      if (widths[k] <= top && loads[k] > 0) {
        offered.merge((int) widths[k], widths[k] * loads[k], Double::sum);
      }
    }
    return recur(
        top,
        new double[kept],
        offered.keySet().stream().mapToInt(Integer::intValue).toArray(),
        offered.values().stream().mapToDouble(Double::doubleValue).toArray(),
        -Arrays.stream(loads).sum());
  }

  private static Occupancy recur(
      long top, double[] ring, int[] widths, double[] offered, double logEmpty) {
    int kept = ring.length;
    double logScale = logEmpty;
    double before = 0;
    long live = 0;
    ring[0] = 1;
    int slot = 0;
    for (long n = 1; n <= top; n++) {
      slot = slot + 1 == kept ? 0 : slot + 1;
      double sum = 0;
      for (int k = 0; k < widths.length && widths[k] <= n; k++) {
        sum += offered[k] * ring[slot >= widths[k] ? slot - widths[k] : slot - widths[k] + kept];
      }
      before += ring[slot];
      double weight = sum < SMALLEST * n ? 0 : sum / n;
      ring[slot] = weight;
      if (weight > RESCALE_ABOVE) {
        live = divide(ring, Math.max(live, n - kept + 1), n, weight);
        before /= weight;
        logScale += Math.log(weight);
      }
      if (n % 65_536 == 0) {
        Execution.checkCancelled();
      }
    }
    double[] inOrder = new double[kept];
    int oldest = (slot + 1) % kept;
    System.arraycopy(ring, oldest, inOrder, 0, kept - oldest);
    System.arraycopy(ring, 0, inOrder, kept - oldest, oldest);
    return new Occupancy(top - kept + 1, inOrder, before, logScale);
  }

  /** Returns the first occupancy whose weight is still above 0, where the next division starts. */
  private static long divide(double[] ring, long from, long to, double divisor) {
    long live = to;
    for (long n = to; n >= from; n--) {
      int slot = (int) (n % ring.length);
      ring[slot] = ring[slot] < SMALLEST * divisor ? 0 : ring[slot] / divisor;
      live = ring[slot] > 0 ? n : live;
    }
    return live;
  }

  /** The least occupancy held. */
  public long first() {
    return first;
  }

  /** The greatest occupancy held; below {@link #first} if none is. */
  public long last() {
    return first + weights.length - 1;
  }

  /** The probability of this occupancy, over exp({@link #logScale}). */
  public double weight(long units) {
    long index = units - first;
    return index >= 0 && index < weights.length ? weights[(int) index] : 0;
  }

  /** The weight of all occupancies below those that {@link #ending} kept. */
  public double weightBefore() {
    return weightBefore;
  }

  public double logScale() {
    return logScale;
  }
}
