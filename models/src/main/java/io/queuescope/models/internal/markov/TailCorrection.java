package io.queuescope.models.internal.markov;

import java.util.Arrays;

/**
 * Adds to the means of plain truncation what it cut off. With at most N flows in all and a
 * probability p of exactly N, a geometric tail makes each mean fall short by a constant times p (N
 * + 1), exactly so in a single queue. Two truncations give that constant.
 */
final class TailCorrection {
  private double[] lastMeans = {};
  private double lastTail;

  /** Call it with rising limits. */
  double[] corrected(double[] means, StateWeights weights, int limit) {
    double full = weights.mean(state -> StateSpace.flows(state) == limit ? 1 : 0);
    double tail = Math.max(0, full) * (limit + 1);
    double[] corrected = means.clone();
    // Until the tail clearly shrinks, the line through the two points means nothing.
    if (lastTail > 1.1 * tail) {
      double ahead = tail / (lastTail - tail);
      Arrays.setAll(corrected, at -> means[at] + ahead * (means[at] - lastMeans[at]));
    }
    lastMeans = means;
    lastTail = tail;
    return corrected;
  }
}
