package io.queuescope.models.internal.markov;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.ejml.data.DMatrixRMaj;
import org.ejml.data.DMatrixSparseCSC;
import org.ejml.sparse.FillReducing;
import org.ejml.sparse.csc.factory.LinearSolverFactory_DSCC;

/** Solves Howard equations, or their transpose, with EJML's sparse LU with pivoting. */
final class Elimination {
  /** The effort of one multiplication of the factorisation, with the fill that pivoting adds. */
  private static final double EFFORT_PER_OPERATION = 2;

  /** Keeps the factors, and the time in which a run cannot be cancelled, small. */
  private static final double MOST_OPERATIONS = 2.5e9;

  /** A full row that became a pivot early would fill every row after it. */
  private static final double LAST_ROW_SCALE = 0x1p-40;

  private final SparseRows matrix;
  private final double cost;
  private final Dissection order;
  private final int last;

  /** The unknowns are the states after the empty one, and then one that may touch them all. */
  Elimination(SparseRows matrix, StateSpace space) {
    this.matrix = matrix;
    SparseRows byColumn = matrix.transposed();
    last = matrix.size - 1;
    int[][] places = new int[last][];
    int[][] neighbours = new int[last][];
    space.forEach(
        (state, index) -> {
          if (index > 0) {
            places[index - 1] = state.clone();
            neighbours[index - 1] =
                IntStream.concat(matrix.columnsOf(index - 1), byColumn.columnsOf(index - 1))
                    .filter(other -> other != last)
                    .toArray();
          }
        });
    order = new Dissection(neighbours, places);
    double most = Math.min(MOST_OPERATIONS, Runtime.getRuntime().maxMemory() * 4.0);
    cost = EFFORT_PER_OPERATION * order.eliminationCost(most);
  }

  /** In units of {@link Effort}; infinite if the system is too large. */
  double cost() {
    return cost;
  }

  double[] solve(double[] right) {
    SparseRows ordered = new SparseRows(matrix.size, matrix.entries());
    int[] unknownAt = new int[matrix.size];
    DMatrixRMaj known = new DMatrixRMaj(matrix.size, 1);
    for (int unknown = 0; unknown <= last; unknown++) {
      unknownAt[position(unknown)] = unknown;
      known.data[position(unknown)] = right[unknown] * scale(unknown);
    }
    for (int row : unknownAt) {
      ordered.addRow(matrix, row, this::position, scale(row));
    }
    SparseRows columns = ordered.transposed();
    DMatrixSparseCSC system = new DMatrixSparseCSC(matrix.size, matrix.size, 0);
    system.col_idx = columns.start;
    system.nz_rows = columns.columns;
    system.nz_values = columns.values;
    system.nz_length = columns.entries();
    var lu = LinearSolverFactory_DSCC.lu(FillReducing.NONE);
    DMatrixRMaj found = new DMatrixRMaj(matrix.size, 1);
    if (!lu.setA(system)) {
      throw new NotSolvedException("the equations are singular");
    }
    lu.solve(known, found);
    double[] solution = new double[matrix.size];
    Arrays.setAll(solution, unknown -> found.data[position(unknown)]);
    if (!Arrays.stream(solution).allMatch(Double::isFinite)) {
      throw new NotSolvedException("the equations are singular");
    }
    return solution;
  }

  private int position(int unknown) {
    return unknown == last ? last : order.position(unknown);
  }

  private double scale(int row) {
    return row == last ? LAST_ROW_SCALE : 1;
  }
}
