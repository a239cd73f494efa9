package io.queuescope.probe.transfer.internal;

import java.util.Arrays;
import java.util.Collection;
import java.util.function.ToDoubleFunction;
import org.jspecify.annotations.Nullable;

/** Values in rising order, and where they crowd together. */
final class Sample {
  /** A sharp mode's values lie within this share of its centre. */
  private static final double SHARP_WIDTH = 0.015;

  /** It holds at least this many values and this share of all, and half of those within 15 %. */
  private static final int FEWEST_IN_MODE = 12;

  private static final double LEAST_SHARE_IN_MODE = 0.04;
  private static final double NEIGHBOURHOOD = 0.15;

  /** The median of values that lie close together, and how many they are. */
  record Cluster(double centre, int count) {}

  static final Sample NONE = new Sample(new double[0]);

  private final double[] sorted;

  Sample(double[] values) {
    sorted = values;
    Arrays.sort(sorted);
  }

  static <T> Sample of(Collection<T> items, ToDoubleFunction<T> figure) {
    return new Sample(items.stream().mapToDouble(figure).toArray());
  }

  int size() {
    return sorted.length;
  }

  /** 0 if there are no values. */
  double quantile(double share) {
    return sorted.length == 0 ? 0 : sorted[(int) Math.round(share * (sorted.length - 1))];
  }

  double median() {
    return quantile(0.5);
  }

  /** How many values lie from {@code low} up to {@code high}. */
  int count(double low, double high) {
    return indexFrom(high) - indexFrom(low);
  }

  /** The most values that lie within the share {@code width} of one centre. */
  Cluster densest(double width) {
    return densest(width, 0, sorted.length);
  }

  /** The highest value at which many lie far closer together than those around them. */
  @Nullable Cluster highestSharpMode() {
    return highestSharpMode(LEAST_SHARE_IN_MODE);
  }

  @Nullable Cluster highestSharpMode(double leastShare) {
    int fewest = (int) Math.max(FEWEST_IN_MODE, leastShare * sorted.length);
    for (int last = sorted.length - 1; last >= fewest - 1; last--) {
      if (sorted[last] <= sorted[last - fewest + 1] * (1 + 2 * SHARP_WIDTH)) {
        int first = indexFrom(sorted[last] * (1 - NEIGHBOURHOOD / 2));
        Cluster mode = densest(SHARP_WIDTH, first, last + 1);
        if (2 * mode.count
            >= count(mode.centre * (1 - NEIGHBOURHOOD), mode.centre * (1 + NEIGHBOURHOOD))) {
          return mode;
        }
        last = first;
      }
    }
    return null;
  }

  private Cluster densest(double width, int from, int to) {
    Cluster best = new Cluster(0, 0);
    int first = from;
    for (int last = from; last < to; last++) {
      while (sorted[last] > sorted[first] * (1 + 2 * width)) {
        first++;
      }
      if (last - first + 1 >= best.count) {
        best = new Cluster(sorted[(first + last) / 2], last - first + 1);
      }
    }
    return best;
  }

  private int indexFrom(double value) {
    int low = 0;
    int high = sorted.length;
    while (low < high) {
      int middle = (low + high) >>> 1;
      if (sorted[middle] < value) {
        low = middle + 1;
      } else {
        high = middle;
      }
    }
    return low;
  }
}
