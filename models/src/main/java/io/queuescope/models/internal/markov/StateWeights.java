package io.queuescope.models.internal.markov;

import java.util.function.ToDoubleFunction;

/**
 * The weights that turn any function of the state into its long-run mean. Under plain truncation
 * they are the state probabilities; with extrapolation those near the boundary stand in for the
 * states beyond it and may be negative.
 */
public final class StateWeights {
  private final StateSpace space;
  private final double[] weights;

  StateWeights(StateSpace space, double[] weights) {
    this.space = space;
    this.weights = weights;
  }

  public double mean(ToDoubleFunction<int[]> reward) {
    double[] sum = {0};
    space.forEach((state, index) -> sum[0] += weights[index] * reward.applyAsDouble(state));
    return sum[0];
  }

  /** The mean of each coordinate. */
  public double[] meanFlows() {
    double[] means = new double[space.dimensions()];
    space.forEach(
        (state, index) -> {
          for (int axis = 0; axis < state.length; axis++) {
            means[axis] += weights[index] * state[axis];
          }
        });
    return means;
  }
}
