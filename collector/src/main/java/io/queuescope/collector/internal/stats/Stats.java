package io.queuescope.collector.internal.stats;

import java.util.Arrays;
import java.util.function.DoublePredicate;
import java.util.function.IntToDoubleFunction;

/** Small order statistics that the estimators share. */
public final class Stats {
  /** Half-width of a 95 % interval in standard errors, when those come from about 20 batches. */
  public static final double Z95 = 2.1;

  private static final double ONE_SIDED_LEVEL = 0.975;
  private static final double SHARE_PRECISION = 1e-4;

  /** So few of the least values are found sooner by insertion than by selection. */
  private static final int MOST_INSERTED = 12;

  private static final int ROUGH_BITS = 10;

  /** Thresholds need no more values than this, and sorting is most of the estimators' cost. */
  public static final int ROUGH_VALUES = 1 << ROUGH_BITS;

  /** Stamps are whole nanoseconds, so a time that divides is kept at or above this. */
  public static final double TINY_SECONDS = 1e-9;

  private Stats() {}

  /**
   * The smallest value at which the empirical distribution reaches {@code share} (RFC 2330 11.3).
   */
  public static double quantileOfSorted(double[] sorted, double share) {
    return sorted[rank(sorted.length, share)];
  }

  /** The same for unsorted values, in linear time. It reorders them. */
  public static double quantile(double[] values, double share) {
    return select(values, rank(values.length, share));
  }

  /** Several of them, for little more than the cost of one. The shares must rise. */
  public static double[] quantiles(double[] values, double... shares) {
    double[] quantiles = new double[shares.length];
    int first = 0;
    for (int k = 0; k < shares.length; k++) {
      int rank = rank(values.length, shares[k]);
      quantiles[k] = select(values, rank, first, values.length - 1);
      // Selecting has moved all that is higher to the back.
      first = rank;
    }
    return quantiles;
  }

  private static int rank(int count, double share) {
    return Math.max(0, Math.min(count - 1, (int) Math.ceil(share * count - 1e-9) - 1));
  }

  /**
   * The value that would stand at {@code rank} if {@code values} were sorted, by Hoare's selection.
   * It reorders them.
   */
  public static double select(double[] values, int rank) {
    return select(values, rank, 0, values.length - 1);
  }

  private static double select(double[] values, int rank, int first, int last) {
    int low = first;
    int high = last;
    while (low < high) {
      double pivot = values[rank];
      int left = low;
      int right = high;
      while (left <= right) {
        while (values[left] < pivot) {
          left++;
        }
        while (pivot < values[right]) {
          right--;
        }
        if (left <= right) {
          double swapped = values[left];
          values[left++] = values[right];
          values[right--] = swapped;
        }
      }
      low = right < rank ? left : low;
      high = rank < left ? right : high;
    }
    return values[rank];
  }

  /** A quantile of evenly spaced picks from {@code values}; NaN if there are none. */
  public static double roughQuantile(double[] values, double share) {
    return roughQuantile(values, 0, values.length, share);
  }

  public static double roughQuantile(double[] values, int from, int to, double share) {
    return to <= from ? Double.NaN : quantile(picks(values, from, to), share);
  }

  /** The same for {@code count} values, of which only the picks are worked out. */
  public static double roughQuantile(int count, IntToDoubleFunction value, double share) {
    double[] picks = new double[Math.min(count, ROUGH_VALUES)];
    for (int k = 0; k < picks.length; k++) {
      picks[k] = value.applyAsDouble(count <= ROUGH_VALUES ? k : pickedAt(k, count));
    }
    return count == 0 ? Double.NaN : quantile(picks, share);
  }

  /** The same for the values at {@code indexes}. */
  public static double roughQuantile(int[] indexes, IntToDoubleFunction value, double share) {
    return roughQuantile(Columns.map(spreadOut(indexes), value), share);
  }

  /** The evenly spaced picks from {@code indexes} that a rough quantile rests on. */
  public static int[] spreadOut(int[] indexes) {
    if (indexes.length <= ROUGH_VALUES) {
      return indexes;
    }
    int[] picks = new int[ROUGH_VALUES];
    for (int k = 0; k < picks.length; k++) {
      picks[k] = indexes[pickedAt(k, indexes.length)];
    }
    return picks;
  }

  /** Several such quantiles, for little more than the cost of one. The shares must rise. */
  public static double[] roughQuantiles(double[] values, int from, int to, double[] shares) {
    double[] quantiles = new double[shares.length];
    if (to <= from) {
      Arrays.fill(quantiles, Double.NaN);
      return quantiles;
    }
    double[] picks = picks(values, from, to);
    int last = picks.length - 1;
    int highest = rank(picks.length, shares[shares.length - 1]);
    if (highest < MOST_INSERTED) {
      sortLeast(picks, highest + 1);
      for (int k = 0; k < shares.length; k++) {
        quantiles[k] = picks[rank(picks.length, shares[k])];
      }
      return quantiles;
    }
    for (int k = shares.length - 1; k >= 0; k--) {
      int rank = rank(picks.length, shares[k]);
      quantiles[k] = select(picks, rank, 0, last);
      // Selecting has moved all that is lower to the front.
      last = rank;
    }
    return quantiles;
  }

