package io.queuescope.models.fluid;

import io.queuescope.models.Execution;
import io.queuescope.models.fluid.Fluid.TwistedSource;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * The Markov chain of one group's sources, with rates in bytes per second. A "potential" g twists
 * it by multiplying the rate from state i to state j by exp(g[j] - g[i]). Immutable, provided that
 * callers leave the arrays alone.
 */
final class Chain {
  private final int count;
  private final double[] rates;
  private final double[][] transitions;
  private final double[] stationary;

  private Chain(int count, double[] rates, double[][] transitions) {
    this.count = count;
    this.rates = rates;
    this.transitions = transitions;
    stationary = Elimination.stationary(transitions);
  }

  static Chain of(Source source) {
    double[] rates = source.ratesBps().stream().mapToDouble(bps -> bps / 8).toArray();
    double[][] transitions = new double[rates.length][rates.length];
    for (int from = 0; from < rates.length; from++) {
      for (int to = 0; to < rates.length; to++) {
        transitions[from][to] = from == to ? 0 : source.transitions().get(from).get(to);
      }
    }
    return new Chain(source.count(), rates, transitions);
  }

  /** The chain as seen backwards in time. */
  Chain reversed() {
    double[][] back = new double[rates.length][rates.length];
    for (int from = 0; from < rates.length; from++) {
      for (int to = 0; to < rates.length; to++) {
        back[from][to] = stationary[to] * transitions[to][from] / stationary[from];
      }
    }
    return new Chain(count, rates, back);
  }

  int count() {
    return count;
  }

  int states() {
    return rates.length;
  }

  double[] rates() {
    return rates;
  }

  double[] stationary() {
    return stationary;
  }

  double peakRate() {
    return Arrays.stream(rates).max().orElseThrow();
  }

  double meanRate(double[] law) {
    double mean = 0;
    for (int state = 0; state < rates.length; state++) {
      mean += law[state] * rates[state];
    }
    return mean;
  }

  /** The largest real eigenvalue of Q + theta R, over theta; found by bisection, from above. */
  double effectiveBandwidth(double theta) {
    Execution.checkCancelled();
    double high = peakRate();
    double low = Math.min(high, meanRate(stationary));
    if (theta == 0) {
      return low;
    }
    for (double middle = (low + high) / 2;
        low < middle && middle < high;
        middle = (low + high) / 2) {
      if (shifted(theta, middle).isPositive()) {
        high = middle;
      } else {
        low = middle;
      }
    }
    return high;
  }

  private Elimination shifted(double theta, double bandwidth) {
    return new Elimination(
        transitions, Arrays.stream(rates).map(rate -> theta * (bandwidth - rate)).toArray());
  }

  /** The logarithm of that eigenvalue's right eigenvector, by inverse iteration. */
  double[] potential(double theta) {
    double[] vector = new double[rates.length];
    if (theta == 0 || peakRate() == 0) {
      return vector;
    }
    Arrays.fill(vector, 1);
    Elimination shifted = shifted(theta, effectiveBandwidth(theta) * (1 + 1e-14));
    for (int step = 0; step < 6; step++) {
      vector = shifted.direction(vector);
    }
    return Arrays.stream(vector).map(entry -> Math.log(Math.max(1e-300, entry))).toArray();
  }

  /** log E[exp(theta * the bytes sent within these seconds)], for each starting state. */
  double[] potential(double theta, double seconds) {
    double[] gains = Arrays.stream(rates).map(rate -> theta * rate).toArray();
    Exponential growth = new Exponential(transitions, gains, seconds);
    double[] potential = new double[rates.length];
    Arrays.setAll(potential, growth::logRowSum);
    return potential;
  }

  double[][] twisted(double[] potential) {
    double[][] twisted = new double[rates.length][rates.length];
    for (int from = 0; from < rates.length; from++) {
      for (int to = 0; to < rates.length; to++) {
        double rate = transitions[from][to];
        twisted[from][to] = rate == 0 ? 0 : rate * Math.exp(potential[to] - potential[from]);
      }
    }
    return twisted;
  }

  /** The stationary law of the chain twisted by theta. */
  double[] twistedLaw(double theta) {
    return Elimination.stationary(twisted(potential(theta)));
  }

  double exitRate(int state) {
    return Arrays.stream(transitions[state]).sum();
  }

  /** About the time after which the starting state is forgotten, to a twentieth. */
  double mixingSeconds() {
    if (rates.length == 1 || count == 0) {
      return 0;
    }
    double seconds = 1 / exitRate(0);
    for (int state = 1; state < rates.length; state++) {
      seconds = Math.min(seconds, 1 / exitRate(state));
    }
    while (distanceFromStationary(seconds) > 0.05 && seconds < 1e15) {
      seconds *= 2;
    }
    return seconds;
  }

  private double distanceFromStationary(double seconds) {
    Execution.checkCancelled();
    Exponential moves = new Exponential(transitions, new double[rates.length], seconds);
    double farthest = 0;
    for (int from = 0; from < rates.length; from++) {
      double[] shares = moves.shares(from);
      double distance = 0;
      for (int to = 0; to < rates.length; to++) {
        distance += Math.max(0, shares[to] - stationary[to]);
      }
      farthest = Math.max(farthest, distance);
    }
    return farthest;
  }

  TwistedSource describe(double theta) {
    double[][] twisted = twisted(potential(theta));
    List<List<Double>> rows = new ArrayList<>();
    for (int state = 0; state < rates.length; state++) {
      twisted[state][state] -= Arrays.stream(twisted[state]).sum();
      rows.add(Arrays.stream(twisted[state]).boxed().toList());
    }
    return new TwistedSource(8 * effectiveBandwidth(theta), List.copyOf(rows));
  }
}
