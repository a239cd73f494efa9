package io.queuescope.models.internal.markov;

/** A Markov chain in which one flow at a time arrives or departs. */
@FunctionalInterface
public interface Rates {
  /**
   * Writes, into arrays that come zeroed, the rates at which each coordinate of {@code state} rises
   * and falls by one. The departure rate of an empty coordinate is ignored.
   */
  void of(int[] state, double[] arrivals, double[] departures);
}
