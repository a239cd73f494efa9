package io.queuescope.collector;

import org.jspecify.annotations.Nullable;

/**
 * Probes that crossed one route, with the clocks corrected and outages taken out, and what is known
 * of them from outside.
 *
 * @param seconds how long the probing lasted, without pauses
 * @param leastNoise the finest difference of delays that the timestamps show
 * @param returnNoise how far nine in ten return delays stay above their floor; NaN if that
 *     direction is not seen or has no floor
 * @param knownFloor the forward delay of the empty path, in the terms of {@code probes.forward}, if
 *     it was given or seen earlier. It includes the smallest probe's time on the wire if {@code
 *     twoWay}
 */
record Segment(
    Probes probes,
    double seconds,
    boolean twoWay,
    boolean poisson,
    double leastNoise,
    double returnNoise,
    @Nullable Double knownFloor,
    Hints hints) {

  /** The packet that "one service time" means when the traffic's own sizes are not known. */
  static final double FULL_PACKET_BITS = 8 * 1500;

  /** The best figure for the timestamps' noise that needs no forward floor. */
  double noise() {
    return Double.isNaN(returnNoise) ? leastNoise : Math.max(leastNoise, returnNoise);
  }

  double probeBitsPerSecond() {
    double bits = 0;
    for (int i = 0; i < probes.count; i++) {
      bits += probes.bits(i);
    }
    return bits / seconds;
  }
}
