package io.queuescope.models.internal.markov;

import java.util.Arrays;
import java.util.Random;
import org.ejml.data.DMatrixRMaj;
import org.ejml.data.DMatrixSparseCSC;
import org.ejml.sparse.FillReducing;
import org.ejml.sparse.csc.factory.LinearSolverFactory_DSCC;

/**
 * Solves a sparse system whose last row or column may be full. Narrow bands go to EJML's LU with
 * pivoting. In three dimensions and more the factors would fill the memory, so those go to
 * preconditioned BiCGSTAB, which none of our libraries offers; its answer counts only if the true
 * residual is small, since extrapolated equations give no guarantee of convergence.
 */
final class SparseSolver {
  private static final double CHEAP_ELIMINATION_PER_ROW = 600;
  private static final double LARGEST_ELIMINATION = 1e9;
  private static final int STEPS_BEFORE_RESTART = 400;
  private static final int MOST_RESTARTS = 8;

  private final SparseRows matrix;
  private final Effort effort;

  SparseSolver(SparseRows matrix, Effort effort) {
    this.matrix = matrix;
    this.effort = effort;
  }

  /** The solution, to a residual of {@code tolerance} times the right side. */
  double[] solve(double[] right, double[] guess, double tolerance) {
    double cost = matrix.eliminationCost();
    if (cost > CHEAP_ELIMINATION_PER_ROW * matrix.size) {
      double[] solution = guess.clone();
      if (iterate(right, solution, tolerance * Math.sqrt(dot(right, right)))) {
        return solution;
      }
      if (cost > LARGEST_ELIMINATION) {
        throw new NotSolvedException("the iteration did not converge");
      }
    }
    effort.spend(3 * cost);
    return eliminate(right);
  }

  private double[] eliminate(double[] right) {
    int size = matrix.size;
    SparseRows byColumn = matrix.transposed();
    DMatrixSparseCSC system = new DMatrixSparseCSC(size, size, 0);
    system.col_idx = byColumn.start;
    system.nz_rows = byColumn.columns;
    system.nz_values = byColumn.values;
    system.nz_length = byColumn.entries();
    // A full row that became a pivot early would fill every row after it.
    double shrink = 0x1p-40;
    for (int at = 0; at < system.nz_length; at++) {
      system.nz_values[at] *= system.nz_rows[at] == size - 1 ? shrink : 1;
    }
    DMatrixRMaj known = new DMatrixRMaj(right);
    known.data[size - 1] *= shrink;
    DMatrixRMaj solution = new DMatrixRMaj(size, 1);
    var lu = LinearSolverFactory_DSCC.lu(FillReducing.NONE);
    if (!lu.setA(system)) {
      throw new NotSolvedException("the equations are singular");
    }
    lu.solve(known, solution);
    if (!Arrays.stream(solution.data).allMatch(Double::isFinite)) {
      throw new NotSolvedException("the equations are singular");
    }
    return solution.data;
  }

  private boolean iterate(double[] right, double[] solution, double target) {
    IncompleteLu preconditioner = new IncompleteLu(matrix);
    double[] residual = new double[matrix.size];
    Random random = new Random(1);
    for (int restart = 0; restart <= MOST_RESTARTS; restart++) {
      matrix.multiply(solution, residual);
      Arrays.setAll(residual, row -> right[row] - residual[row]);
      double norm = Math.sqrt(dot(residual, residual));
      // The updated residual drifts from the true one by rounding, hence the margin.
      if (norm <= 100 * target || !Double.isFinite(norm)) {
        return Double.isFinite(norm);
      }
      if (restart < MOST_RESTARTS) {
        // The usual shadow, the residual itself, breaks down on a right side with one entry.
        double[] shadow = random.doubles(matrix.size).toArray();
        descend(preconditioner, shadow, residual, solution, target);
      }
    }
    return false;
  }

  /** Van der Vorst's BiCGSTAB, in its customary letters. */
  private void descend(IncompleteLu lu, double[] shadow, double[] r, double[] x, double target) {
    int size = matrix.size;
    double[] p = r.clone();
    double[] v = new double[size];
    double[] t = new double[size];
    double[] z = new double[size];
    double rho = dot(shadow, r);
    for (int step = 0; step < STEPS_BEFORE_RESTART; step++) {
      effort.spend(4.0 * matrix.entries() + 12.0 * size);
      lu.solve(p, z);
      matrix.multiply(z, v);
      double alpha = rho / dot(shadow, v);
      if (!Double.isFinite(alpha) || advance(x, z, r, v, alpha) <= target) {
        return;
      }
      lu.solve(r, z);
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
