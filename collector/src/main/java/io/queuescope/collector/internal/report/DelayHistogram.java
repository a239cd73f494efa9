package io.queuescope.collector.internal.report;

import org.HdrHistogram.Histogram;

/** Any number of delays in seconds, in constant space, with quantiles to three digits. */
final class DelayHistogram {
  private static final int SIGNIFICANT_DIGITS = 3;

  private final Histogram nanoseconds = new Histogram(SIGNIFICANT_DIGITS);

  void record(double[] seconds) {
    for (double each : seconds) {
      nanoseconds.recordValue((long) (each * 1e9));
    }
  }

  void add(DelayHistogram other) {
    nanoseconds.add(other.nanoseconds);
  }

  long count() {
    return nanoseconds.getTotalCount();
  }

  double quantile(double share) {
    return nanoseconds.getValueAtPercentile(100 * share) / 1e9;
  }
}
