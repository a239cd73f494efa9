package io.queuescope.probe.traffic.internal;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * Any number of sizes, as a bounded list of equally likely ones. A few are kept as they are. Of
 * many, each entry is the mean of one thousandth of them in order of size, so the mean is exact
 * however heavy the tail, where a random sample would usually miss the few giants.
 */
final class SizeDistribution {
  private static final int MOST_ENTRIES = 1000;

  /** 64 bins to each doubling: sizes in one bin differ by under 1.6 %. */
  private static final int MANTISSA_BITS = 6;

  private final long[] first = new long[MOST_ENTRIES];
  private final long[] counts = new long[Long.SIZE << MANTISSA_BITS];
  private final double[] sums = new double[counts.length];
  private long count;

  void add(long bytes) {
    long size = Math.max(1, bytes);
    if (count < MOST_ENTRIES) {
      first[(int) count] = size;
    }
    count++;
    long bits = Double.doubleToRawLongBits((double) size) - Double.doubleToRawLongBits(1);
    int bin = (int) (bits >>> (52 - MANTISSA_BITS));
    counts[bin]++;
    sums[bin] += (double) size;
  }

  List<Double> equallyLikely() {
    if (count <= MOST_ENTRIES) {
      return Arrays.stream(first, 0, (int) count).sorted().asDoubleStream().boxed().toList();
    }
    // In thousandths of a flow, each entry takes exactly `count` of them.
    List<Double> entries = new ArrayList<>();
    long wanted = count;
    double sum = 0;
    for (int bin = 0; bin < counts.length; bin++) {
      long left = counts[bin] * MOST_ENTRIES;
      while (left > 0) {
        long taken = Math.min(left, wanted);
        sum += sums[bin] / counts[bin] * taken;
        left -= taken;
        wanted -= taken;
        if (wanted == 0) {
          entries.add(Math.rint(100 * sum / count) / 100);
          wanted = count;
          sum = 0;
        }
      }
    }
    return List.copyOf(entries);
  }
}
