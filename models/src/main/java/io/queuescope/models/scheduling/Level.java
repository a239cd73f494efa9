package io.queuescope.models.scheduling;

/** The flows that end in one level. Times are in bytes: what the link could send meanwhile. */
interface Level {
  /** The mean transfer time T(x) of a size x in the level. */
  double time(double bytes);

  /** E[T(S); S in the level]. */
  double shareOfMean();
}
