package io.queuescope.benchmark;

import java.util.Arrays;

/** The Anderson-Darling test for an exponential law whose mean is taken from the sample. */
final class AndersonDarling {
  /** An exponential sample's statistic exceeds this once in a hundred times. */
  static final double ONE_PERCENT_POINT = 1.959;

  private AndersonDarling() {}

  /**
   * The statistic of the gaps' excess over {@code resolution}. The exponential has no memory, so
   * that excess has the same law, whatever a timer does to shorter gaps.
   */
  static double statistic(double[] gaps, double resolution) {
    double[] excess =
        Arrays.stream(gaps).map(gap -> gap - resolution).filter(gap -> gap > 0).sorted().toArray();
    int n = excess.length;
    double mean = Arrays.stream(excess).average().orElseThrow();
    double sum = 0;
    for (int i = 0; i < n; i++) {
      sum += (2 * i + 1) * (Math.log(-Math.expm1(-excess[i] / mean)) - excess[n - 1 - i] / mean);
    }
    return (-n - sum / n) * (1 + 0.6 / n);
  }
}
