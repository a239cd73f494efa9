package io.queuescope.models.internal.markov;

import java.util.Arrays;

/** An LU factorisation that keeps only the entries where the matrix has one: a preconditioner. */
final class IncompleteLu {
  private final SparseRows pattern;
  private final double[] factors;
  private final int[] diagonal;

  IncompleteLu(SparseRows matrix) {
    pattern = matrix;
    factors = Arrays.copyOf(matrix.values, matrix.entries());
    diagonal = new int[matrix.size];
    int[] columns = matrix.columns;
    int[] position = new int[matrix.size];
    Arrays.fill(position, -1);
    for (int row = 0; row < matrix.size; row++) {
      int first = matrix.start[row];
      for (int at = first; at < matrix.start[row + 1]; at++) {
        position[columns[at]] = at;
      }
      diagonal[row] = position[row];
      for (int at = first; at < diagonal[row]; at++) {
        int pivot = diagonal[columns[at]];
        double multiple = factors[at] * factors[pivot];
        factors[at] = multiple;
        for (int above = pivot + 1; above < matrix.start[columns[at] + 1]; above++) {
          int target = position[columns[above]];
          if (target >= first) {
            factors[target] -= multiple * factors[above];
          }
        }
      }
      // Rows are of order 1. Any pivot gives a valid preconditioner, but zero does not.
      double pivot = factors[diagonal[row]];
      factors[diagonal[row]] = Math.abs(pivot) < 1e-12 ? -1 : 1 / pivot;
    }
  }

  void solve(double[] right, double[] solution) {
    int[] start = pattern.start;
    int[] columns = pattern.columns;
    for (int row = 0; row < right.length; row++) {
      double sum = right[row];
      for (int at = start[row]; at < diagonal[row]; at++) {
        sum -= factors[at] * solution[columns[at]];
      }
      solution[row] = sum;
    }
    for (int row = right.length - 1; row >= 0; row--) {
      double sum = solution[row];
      for (int at = start[row + 1] - 1; at > diagonal[row]; at--) {
        sum -= factors[at] * solution[columns[at]];
      }
      solution[row] = sum * factors[diagonal[row]];
    }
  }
}
