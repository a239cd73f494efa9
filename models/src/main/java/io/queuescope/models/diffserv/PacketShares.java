package io.queuescope.models.diffserv;

import java.util.List;

/** The packet method's answer. Lists follow the groups and the buffers. */
public record PacketShares(double utilization, List<OfGroup> groups, List<OfBuffer> buffers) {
  /**
   * One flow of a group.
   *
   * @param priority the mean level of the packets that it sends
   */
  public record OfGroup(
      double throughputBps, double sendingRateBps, double loss, double priority) {}

  /**
   * One buffer.
   *
   * @param meanQueuePackets the packet in service included
   * @param lossByPriority from level 1 up
   */
  public record OfBuffer(double meanQueuePackets, List<Double> lossByPriority) {}
}
