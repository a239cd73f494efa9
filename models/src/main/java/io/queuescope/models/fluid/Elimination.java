package io.queuescope.models.fluid;

import java.util.Arrays;

/**
 * Gaussian elimination of diag(excess) - Q, for a generator Q. As in the method of Grassmann,
 * Taksar and Heyman, each pivot is made from its row's sum, so slow transitions beside fast ones
 * keep their precision. All pivots are positive exactly if every eigenvalue has a positive real
 * part.
 */
final class Elimination {
  private final double[][] rates;
  private final double[] pivots;
  private final boolean positive;

  /** Takes the transition rates, whose diagonal is ignored. */
  Elimination(double[][] transitions, double[] excess) {
    rates = Arrays.stream(transitions).map(double[]::clone).toArray(double[][]::new);
    pivots = excess.clone();
    positive = eliminate();
  }

  /** From the last state to the first; until then a state's pivot holds its row's sum. */
  private boolean eliminate() {
    for (int last = pivots.length - 1; last >= 0; last--) {
      double rowSum = pivots[last];
      for (int to = 0; to < last; to++) {
        pivots[last] += rates[last][to];
      }
      if (!(pivots[last] > 0)) {
        return false;
      }
      for (int from = 0; from < last; from++) {
        double share = rates[from][last] / pivots[last];
        pivots[from] += share * rowSum;
        for (int to = 0; to < last; to++) {
          rates[from][to] += share * rates[last][to];
        }
      }
    }
    return true;
  }

  /** The stationary law of an irreducible chain. */
  static double[] stationary(double[][] transitions) {
    Elimination done = new Elimination(transitions, new double[transitions.length]);
    double[] weights = new double[transitions.length];
    weights[0] = 1;
    for (int to = 1; to < weights.length; to++) {
      for (int from = 0; from < to; from++) {
        weights[to] += weights[from] * done.rates[from][to] / done.pivots[to];
      }
      double total = 1 + weights[to];
      Arrays.setAll(weights, state -> weights[state] / total);
    }
    return weights;
  }

  boolean isPositive() {
    return positive;
  }

  /** The solution for this right-hand side, scaled so that its largest entry is 1. */
  double[] direction(double[] right) {
    double[] x = right.clone();
    for (int last = x.length - 1; last > 0; last--) {
      for (int from = 0; from < last; from++) {
        x[from] += rates[from][last] / pivots[last] * x[last];
      }
    }
    for (int from = 0; from < x.length; from++) {
      for (int to = 0; to < from; to++) {
        x[from] += rates[from][to] * x[to];
      }
      x[from] /= pivots[from];
    }
    double largest = Arrays.stream(x).max().orElseThrow();
    return Arrays.stream(x).map(entry -> entry / largest).toArray();
  }
}
