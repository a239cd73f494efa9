package io.queuescope.models.diffserv;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The packet method's answer. Lists follow the groups and the buffers.
 *
 * @param relativeError null if the buffers were followed packet by packet; otherwise an estimate of
 *     the greatest error of a throughput
 */
public record PacketShares(
    double utilization,
    List<OfGroup> groups,
    List<OfBuffer> buffers,
    @Nullable Double relativeError) {
  public PacketShares(double utilization, List<OfGroup> groups, List<OfBuffer> buffers) {
    this(utilization, groups, buffers, null);
  }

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
