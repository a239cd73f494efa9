package io.queuescope.models.internal.markov;

import java.util.Arrays;
import java.util.Random;

/**
 * Preconditioned BiCGSTAB, which none of our libraries offers. In many dimensions it is the only
 * way, since LU factors would fill the memory. Its answer counts only if the true residual is
 * small: extrapolated equations give no guarantee of convergence.
 */
final class Iteration {
  private static final int STEPS_BEFORE_RESTART = 1500;
  private static final int MOST_RESTARTS = 5;

  private final SparseRows matrix;
  private final IncompleteLu preconditioner;
  private final Effort effort;

  /** {@code similar} is a matrix near this one whose incomplete factors are stable. */
  Iteration(SparseRows matrix, SparseRows similar, Effort effort) {
    this.matrix = matrix;
    this.effort = effort;
    preconditioner = new IncompleteLu(similar);
  }

  /** The solution, to a residual of {@code tolerance} times the right side. */
  double[] solve(double[] right, double tolerance) {
    double target = tolerance * Math.sqrt(dot(right, right));
    double[] solution = new double[matrix.size];
    double[] residual = new double[matrix.size];
    Random random = new Random(1);
    for (int restart = 0; restart <= MOST_RESTARTS; restart++) {
      matrix.multiply(solution, residual);
      Arrays.setAll(residual, row -> right[row] - residual[row]);
      double norm = Math.sqrt(dot(residual, residual));
      // The updated residual drifts from the true one by rounding, hence the margin.
      if (norm <= (restart == 0 ? 1 : 100) * target) {
        return solution;
      }
      if (restart < MOST_RESTARTS && Double.isFinite(norm)) {
        // The usual shadow, the residual itself, breaks down on a right side with one entry.
        double[] shadow = random.doubles(matrix.size).toArray();
        descend(shadow, residual, solution, target);
      }
    }
    throw new NotSolvedException("the iteration did not converge");
  }

  /** One run of BiCGSTAB, in its customary letters. */
  private void descend(double[] shadow, double[] r, double[] x, double target) {
    int size = matrix.size;
    double[] p = r.clone();
    double[] v = new double[size];
    double[] t = new double[size];
    double[] z = new double[size];
    double rho = dot(shadow, r);
    for (int step = 0; step < STEPS_BEFORE_RESTART; step++) {
      effort.spend(4.0 * matrix.entries() + 12.0 * size);
      preconditioner.solve(p, z);
      matrix.multiply(z, v);
      double alpha = rho / dot(shadow, v);
      if (!Double.isFinite(alpha) || advance(x, z, r, v, alpha) <= target) {
        return;
      }
      preconditioner.solve(r, z);
      matrix.multiply(z, t);
      double omega = dot(t, r) / dot(t, t);
      if (!Double.isFinite(omega) || advance(x, z, r, t, omega) <= target) {
        return;
      }
      double nextRho = dot(shadow, r);
      double beta = nextRho / rho * alpha / omega;
      rho = nextRho;
      for (int row = 0; row < size; row++) {
        p[row] = r[row] + beta * (p[row] - omega * v[row]);
      }
    }
  }

  /** Moves the solution along a direction whose image is known; returns the residual's norm. */
  private static double advance(
      double[] solution, double[] direction, double[] residual, double[] image, double length) {
    double squares = 0;
    for (int row = 0; row < solution.length; row++) {
      solution[row] += length * direction[row];
      residual[row] -= length * image[row];
      squares += residual[row] * residual[row];
    }
    return Math.sqrt(squares);
  }

  private static double dot(double[] left, double[] right) {
    double sum = 0;
    for (int row = 0; row < left.length; row++) {
      sum += left[row] * right[row];
    }
    return sum;
  }
}
