package io.queuescope.collector;

import org.jspecify.annotations.Nullable;

/**
 * What the user already knows about a path; null where nothing.
 *
 * @param packetSizeBytes the mean size at the bottleneck; with the capacity it gives the service
 *     rate
 * @param baseDelaySeconds the delay of the empty path: the round trip where replies are seen, else
 *     one way, and the two clocks then count as one
 */
public record Hints(
    @Nullable Double capacityBps,
    @Nullable Double packetSizeBytes,
    @Nullable Double baseDelaySeconds) {
  public static final Hints NONE = new Hints(null, null, null);

  public Hints {
    if (capacityBps != null && !(capacityBps > 0 && Double.isFinite(capacityBps))) {
      throw new IllegalArgumentException("the capacity must be above 0");
    }
    if (packetSizeBytes != null && !(packetSizeBytes > 0 && Double.isFinite(packetSizeBytes))) {
      throw new IllegalArgumentException("the packet size must be above 0");
    }
    if (baseDelaySeconds != null && !(baseDelaySeconds >= 0 && Double.isFinite(baseDelaySeconds))) {
      throw new IllegalArgumentException("the base delay must not be negative");
    }
  }
}
