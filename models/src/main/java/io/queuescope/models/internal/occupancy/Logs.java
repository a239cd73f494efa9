package io.queuescope.models.internal.occupancy;

/** Arithmetic on logarithms, for weights beyond the range of a double. */
public final class Logs {
  /** The logarithm of 0. */
  public static final double ZERO = Double.NEGATIVE_INFINITY;

  /** Probabilities below this are reported as 0. */
  public static final double NEGLIGIBLE = Math.log(1e-300);

  private static final double[] FACTORIALS = new double[256];

  static {
    for (int n = 2; n < FACTORIALS.length; n++) {
      FACTORIALS[n] = FACTORIALS[n - 1] + Math.log(n);
    }
  }

  private Logs() {}

  /** log(exp(a) + exp(b)). */
  public static double add(double a, double b) {
    double larger = Math.max(a, b);
    double gap = Math.min(a, b) - larger;
    // The gap is NaN if both are ZERO.
    return gap > -40 ? larger + Math.log1p(Math.exp(gap)) : larger;
  }

  /** log(exp(a) - 1), for {@code a} of at least 0. */
  public static double expm1(double a) {
    return a > 40 ? a : Math.log(Math.expm1(a));
  }

  /** log(1 + exp(a)), precise however small exp(a) is. */
  public static double onePlus(double a) {
    return a > 40 ? a : Math.log1p(Math.exp(a));
  }

  /** log(n!), by Stirling's series beyond a table. */
  static double factorial(long n) {
    if (n < FACTORIALS.length) {
      return FACTORIALS[(int) n];
    }
    double x = (double) n;
    return (x + 0.5) * Math.log(x) - x + 0.9189385332046727 + (1 - 1 / (30 * x * x)) / (12 * x);
  }
}
