package io.queuescope.models.internal.markov;

import java.util.Arrays;

/**
 * Gives the rare states of a solved chain their leading digits. A solver's error is about the same
 * in every state, and so drowns the small probabilities. With the others held fixed, those satisfy
 * balance equations of their own, which are solved again on their own scale, and so on downwards.
 */
final class RareStates {
  private static final double RARE = 1e-4;
  private static final double TOLERANCE = 1e-12;
  private static final double NEGLIGIBLE = 1e-290;

  private RareStates() {}

  /** Improves {@code visits} in place. The last row of {@code balance} only normalises. */
  static void sharpen(SparseRows balance, double[] visits, Effort effort) {
    int[] rare = new int[visits.length - 1];
    Arrays.setAll(rare, state -> state);
    double scale = Arrays.stream(visits).max().orElseThrow();
    while (scale > NEGLIGIBLE) {
      double bound = RARE * scale;
      rare = Arrays.stream(rare).filter(state -> visits[state] < bound).toArray();
      if (rare.length == 0) {
        return;
      }
      scale = solveAmong(rare, balance, visits, effort);
    }
    Arrays.stream(rare).forEach(state -> visits[state] = Math.max(0, visits[state]));
  }

  /** Returns the largest of the new values. */
  private static double solveAmong(int[] rare, SparseRows balance, double[] visits, Effort effort) {
    int[] number = new int[visits.length];
    Arrays.fill(number, -1);
    for (int row = 0; row < rare.length; row++) {
      number[rare[row]] = row;
    }
    SparseRows among = new SparseRows(rare.length, 4 * rare.length);
    double[] right = new double[rare.length];
    for (int row = 0; row < rare.length; row++) {
      for (int at = balance.start[rare[row]]; at < balance.start[rare[row] + 1]; at++) {
        int from = balance.columns[at];
        if (number[from] >= 0) {
          among.add(number[from], balance.values[at]);
        } else {
          right[row] -= balance.values[at] * visits[from];
        }
      }
      among.endRow();
    }
    effort.spend(20.0 * among.entries() + visits.length);
    double unit = Math.max(Double.MIN_NORMAL, -Arrays.stream(right).min().orElseThrow());
    Arrays.setAll(right, row -> right[row] / unit);
    double[] solution = new Iteration(among, among, effort).solve(right, TOLERANCE);
    for (int row = 0; row < rare.length; row++) {
      visits[rare[row]] = unit * solution[row];
    }
    return unit * Arrays.stream(solution).max().orElseThrow();
  }
}
