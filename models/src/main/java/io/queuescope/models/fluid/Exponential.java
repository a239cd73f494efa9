package io.queuescope.models.fluid;

import java.util.Arrays;
import org.apache.commons.math3.linear.Array2DRowRealMatrix;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.RealMatrix;

/** exp(seconds * (Q + diag(gains))) for a generator Q, by a short series and repeated squaring. */
final class Exponential {
  private static final int TERMS = 8;

  private RealMatrix scaled;
  private double logScale;

  Exponential(double[][] transitions, double[] gains, double seconds) {
    int size = gains.length;
    RealMatrix step = new Array2DRowRealMatrix(transitions);
    double[] diagonal = new double[size];
    Arrays.setAll(diagonal, i -> gains[i] - Arrays.stream(transitions[i]).sum());
    // With the diagonal lifted to 0 or more, the series has no negative term.
    double least = Arrays.stream(diagonal).min().orElseThrow();
    for (int i = 0; i < size; i++) {
      step.setEntry(i, i, diagonal[i] - least);
    }
    int squarings = Math.max(0, 3 + Math.getExponent(step.getNorm() * seconds));
    double stepSeconds = Math.scalb(seconds, -squarings);
    RealMatrix identity = MatrixUtils.createRealIdentityMatrix(size);
    scaled = identity;
    for (int term = TERMS; term > 0; term--) {
      scaled = identity.add(step.multiply(scaled).scalarMultiply(stepSeconds / term));
    }
    logScale = least * stepSeconds;
    for (int i = 0; i < squarings; i++) {
      scaled = scaled.multiply(scaled);
      double norm = scaled.getNorm();
      scaled = scaled.scalarMultiply(1 / norm);
      logScale = 2 * logScale + Math.log(norm);
    }
  }

  double logRowSum(int row) {
    return logScale + Math.log(Arrays.stream(scaled.getRow(row)).sum());
  }

  /** A row, scaled to add up to 1. */
  double[] shares(int row) {
    double sum = Arrays.stream(scaled.getRow(row)).sum();
    return Arrays.stream(scaled.getRow(row)).map(entry -> entry / sum).toArray();
  }
}
