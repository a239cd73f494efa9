package io.queuescope.models.bandwidth;

import java.util.Arrays;
import java.util.SplittableRandom;

/** Draws classes in proportion to the flows that they would have if nothing hindered them. */
final class ClassDraw {
  private final double[] probabilities;
  private final double[] cumulative;
  private final double[] weightedBps;

  ClassDraw(LoadLine line) {
    double[] flows = line.unhinderedFlows();
    double total = Arrays.stream(flows).sum();
    probabilities = Arrays.stream(flows).map(own -> own / total).toArray();
    cumulative = probabilities.clone();
    for (int k = 1; k < cumulative.length; k++) {
      cumulative[k] += cumulative[k - 1];
    }
    weightedBps = Arrays.stream(line.aloneBps()).map(alone -> alone * total).toArray();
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
