package io.queuescope.models.bandwidth;

import io.queuescope.models.Execution;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.apache.commons.math3.util.ArithmeticUtils;

/**
 * The law of the total rate that some branches offer to a link, with the means to carry derivatives
 * back to them. Rates below the link's capacity are held one by one, and the rest as a chance and a
 * mean. Where a sum has too many rates, each is divided between two neighbours on a grid, which
 * keeps the mean.
 */
final class RateLaw {
  /** Far below the chance that a class without traffic is given, whose derivative must survive. */
  private static final double NEGLIGIBLE = 1e-34;

  /** A grid on which the rates fall exactly may be this many times finer than an arbitrary one. */
  private static final int EXACT_GRID_ALLOWANCE = 4;

  /** Rising. */
  final double[] ratesBps;

  final double[] chances;

  /** For each rate, the derivative of the result by its chance; summed on the way back. */
  final double[] slopes;

  private double fullChance;

  /** The mean of the rate, counting those below the capacity as 0. */
  private double fullMeanBps;

  /** The distance between the rates if it is even, or else 0. */
  private final double stepBps;

  private int first;
  private int end;
  private boolean exact = true;

  private RateLaw(double[] ratesBps, double[] chances, double stepBps) {
    this.ratesBps = ratesBps;
    this.chances = chances;
    this.stepBps = stepBps;
    slopes = new double[ratesBps.length];
    end = ratesBps.length;
  }

  static RateLaw of(double[] ratesBps, double[] chances) {
    return new RateLaw(ratesBps, chances, 0);
  }

  static RateLaw silent() {
    return of(new double[] {0}, new double[] {1});
  }

  boolean isExact() {
    return exact;
  }

  /** The places of the rates that are worth counting. */
  int[] likely() {
    return IntStream.range(first, end).filter(i -> chances[i] > 0).toArray();
  }

  /** The chance held at exactly this rate, as at the top of a grid that ends at the capacity. */
  double chanceOf(double rateBps) {
    int place = Arrays.binarySearch(ratesBps, rateBps);
    return place < 0 ? 0 : chances[place];
  }

  /** The mean of the rate less {@code levelBps}, over the outcomes that fill the link. */
  double fullExcessBps(double levelBps) {
    return Math.max(0, fullMeanBps - fullChance * levelBps);
  }

  /** The sum of two independent rates, on about {@code cells} rates at most. */
  static RateLaw sum(RateLaw left, RateLaw right, double capacityBps, int cells) {
    Execution.checkCancelled();
    int[] lefts = left.likely();
    int[] rights = right.likely();
    RateLaw sum = grid(left.rates(lefts), right.rates(rights), capacityBps, cells);
    sum.exact &= left.exact && right.exact;
    for (int i : lefts) {
      for (int j : rights) {
        sum.add(
            left.ratesBps[i] + right.ratesBps[j], left.chances[i] * right.chances[j], capacityBps);
      }
    }
    double leftChance = Arrays.stream(lefts).mapToDouble(i -> left.chances[i]).sum();
    sum.fullChance += left.fullChance + leftChance * right.fullChance;
    sum.fullMeanBps +=
        left.fullMeanBps
            + left.fullChance * (right.heldMeanBps(rights) + right.fullMeanBps)
            + leftChance * right.fullMeanBps
            + left.heldMeanBps(lefts) * right.fullChance;
    while (sum.first < sum.end - 1 && sum.chances[sum.first] < NEGLIGIBLE) {
      sum.first++;
    }
    while (sum.end - 1 > sum.first && sum.chances[sum.end - 1] < NEGLIGIBLE) {
      sum.end--;
    }
    return sum;
  }

  /** Adds to the slopes of the two laws of which this is the {@link #sum}. */
  void passSlopes(RateLaw left, RateLaw right, double capacityBps) {
    Execution.checkCancelled();
    int[] rights = right.likely();
    for (int i : left.likely()) {
      for (int j : rights) {
        double rateBps = left.ratesBps[i] + right.ratesBps[j];
        if (rateBps < capacityBps) {
          double place = place(rateBps);
          int below = (int) place;
          double share = place - below;
          double slope = (1 - share) * slopes[below] + (share > 0 ? share * slopes[below + 1] : 0);
          left.slopes[i] += slope * right.chances[j];
          right.slopes[j] += slope * left.chances[i];
        }
      }
    }
  }

  private void add(double rateBps, double chance, double capacityBps) {
    if (rateBps >= capacityBps) {
      fullChance += chance;
      fullMeanBps += chance * rateBps;
      return;
    }
    double place = place(rateBps);
    int below = (int) place;
    double share = place - below;
    chances[below] += (1 - share) * chance;
    if (share > 0) {
      chances[below + 1] += share * chance;
    }
  }

  private double place(double rateBps) {
    return stepBps == 0
        ? Arrays.binarySearch(ratesBps, rateBps)
        : Math.min(ratesBps.length - 1.0, (rateBps - ratesBps[0]) / stepBps);
  }

  private double heldMeanBps(int[] places) {
    return Arrays.stream(places).mapToDouble(i -> chances[i] * ratesBps[i]).sum();
  }

  private double[] rates(int[] places) {
    return Arrays.stream(places).mapToDouble(i -> ratesBps[i]).toArray();
  }

  private static RateLaw grid(double[] left, double[] right, double capacityBps, int cells) {
    if (left.length == 0 || right.length == 0 || left[0] + right[0] >= capacityBps) {
      return new RateLaw(new double[1], new double[1], 0);
    }
    if ((long) left.length * right.length <= cells || Math.min(left.length, right.length) == 1) {
      double[] sums =
          Arrays.stream(left)
              .flatMap(one -> Arrays.stream(right).map(other -> one + other))
              .filter(rateBps -> rateBps < capacityBps)
              .sorted()
              .distinct()
              .toArray();
      return new RateLaw(sums, new double[sums.length], 0);
    }
    double least = left[0] + right[0];
    double span = Math.min(capacityBps, left[left.length - 1] + right[right.length - 1]) - least;
    double unit = divisor(divisor(0, left), right);
    boolean exact = unit > 0 && span / unit <= EXACT_GRID_ALLOWANCE * cells;
    double step = exact ? unit : span / cells;
    double[] rates = new double[1 + (exact ? (int) (span / unit) : cells)];
    Arrays.setAll(rates, i -> Math.min(capacityBps, least + i * step));
    RateLaw grid = new RateLaw(rates, new double[rates.length], step);
    grid.exact = exact;
    return grid;
  }

  /** The greatest common divisor; NaN unless all are whole numbers that add without rounding. */
  private static double divisor(double start, double[] ratesBps) {
    double divisor = start;
    for (double rateBps : ratesBps) {
      if (Double.isNaN(divisor) || rateBps != Math.rint(rateBps) || rateBps > 0x1p51) {
        return Double.NaN;
      }
      divisor = (double) ArithmeticUtils.gcd((long) divisor, (long) rateBps);
    }
    return divisor;
  }
}
