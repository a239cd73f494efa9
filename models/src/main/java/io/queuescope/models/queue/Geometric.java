package io.queuescope.models.queue;

/** The terms exp(j x) for j = 0 .. n-1, with n real, in forms that keep their digits at x = 0. */
final class Geometric {
  private Geometric() {}

  /** Their sum; infinite if it overflows. */
  static double sum(double x, double n) {
    if (x == 0) {
      return n;
    }
    double falling = Math.expm1(-n * Math.abs(x)) / Math.expm1(-Math.abs(x));
    return x < 0 ? falling : falling * Math.exp((n - 1) * x);
  }

  /** The mean of j with the terms as weights. */
  static double mean(double x, double n) {
    return n * unitMean(n * x) - unitMean(x);
  }

  /** The mean of the density on [0, 1] that is proportional to exp(y u). */
  static double unitMean(double y) {
    if (Math.abs(y) < 0.1) {
      double square = y * y;
      return 0.5
          + y * (1 / 12.0 - square * (1 / 720.0 - square * (1 / 30240.0 - square / 1209600.0)));
    }
    return -1 / Math.expm1(-y) - 1 / y;
  }
}
