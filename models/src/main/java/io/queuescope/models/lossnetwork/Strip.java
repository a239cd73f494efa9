package io.queuescope.models.lossnetwork;

import java.util.SplittableRandom;

/** Draws the calls of one link so that it is too full for some width. Safe for many threads. */
interface Strip {
  /** The logarithm of the factor that all weights share; about the probability of the strip. */
  double logScale();

  /**
   * Sets the calls of the classes that cross the link.
   *
   * @return their likelihood ratio over the shared factor, the link's discount included; 0 if they
   *     missed the strip
   */
  double draw(SplittableRandom random, long[] calls);

  /** The work of one draw, beyond that of a plain state. */
  long steps();
}
