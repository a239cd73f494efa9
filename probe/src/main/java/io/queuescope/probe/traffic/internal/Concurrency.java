package io.queuescope.probe.traffic.internal;

import io.queuescope.collector.Estimate;

/** How many of something existed at once, on average, from how long each lasted. */
final class Concurrency {
  private double seconds;
  private double squares;

  void add(double lastedSeconds) {
    seconds += lastedSeconds;
    squares += lastedSeconds * lastedSeconds;
  }

  double mean(Span span) {
    return seconds / span.seconds();
  }

  /**
   * With f the share of the capture that one lasted, it adds f^2 (1 - f) to the variance, taken at
   * the mean f: short ones vary as Poisson arrivals do, and one that spans the capture is certain.
   */
  Estimate estimate(Span span) {
    double sumOfSquares = squares / (span.seconds() * span.seconds());
    double variance = sumOfSquares * Math.max(0, 1 - sumOfSquares / mean(span));
    return Ratio.positive(mean(span), Ratio.Z95 * Math.sqrt(variance));
  }

  boolean any() {
    return seconds > 0;
  }
}
