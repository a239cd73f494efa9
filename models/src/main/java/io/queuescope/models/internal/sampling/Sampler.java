package io.queuescope.models.internal.sampling;

import java.util.SplittableRandom;

/** Draws observations, each a vector of outputs. Different lanes are drawn concurrently. */
@FunctionalInterface
public interface Sampler {
  /**
   * Adds the outputs of {@code samples} observations to {@code sums}.
   *
   * @param lane below {@link Simulation#LANES}. A lane is never drawn by two threads at once, so a
   *     sampler whose observations are correlated keeps one chain for each lane.
   * @return the work spent, in the unit of the simulation's limit; it must not depend on a clock
   */
  long draw(int lane, SplittableRandom random, int samples, double[] sums);
}
