package io.queuescope.models.bandwidth;

import io.queuescope.models.Execution;
import io.queuescope.models.internal.capacity.CapacitySet;
import java.util.Arrays;
import java.util.SplittableRandom;

/** Draws classes in proportion to a guess at their mean flows. Any guess gives unbiased sums. */
final class ClassDraw {
  private static final double MOST_NANOS = 1e9;

  private final double[] probabilities;
  private final double[] cumulative;
  private final double[] weightedBps;

  ClassDraw(LoadLine line, double[] flows) {
    double total = Arrays.stream(flows).sum();
    probabilities = Arrays.stream(flows).map(own -> own / total).toArray();
    cumulative = probabilities.clone();
    for (int k = 1; k < cumulative.length; k++) {
      cumulative[k] += cumulative[k - 1];
    }
    weightedBps = line.traffic();
    Arrays.setAll(weightedBps, k -> weightedBps[k] / probabilities[k]);
  }

  /**
   * Guesses from how much each pair of flows hinders each other. Crowded links then turn up more
   * often and with smaller weights, which narrows the intervals of the classes that cross them.
   */
  static ClassDraw byContention(CapacitySet set, LoadLine line) {
    double[] alone = line.unhinderedFlows();
    if (set.nanosPerGauge(2) * alone.length * alone.length > MOST_NANOS) {
      return new ClassDraw(line, alone);
    }
    double[] traffic = line.traffic();
    double[] flows = new double[alone.length];
    Arrays.setAll(flows, k -> alone[k] * (1 + alone[k]));
    CapacitySet.Gauge gauge = set.newGauge();
    for (int i = 0; i < alone.length; i++) {
      Execution.checkCancelled();
      for (int j = 0; j < i; j++) {
        double[] rates = {traffic[i] * alone[j], traffic[j] * alone[i]};
        double hindrance = gauge.of(new int[] {i, j}, rates, 2) - alone[i] * alone[j];
        flows[i] += hindrance;
        flows[j] += hindrance;
      }
    }
    return new ClassDraw(line, flows);
  }

  double probability(int flowClass) {
    return probabilities[flowClass];
  }

  /** Each class's traffic over its probability. Not to be changed. */
  double[] weightedBps() {
    return weightedBps;
  }

  /** Draws the class of every flow. */
  void fill(int[] flows, SplittableRandom random) {
    for (int i = 0; i < flows.length; i++) {
      int found = Arrays.binarySearch(cumulative, random.nextDouble());
      flows[i] = Math.min(cumulative.length - 1, found < 0 ? -found - 1 : found);
    }
  }
}
