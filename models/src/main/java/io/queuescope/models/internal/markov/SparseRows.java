package io.queuescope.models.internal.markov;

import java.util.Arrays;

/** A square sparse matrix, built row by row. Each row is sorted and holds its diagonal entry. */
final class SparseRows {
  final int size;
  final int[] start;
  int[] columns;
  double[] values;
  private int rows;
  private int entries;

  SparseRows(int size, int expectedEntries) {
    this.size = size;
    start = new int[size + 1];
    columns = new int[expectedEntries];
    values = new double[expectedEntries];
  }

  int entries() {
    return entries;
  }

  /** Adds to an entry of the row that is being built. */
  void add(int column, double value) {
    int at = entries;
    while (at > start[rows] && columns[at - 1] > column) {
      at--;
    }
    if (at > start[rows] && columns[at - 1] == column) {
      values[at - 1] += value;
      return;
    }
    if (entries == columns.length) {
      columns = Arrays.copyOf(columns, entries + entries / 4 + 16);
      values = Arrays.copyOf(values, columns.length);
    }
    for (int moved = entries++; moved > at; moved--) {
      columns[moved] = columns[moved - 1];
      values[moved] = values[moved - 1];
    }
    columns[at] = column;
    values[at] = value;
  }

  void endRow() {
    add(rows, 0);
    start[++rows] = entries;
  }

  SparseRows transposed() {
    SparseRows result = new SparseRows(size, entries);
    for (int at = 0; at < entries; at++) {
      result.start[columns[at] + 1]++;
    }
    for (int row = 0; row < size; row++) {
      result.start[row + 1] += result.start[row];
    }
    int[] next = Arrays.copyOf(result.start, size);
    for (int row = 0; row < size; row++) {
      for (int at = start[row]; at < start[row + 1]; at++) {
        int target = next[columns[at]]++;
        result.columns[target] = row;
        result.values[target] = values[at];
      }
    }
    result.rows = size;
    result.entries = entries;
    return result;
  }

  void multiply(double[] vector, double[] product) {
    for (int row = 0; row < size; row++) {
      double sum = 0;
      for (int at = start[row]; at < start[row + 1]; at++) {
        sum += values[at] * vector[columns[at]];
      }
      product[row] = sum;
    }
  }

  /** The multiplications of an LU factorisation that fills the band; the last unknown aside. */
  double eliminationCost() {
    double cost = 0;
    for (int row = 0; row < size - 1; row++) {
      int last = start[row + 1] - 1;
      last -= columns[last] == size - 1 ? 1 : 0;
      double width = (columns[last] - columns[start[row]]) / 2.0 + 1;
      cost += width * width;
    }
    return cost;
  }
}
