package io.queuescope.models.sizes;

import io.queuescope.models.RefusedException;
import java.util.function.DoubleUnaryOperator;
import org.apache.commons.math3.analysis.UnivariateFunction;
import org.apache.commons.math3.analysis.integration.gauss.GaussIntegrator;
import org.apache.commons.math3.analysis.integration.gauss.GaussIntegratorFactory;

/** The range of sizes, and integration over its many decades. */
final class Sizes {
  private static final double LEAST_BYTES = 1e-6;
  private static final double MOST_BYTES = 1e18;
  private static final double TOLERANCE = 1e-10;
  private static final int MOST_HALVINGS = 12;
  private static final GaussIntegrator RULE = new GaussIntegratorFactory().legendre(8, 0, 1);

  private Sizes() {}

  static void check(double bytes, String what) {
    if (!(bytes >= LEAST_BYTES && bytes <= MOST_BYTES)) {
      throw new RefusedException(what + " must be from 1e-6 to 1e18 bytes");
    }
  }

  /** The integral of f(x) dx / x between two positive ends; 0 unless they rise. */
  static double integrateOverLog(DoubleUnaryOperator f, double from, double to) {
    if (from >= to) {
      return 0;
    }
    double span = Math.log(to / from);
    int panels = (int) Math.ceil(2 * span);
    UnivariateFunction inLog = t -> f.applyAsDouble(from * Math.exp(t));
    double width = span / panels;
    double sum = 0;
    for (int i = 0; i < panels; i++) {
      sum += refine(inLog, i * width, width, panel(inLog, i * width, width), MOST_HALVINGS);
    }
    return sum;
  }

  private static double refine(
      UnivariateFunction f, double start, double width, double whole, int halvingsLeft) {
    double half = width / 2;
    double left = panel(f, start, half);
    double right = panel(f, start + half, half);
    if (halvingsLeft == 0 || Math.abs(left + right - whole) <= TOLERANCE * Math.abs(whole)) {
      return left + right;
    }
    return refine(f, start, half, left, halvingsLeft - 1)
        + refine(f, start + half, half, right, halvingsLeft - 1);
  }

  private static double panel(UnivariateFunction f, double start, double width) {
    return width * RULE.integrate(t -> f.value(start + width * t));
  }
}
