package io.queuescope.models.insensitiverouting;

import io.queuescope.models.internal.markov.Dissection;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.ejml.data.DMatrixRMaj;
import org.ejml.data.DMatrixSparseCSC;
import org.ejml.interfaces.linsol.LinearSolverSparse;
import org.ejml.sparse.FillReducing;
import org.ejml.sparse.csc.factory.LinearSolverFactory_DSCC;

/**
 * The matrix A' D A of an interior-point step, for constraints A and a diagonal D that changes with
 * each step, factorised by EJML's sparse Cholesky.
 */
final class NormalEquations {
  private final List<Constraint> constraints;
  private final Dissection order;
  private final DMatrixSparseCSC matrix;
  private final LinearSolverSparse<DMatrixSparseCSC, DMatrixRMaj> cholesky =
      LinearSolverFactory_DSCC.cholesky(FillReducing.NONE);

  NormalEquations(List<Constraint> constraints, int[][] places) {
    this.constraints = constraints;
    int size = places.length;
    List<IntStream.Builder> sharing = new ArrayList<>();
    IntStream.range(0, size).forEach(unknown -> sharing.add(IntStream.builder()));
    for (Constraint constraint : constraints) {
      for (int unknown : constraint.unknowns) {
        Arrays.stream(constraint.unknowns).forEach(sharing.get(unknown));
      }
    }
    int[][] neighbours =
        sharing.stream().map(all -> all.build().distinct().toArray()).toArray(int[][]::new);
    order = new Dissection(neighbours, places);
    int[][] upper = new int[size][];
    for (int unknown = 0; unknown < size; unknown++) {
      int column = order.position(unknown);
      upper[column] =
          Arrays.stream(neighbours[unknown])
              .map(order::position)
              .filter(row -> row <= column)
              .sorted()
              .toArray();
    }
    matrix = new DMatrixSparseCSC(size, size, 0);
    matrix.nz_rows = Arrays.stream(upper).flatMapToInt(Arrays::stream).toArray();
    matrix.nz_length = matrix.nz_rows.length;
    matrix.nz_values = new double[matrix.nz_length];
    for (int column = 0; column < size; column++) {
      matrix.col_idx[column + 1] = matrix.col_idx[column] + upper[column].length;
    }
  }

  /** The multiplications of one factorisation, or infinity if over {@code most}. */
  double cost(double most) {
    return order.eliminationCost(2 * most) / 2;
  }

  /** Near the optimum rounding makes the matrix singular, so its diagonal is raised as needed. */
  boolean factorise(double[] diagonal) {
    Arrays.fill(matrix.nz_values, 0);
    for (int at = 0; at < diagonal.length; at++) {
      Constraint form = constraints.get(at);
      for (int one = 0; one < form.unknowns.length; one++) {
        for (int other = 0; other <= one; other++) {
          matrix.nz_values[entry(form.unknowns[one], form.unknowns[other])] +=
              diagonal[at] * form.coefficients[one] * form.coefficients[other];
        }
      }
    }
    for (double raise = 1e-15; raise < 1e-8; raise *= 30) {
      for (int column = 1; column <= matrix.numCols; column++) {
        matrix.nz_values[matrix.col_idx[column] - 1] *= 1 + raise;
      }
      if (cholesky.setA(matrix)) {
        cholesky.setStructureLocked(true);
        return true;
      }
    }
    return false;
  }

  private int entry(int one, int other) {
    int row = Math.min(order.position(one), order.position(other));
    int column = Math.max(order.position(one), order.position(other));
    return Arrays.binarySearch(
        matrix.nz_rows, matrix.col_idx[column], matrix.col_idx[column + 1], row);
  }

  double[] solve(double[] right) {
    DMatrixRMaj known = new DMatrixRMaj(right.length, 1);
    for (int unknown = 0; unknown < right.length; unknown++) {
      known.data[order.position(unknown)] = right[unknown];
    }
    DMatrixRMaj found = new DMatrixRMaj(right.length, 1);
    cholesky.solve(known, found);
    double[] solution = new double[right.length];
    Arrays.setAll(solution, unknown -> found.data[order.position(unknown)]);
    return solution;
  }
}
