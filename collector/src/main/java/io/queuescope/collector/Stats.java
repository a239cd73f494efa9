package io.queuescope.collector;

import java.util.Arrays;
import java.util.function.IntToDoubleFunction;

/** Small order statistics that the estimators share. */
final class Stats {
  /** Half-width of a 95 % interval in standard errors, when those come from about 20 batches. */
  static final double Z95 = 2.1;

  /** Thresholds need no more values than this, and sorting is most of the estimators' cost. */
  static final int ROUGH_VALUES = 1024;

  private Stats() {}

  static double[] map(int[] indexes, IntToDoubleFunction value) {
    double[] values = new double[indexes.length];
    for (int k = 0; k < values.length; k++) {
      values[k] = value.applyAsDouble(indexes[k]);
    }
    return values;
  }

  /**
   * The smallest value at which the empirical distribution reaches {@code share} (RFC 2330 11.3).
   */
  static double quantileOfSorted(double[] sorted, double share) {
    return sorted[rank(sorted.length, share)];
  }

  /** The same for unsorted values, in linear time. It reorders them. */
  static double quantile(double[] values, double share) {
    return select(values, rank(values.length, share));
  }

  private static int rank(int count, double share) {
    return Math.max(0, Math.min(count - 1, (int) Math.ceil(share * count - 1e-9) - 1));
  }

  /**
   * The value that would stand at {@code rank} if {@code values} were sorted, by Hoare's selection.
   * It reorders them.
   */
  static double select(double[] values, int rank) {
    int low = 0;
    int high = values.length - 1;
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
  static double roughQuantile(double[] values, double share) {
    return roughQuantile(values, 0, values.length, share);
  }

  static double roughQuantile(double[] values, int from, int to, double share) {
    if (to <= from) {
      return Double.NaN;
    }
    double[] picks = new double[Math.min(to - from, ROUGH_VALUES)];
    for (int k = 0; k < picks.length; k++) {
      picks[k] = values[from + (int) ((long) k * (to - from) / picks.length)];
    }
    return quantile(picks, share);
  }

  static double median(double[] values) {
    return roughQuantile(values, 0.5);
  }

  static double medianDeviation(double[] values, double centre) {
    double[] deviations = new double[values.length];
    Arrays.setAll(deviations, k -> Math.abs(values[k] - centre));
    return median(deviations);
  }

  /** Spearman's coefficient; NaN if either series is constant. */
  static double rankCorrelation(double[] first, double[] second) {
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

  static double min(double[] values, int from, int to) {
    double least = Double.POSITIVE_INFINITY;
    for (int k = from; k < to; k++) {
      least = values[k] < least ? values[k] : least;
    }
    return least;
  }

  static double min(double[] values) {
    return min(values, 0, values.length);
  }

  static double sum(double[] values) {
    double sum = 0;
    for (double value : values) {
      sum += value;
    }
    return sum;
  }

  static double clamp(double value, double least, double most) {
    return Math.max(least, Math.min(most, value));
  }
}
