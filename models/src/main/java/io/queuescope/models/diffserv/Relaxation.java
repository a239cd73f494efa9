package io.queuescope.models.diffserv;

import io.queuescope.models.Execution;
import java.util.Arrays;
import org.apache.commons.math3.linear.Array2DRowRealMatrix;
import org.apache.commons.math3.linear.ArrayRealVector;
import org.apache.commons.math3.linear.DecompositionSolver;
import org.apache.commons.math3.linear.LUDecomposition;

/**
 * Solves r(x) = 0 by following dx/dt = -r(x), as TCP itself does, in implicit steps that lengthen
 * until they are Newton's (pseudo-transient continuation). Plain iteration diverges, since loss is
 * steep in the rates; plain Newton is caught at the kinks of the thresholds; and bracketing one
 * group inside another takes time that is exponential in their number.
 */
final class Relaxation {
  private static final double TOLERANCE = 1e-7;
  private static final double LONGEST_MOVE = 4;
  private static final double SHORTEST_TIME = 1e-9;

  /** Continuous residuals, each of which mostly rises with its own unknown. */
  interface Equations {
    double[] residuals(double[] x);

    double[][] jacobian(double[] x);
  }

  private Relaxation() {}

  /** The root. The equations end the search, by throwing, if it takes too long. */
  static double[] settle(Equations equations, double[] start, Execution execution) {
    double[] x = start;
    double[] residuals = equations.residuals(x);
    double time = 0.1;
    while (size(residuals) > TOLERANCE) {
      execution.advance(Math.log(size(residuals)) / Math.log(TOLERANCE));
      double[][] jacobian = equations.jacobian(x);
      while (true) {
        Execution.checkCancelled();
        double[] move = move(jacobian, residuals, time);
        double[] trial = x.clone();
        double[] after = residuals;
        double surprise = Double.POSITIVE_INFINITY;
        if (size(move) <= LONGEST_MOVE) {
          Arrays.setAll(trial, i -> trial[i] + move[i]);
          after = equations.residuals(trial);
          surprise = surprise(move, after, time) / size(residuals);
        }
        if (surprise <= 0.7 || (time < SHORTEST_TIME && Double.isFinite(surprise))) {
          x = trial;
          residuals = after;
          time = Math.min(1e12, time * (surprise < 0.1 ? 10 : 2));
          break;
        }
        // Long times all give Newton's step, so shorten from the time that the step implies.
        time = Math.min(time, 4 * size(move) / size(residuals)) / 8;
        if (!(time > 0)) {
          throw new IllegalStateException("the balance of the TCP rates is not finite");
        }
      }
    }
    return x;
  }

  /** How far a step is from the implicit equation move / time + r(x + move) = 0. */
  private static double surprise(double[] move, double[] after, double time) {
    double[] miss = new double[move.length];
    Arrays.setAll(miss, i -> move[i] / time + after[i]);
    return size(miss);
  }

  private static double[] move(double[][] jacobian, double[] residuals, double time) {
    Array2DRowRealMatrix matrix = new Array2DRowRealMatrix(jacobian);
    for (int i = 0; i < residuals.length; i++) {
      matrix.addToEntry(i, i, 1 / time);
    }
    DecompositionSolver solver = new LUDecomposition(matrix, Double.MIN_NORMAL).getSolver();
    ArrayRealVector downhill = new ArrayRealVector(Arrays.stream(residuals).map(r -> -r).toArray());
    return (solver.isNonSingular() ? solver.solve(downhill) : downhill.mapMultiply(time)).toArray();
  }

  private static double size(double[] vector) {
    return Math.sqrt(Arrays.stream(vector).map(entry -> entry * entry).sum());
  }
}
