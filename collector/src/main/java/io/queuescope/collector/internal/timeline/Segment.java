package io.queuescope.collector.internal.timeline;

import io.queuescope.collector.Hints;
import org.jspecify.annotations.Nullable;

/**
 * The packets that crossed one direction of one route, with the clocks corrected and outages taken
 * out, and what is known of them from outside.
 *
 * @param seconds how long the probing lasted, without pauses
 * @param ownBitsPerSecond the load that the probing put on this direction
 * @param knownFloor the delay of the empty path, in the terms of {@code series.delay}, if it was
 *     given or seen earlier
 * @param answered whether the probes were answered. A floor then comes from a round trip, and
 *     includes the smallest probe's time on the wire
 * @param lossIsOwn false if the losses may as well have happened in the other direction
 * @param silenced how many samples this direction lost in outages
 */
public record Segment(
    Series series,
    double seconds,
    double ownBitsPerSecond,
    Sampling sampling,
    Stamps stamps,
    @Nullable Double knownFloor,
    boolean answered,
    boolean lossIsOwn,
    int silenced,
    Hints hints) {

  /** The packet that "one service time" means when the traffic's own sizes are not known. */
  public static final double FULL_PACKET_BITS = 8 * 1500;

  /** The same with only the packets at {@code indexes}. */
  public Segment keeping(int[] indexes) {
    return new Segment(
        series.select(indexes),
        seconds,
        ownBitsPerSecond,
        sampling,
        stamps,
        knownFloor,
        answered,
        lossIsOwn,
        silenced,
        hints);
  }
}
