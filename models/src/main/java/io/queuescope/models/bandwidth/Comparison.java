package io.queuescope.models.bandwidth;

import java.util.List;

/**
 * What the classes get, in the order given, if the same network is shared in another way.
 *
 * @param states the size of the Markov chain that was solved; 0 for a closed form
 * @param relativeError an estimate; for the optimum it covers the total of the flows only
 */
public record Comparison(
    List<Double> meanFlows, List<Double> throughputsBps, int states, double relativeError) {

  /** Ways to share other than balanced fairness. Sizes are taken to be exponential. */
  public enum Policy {
    /** All flows' rates rise together, and a class stops when it can get no more. */
    MAX_MIN,
    /** Each class always owns its rate at the capacity limit. */
    STATIC,
    /** The rates, in each state, that give the fewest flows on average. */
    OPTIMAL
  }

  public double totalMeanFlows() {
    return meanFlows.stream().mapToDouble(flows -> flows).sum();
  }
}
