package io.queuescope.probe.traffic.internal;

import io.queuescope.collector.Estimate;

/**
 * The ratio of two sums over independent units (flows, or stretches of time), with the interval of
 * a ratio estimator. With 1 as each denominator it is a mean.
 */
final class Ratio {
  static final double Z95 = 1.959964;

  /** Student's 97.5 % points for 1 to 4 degrees of freedom, where the series below is poor. */
  private static final double[] STUDENT = {12.706, 4.303, 3.182, 2.776};

  private long units;
  private double tops;
  private double bottoms;
  private double topSquares;
  private double bottomSquares;
  private double products;

  void add(double top, double bottom) {
    units++;
    tops += top;
    bottoms += bottom;
    topSquares += top * top;
    bottomSquares += bottom * bottom;
    products += top * bottom;
  }

  long units() {
    return units;
  }

  double denominator() {
    return bottoms;
  }

  double value() {
    return tops / bottoms;
  }

  /** Half the width of the 95 % interval; 0 for a single unit, which shows no spread. */
  double halfWidth() {
    if (units < 2) {
      return 0;
    }
    double ratio = value();
    double residuals =
        Math.max(0, topSquares - 2 * ratio * products + ratio * ratio * bottomSquares);
    return student(units - 1) * Math.sqrt(residuals * units / (units - 1)) / bottoms;
  }

  Estimate estimate(String reasonIfNone) {
    return bottoms > 0 ? positive(value(), halfWidth()) : Estimate.unknown(reasonIfNone);
  }

  /** An interval that is symmetric in the logarithm, so that both ends can go into a model. */
  static Estimate positive(double value, double halfWidth) {
    double factor = value > 0 ? Math.exp(Math.min(halfWidth / value, 3)) : 1;
    return Estimate.estimated(value, value / factor, value * factor);
  }

  /** The rate of {@code count} Poisson events, with Byar's approximation of the exact interval. */
  static Estimate poissonRate(long count, double seconds) {
    double above = count + 1.0;
    double low = count * Math.pow(1 - 1 / (9.0 * count) - Z95 / (3 * Math.sqrt((double) count)), 3);
    double high = above * Math.pow(1 - 1 / (9 * above) + Z95 / (3 * Math.sqrt(above)), 3);
    return Estimate.estimated(count / seconds, low / seconds, high / seconds);
  }

  private static double student(long freedom) {
    if (freedom <= STUDENT.length) {
      return STUDENT[(int) freedom - 1];
    }
    double f = (double) freedom;
    return Z95 + 2.372272 / f + 2.822499 / (f * f) + 2.555850 / (f * f * f);
  }
}