  /** Puts the {@code count} least values first, rising, and spoils the rest. */
  private static void sortLeast(double[] values, int count) {
    for (int k = 1; k < values.length; k++) {
      double value = values[k];
      if (k < count || value < values[count - 1]) {
        int place = Math.min(k, count - 1);
        for (; place > 0 && values[place - 1] > value; place--) {
          values[place] = values[place - 1];
        }
        values[place] = value;
      }
    }
  }

  private static double[] picks(double[] values, int from, int to) {
    if (to - from <= ROUGH_VALUES) {
      return Arrays.copyOfRange(values, from, to);
    }
    double[] picks = new double[ROUGH_VALUES];
    for (int k = 0; k < ROUGH_VALUES; k++) {
      picks[k] = values[from + pickedAt(k, to - from)];
    }
    return picks;
  }

  private static int pickedAt(int pick, int count) {
    return (int) (((long) pick * count) >> ROUGH_BITS);
  }

  /**
   * The lower end of the exact (Clopper-Pearson) 95 % interval of a share, from {@code hits} of a
   * few dozen {@code trials} at most: the share under which so many hits have a chance of 2.5 %.
   */
  public static double leastShare(int hits, int trials) {
    double low = 0;
    double high = (double) hits / trials;
    while (high - low > SHARE_PRECISION) {
      double share = (low + high) / 2;
      double fewer = 0;
      double chance = Math.pow(1 - share, trials);
      for (int count = 0; count < hits; count++) {
        fewer += chance;
        chance *= share / (1 - share) * (trials - count) / (count + 1);
      }
      if (fewer > ONE_SIDED_LEVEL) {
        low = share;
      } else {
        high = share;
      }
    }
    return low;
  }

  /** How far {@code value} is from the nearest multiple of {@code unit}. */
  public static double offMultiple(double value, double unit) {
    // Math.IEEEremainder is a native call, and far slower.
    return Math.abs(value - unit * Math.rint(value / unit));
  }

  public static double median(double[] values) {
    return roughQuantile(values, 0.5);
  }

  public static double medianDeviation(double[] values, double centre) {
    double[] deviations = new double[values.length];
    Arrays.setAll(deviations, k -> Math.abs(values[k] - centre));
    return median(deviations);
  }

  /** Spearman's coefficient; NaN if either series is constant. */
  public static double rankCorrelation(double[] first, double[] second) {
    double[] x = centredRanks(first);
    double[] y = centredRanks(second);
    double xy = 0;
    double xx = 0;
    double yy = 0;
    for (int k = 0; k < x.length; k++) {
      xy += x[k] * y[k];
      xx += x[k] * x[k];
      yy += y[k] * y[k];
    }
    return xy / Math.sqrt(xx * yy);
  }

  /** Equal values get one of their ranks, the same for all. */
  private static double[] centredRanks(double[] values) {
    double[] sorted = values.clone();
    Arrays.sort(sorted);
    double[] ranks =
        Arrays.stream(values).map(value -> Arrays.binarySearch(sorted, value)).toArray();
    double mean = sum(ranks) / ranks.length;
    return Arrays.stream(ranks).map(rank -> rank - mean).toArray();
  }

  public static double min(double[] values, int from, int to) {
    double least = Double.POSITIVE_INFINITY;
    for (int k = from; k < to; k++) {
      least = values[k] < least ? values[k] : least;
    }
    return least;
  }

  public static double min(double[] values) {
    return min(values, 0, values.length);
  }

  public static double max(double[] values) {
    double most = Double.NEGATIVE_INFINITY;
    for (double value : values) {
      most = value > most ? value : most;
    }
    return most;
  }

  public static double sum(double[] values) {
    return sum(values, 0, values.length);
  }

  static double sum(double[] values, int from, int to) {
    double sum = 0;
    for (int k = from; k < to; k++) {
      sum += values[k];
    }
    return sum;
  }

  /** The share of {@code values} that pass {@code test}; 0 if there are none. */
  public static double share(double[] values, DoublePredicate test) {
    int passed = 0;
    for (double value : values) {
      passed += test.test(value) ? 1 : 0;
    }
    return (double) passed / Math.max(1, values.length);
  }

  public static double clamp(double value, double least, double most) {
    return Math.max(least, Math.min(most, value));
  }
}
