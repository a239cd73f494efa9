package io.queuescope.collector;

import java.util.Arrays;
import java.util.concurrent.atomic.AtomicLongArray;

/**
 * Round trips of the probes received since the start, in buckets that grow by a factor of 2^(1/8),
 * as in a Prometheus native histogram of schema 3. Any percentile from it is within 9 %. The
 * collector's feeding thread writes it; any thread may take a snapshot.
 */
public final class RttHistogram {
  /** Bucket {@code i} holds round trips above 2^((i-1)/8) and up to 2^(i/8) seconds. */
  public static final int BUCKETS_PER_DOUBLING = 8;

  /** The bucket that ends at about 1 microsecond; it also holds anything shorter. */
  public static final int FIRST_BUCKET = -20 * BUCKETS_PER_DOUBLING;

  /** The bucket that ends at 64 seconds; it also holds anything longer. */
  public static final int LAST_BUCKET = 6 * BUCKETS_PER_DOUBLING;

  private static final int BUCKETS = LAST_BUCKET - FIRST_BUCKET + 1;
  private static final double[] UPPER_BOUNDS_NS = new double[BUCKETS];

  static {
    Arrays.setAll(UPPER_BOUNDS_NS, slot -> 1e9 * upperBoundSeconds(FIRST_BUCKET + slot));
  }

  /** The buckets, then the bits of the sum in nanoseconds. A long would wrap within months. */
  private final AtomicLongArray cells;

  RttHistogram() {
    cells = new AtomicLongArray(BUCKETS + 1);
  }

  public static double upperBoundSeconds(int bucket) {
    return Math.pow(2, (double) bucket / BUCKETS_PER_DOUBLING);
  }

  void record(long rttNs) {
    int slot = slotOf(rttNs);
    cells.setRelease(slot, cells.getPlain(slot) + 1);
    double sumNs = Double.longBitsToDouble(cells.getPlain(BUCKETS)) + rttNs;
    cells.setRelease(BUCKETS, Double.doubleToRawLongBits(sumNs));
  }

  /** The exponent gives the doubling, and a few steps the bucket within it. */
  private static int slotOf(long rttNs) {
    int doubling = Math.getExponent(rttNs * 1e-9) * BUCKETS_PER_DOUBLING - FIRST_BUCKET;
    int slot = Math.max(0, Math.min(BUCKETS - 1, doubling));
    while (slot < BUCKETS - 1 && rttNs > UPPER_BOUNDS_NS[slot]) {
      slot++;
    }
    return slot;
  }

  /** A copy of the counts, not cumulative: element 0 is that of {@link #FIRST_BUCKET}. */
  public long[] counts() {
    long[] counts = new long[BUCKETS];
    Arrays.setAll(counts, cells::getAcquire);
    return counts;
  }

  public double sumSeconds() {
    return Double.longBitsToDouble(cells.getAcquire(BUCKETS)) / 1e9;
  }
}
