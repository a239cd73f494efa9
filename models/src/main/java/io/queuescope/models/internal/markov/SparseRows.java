package io.queuescope.models.internal.markov;

import java.util.Arrays;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;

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

  /** Appends a multiple of another matrix's row, with its columns renumbered. */
  void addRow(SparseRows source, int row, IntUnaryOperator renumbered, double factor) {
    int first = source.start[row];
    // Sorting first keeps a full row from costing the square of its length.
    long[] keys = new long[source.start[row + 1] - first];
    Arrays.setAll(keys, at -> (long) renumbered.applyAsInt(source.columns[first + at]) << 32 | at);
    Arrays.sort(keys);
    for (long key : keys) {
      add((int) (key >> 32), factor * source.values[first + (int) key]);
    }
    endRow();
  }

  IntStream columnsOf(int row) {
    return Arrays.stream(columns, start[row], start[row + 1]);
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
}
