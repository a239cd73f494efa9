package io.queuescope.collector.metrics;

import io.prometheus.metrics.model.snapshots.ClassicHistogramBuckets;
import io.prometheus.metrics.model.snapshots.Exemplars;
import io.prometheus.metrics.model.snapshots.HistogramSnapshot;
import io.prometheus.metrics.model.snapshots.HistogramSnapshot.HistogramDataPointSnapshot;
import io.prometheus.metrics.model.snapshots.MetricMetadata;
import io.prometheus.metrics.model.snapshots.NativeHistogramBuckets;
import io.queuescope.collector.RttHistogram;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * The round-trip histogram, native and classic.
 *
 * <p>Every classic bucket is a series, so a path has only the fine buckets that it ever hit, each
 * with the bound below it for interpolation to start from. Counts never fall, so no bucket ever
 * goes away. A coarse ladder that all paths share keeps sums over paths meaningful. The heat map of
 * the Path dashboard names the ladder's bounds, since it needs series that are always there.
 */
final class RttFamily {
  private static final MetricMetadata METADATA =
      new MetricMetadata(
          Family.PREFIX + "rtt_seconds", "Round trips, without the time spent in the reflector.");
  static final Family FAMILY =
      new Family(
          METADATA.getName(),
          paths -> new HistogramSnapshot(METADATA, paths.stream().map(RttFamily::point).toList()));

  private static final int NATIVE_SCHEMA =
      Integer.numberOfTrailingZeros(RttHistogram.BUCKETS_PER_DOUBLING);

  /** The ladder runs from 244 microseconds to 1 second, by factors of 2. */
  private static final int LADDER_STEP = RttHistogram.BUCKETS_PER_DOUBLING;

  private static final int LADDER_FOOT = -12 * LADDER_STEP;

  /** Four digits keep the labels short, and move a bound by at most 0.05 %. */
  private static final double[] BOUNDS_SECONDS =
      IntStream.rangeClosed(RttHistogram.FIRST_BUCKET, RttHistogram.LAST_BUCKET)
          .mapToObj(bucket -> BigDecimal.valueOf(RttHistogram.upperBoundSeconds(bucket)))
          .mapToDouble(bound -> bound.round(new MathContext(4)).doubleValue())
          .toArray();

  private RttFamily() {}

  private static HistogramDataPointSnapshot point(Family.Labelled each) {
    RttHistogram roundTrips = each.path().roundTrips();
    long[] counts = roundTrips.counts();
    return new HistogramDataPointSnapshot(
        classicBuckets(counts),
        NATIVE_SCHEMA,
        0,
        // Without a threshold, Prometheus takes an empty native histogram for a classic one.
        Double.MIN_NORMAL,
        nativeBuckets(counts),
        NativeHistogramBuckets.EMPTY,
        roundTrips.sumSeconds(),
        each.labels(),
        Exemplars.EMPTY,
        0);
  }

  private static ClassicHistogramBuckets classicBuckets(long[] counts) {
    double[] bounds = new double[counts.length];
    long[] kept = new long[counts.length];
    int size = 0;
    int last = counts.length - 1;
    for (int slot = 0; slot < last; slot++) {
      if (counts[slot] > 0 || counts[slot + 1] > 0 || onLadder(RttHistogram.FIRST_BUCKET + slot)) {
        bounds[size] = BOUNDS_SECONDS[slot];
        kept[size++] = counts[slot];
      }
    }
    bounds[size] = Double.POSITIVE_INFINITY;
    kept[size++] = counts[last];
    return ClassicHistogramBuckets.of(Arrays.copyOf(bounds, size), Arrays.copyOf(kept, size));
  }

  private static boolean onLadder(int bucket) {
    return bucket >= LADDER_FOOT && bucket <= 0 && bucket % LADDER_STEP == 0;
  }

  private static NativeHistogramBuckets nativeBuckets(long[] counts) {
    int[] buckets = new int[counts.length];
    long[] kept = new long[counts.length];
    int size = 0;
    for (int slot = 0; slot < counts.length; slot++) {
      if (counts[slot] > 0) {
        buckets[size] = RttHistogram.FIRST_BUCKET + slot;
        kept[size++] = counts[slot];
      }
    }
    return NativeHistogramBuckets.of(Arrays.copyOf(buckets, size), Arrays.copyOf(kept, size));
  }
}
