package io.queuescope.models;

/** A quantity that cannot be negative, with its 95 % confidence interval. */
public record Interval(double value, double low, double high) {
  /** A value without sampling error. */
  public static Interval exactly(double value) {
    return new Interval(value, value, value);
  }

  public Interval times(double factor) {
    return new Interval(value * factor, low * factor, high * factor);
  }

  /** Cut off at a known limit. An estimate beyond it is moved back whole, keeping its error. */
  public Interval atMost(double most) {
    double excess = Math.max(0, value - most);
    return new Interval(Math.min(value, most), Math.max(0, low - excess), Math.min(high, most));
  }
}
