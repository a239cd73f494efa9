package io.queuescope.models.fluid;

import java.util.Arrays;
import java.util.function.Function;

/** The transitions of all groups under one twist, their states numbered in one row. Immutable. */
final class Moves {
  private final double[] potential;
  private final double[] exitRates;
  private final double[] extraExitRates;
  private final int[] groupStarts;
  private final double[][] cumulativeRates;

  Moves(Traffic traffic, Function<Chain, double[]> potentials) {
    int states = traffic.states();
    potential = new double[states];
    exitRates = new double[states];
    extraExitRates = new double[states];
    groupStarts = new int[states];
    cumulativeRates = new double[states][];
    int first = 0;
    for (Chain chain : traffic.chains()) {
      double[] own = potentials.apply(chain);
      double[][] twisted = chain.twisted(own);
      for (int state = 0; state < own.length; state++) {
        double[] row = twisted[state];
        for (int to = 1; to < row.length; to++) {
          row[to] += row[to - 1];
        }
        potential[first + state] = own[state];
        exitRates[first + state] = row[row.length - 1];
        extraExitRates[first + state] = row[row.length - 1] - chain.exitRate(state);
        groupStarts[first + state] = first;
        cumulativeRates[first + state] = row;
      }
      first += own.length;
    }
  }

  static Moves twisted(Traffic traffic, double theta) {
    return new Moves(traffic, chain -> chain.potential(theta));
  }

  double potential(int state) {
    return potential[state];
  }

  double[] potential(int first, int states) {
    return Arrays.copyOfRange(potential, first, first + states);
  }

  /** Of all sources together, given how many are in each state. */
  double potential(int[] counts) {
    double sum = 0;
    for (int state = 0; state < counts.length; state++) {
      sum += counts[state] * potential[state];
    }
    return sum;
  }

  double exitRate(int state) {
    return exitRates[state];
  }

  /** What the twist adds to the rate of leaving a state. */
  double extraExitRate(int state) {
    return extraExitRates[state];
  }

  /** The state that follows, given a number drawn uniformly below the exit rate. */
  int next(int state, double uniform) {
    double[] row = cumulativeRates[state];
    int to = 0;
    while (row[to] <= uniform && row[to] < exitRates[state]) {
      to++;
    }
    return groupStarts[state] + to;
  }
}
