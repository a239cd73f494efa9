package io.queuescope.models.red;

import io.queuescope.models.queue.Service;
import org.jspecify.annotations.Nullable;

/**
 * The link behind a RED queue.
 *
 * @param bufferPackets counts the packet in service; null if unlimited
 */
public record Link(Service service, double serviceRatePps, @Nullable Integer bufferPackets) {
  public static final int MOST_BUFFER_PACKETS = 100_000_000;

  public Link {
    Limits.require("the service rate", serviceRatePps, 1e-6, 1e15);
    if (bufferPackets != null) {
      Limits.require("buffer", bufferPackets, 1, MOST_BUFFER_PACKETS);
    }
  }

  QueueLaw law() {
    return bufferPackets == null
        ? QueueLaw.unlimited(service)
        : QueueLaw.finite(service, bufferPackets);
  }
}
