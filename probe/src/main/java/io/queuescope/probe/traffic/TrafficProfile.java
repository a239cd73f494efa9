package io.queuescope.probe.traffic;

import io.queuescope.collector.Estimate;
import io.queuescope.collector.Finding;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * What the traffic in a capture is made of, in the terms that the planning models take. Sizes are
 * frame lengths under an Ethernet header. Where a list or map could not be measured it is null, and
 * the {@code reason} beside it says why.
 *
 * @param packets all that the capture holds, copies included; {@code wireBytes} sums the lengths
 *     that it states
 * @param durationSeconds the latest time minus the earliest; 0 if some packets have no usable time
 * @param tcpStreams connections, both directions together; likewise {@code udpStreams}
 * @param startSeconds the earliest time, in seconds since 1970
 * @param droppedPackets what the capturing host says it missed, which is not network loss
 * @param notes what limits the figures, such as a file cut short or a table that filled
 * @param findings what is odd about the capture itself, such as packets seen twice
 */
public record TrafficProfile(
    long packets,
    long wireBytes,
    double durationSeconds,
    long tcpStreams,
    long udpStreams,
    @Nullable Double startSeconds,
    long droppedPackets,
    Estimate packetRatePps,
    Estimate bitRateBps,
    Estimate packetSizeBytes,
    List<SizeClass> packetSizes,
    Flows flows,
    LongTcp longTcp,
    OnOff onOff,
    Multicast multicast,
    List<String> notes,
    List<Finding> findings) {

  /** A profile without findings. */
  public TrafficProfile(
      long packets,
      long wireBytes,
      double durationSeconds,
      long tcpStreams,
      long udpStreams,
      @Nullable Double startSeconds,
      long droppedPackets,
      Estimate packetRatePps,
      Estimate bitRateBps,
      Estimate packetSizeBytes,
      List<SizeClass> packetSizes,
      Flows flows,
      LongTcp longTcp,
      OnOff onOff,
      Multicast multicast,
      List<String> notes) {
    this(
        packets,
        wireBytes,
        durationSeconds,
        tcpStreams,
        udpStreams,
        startSeconds,
        droppedPackets,
        packetRatePps,
        bitRateBps,
        packetSizeBytes,
        packetSizes,
        flows,
        longTcp,
        onOff,
        multicast,
        notes,
        List.of());
  }

  /** The packets of {@code fromBytes} to {@code toBytes}, both included. */
  public record SizeClass(long fromBytes, long toBytes, long packets) {}

  /**
   * Unicast TCP and UDP streams, probes aside. A flow's size is that of its heavier direction.
   *
   * @param incomplete TCP flows whose start or end is outside the capture, so that they are larger
   *     than they look
   * @param sizesBytes equally likely sizes, rising, whose mean is that of all flows
   * @param handshakeRttSeconds the mean time from SYN to the handshake's last ACK
   */
  public record Flows(
      long count,
      long incomplete,
      Estimate arrivalRate,
      Estimate meanSizeBytes,
      @Nullable List<Double> sizesBytes,
      Estimate handshakeRttSeconds,
      @Nullable String reason) {}

  /**
   * TCP flows large enough to leave slow start.
   *
   * @param concurrent how many were sending, on average
   * @param packetSizeBytes the mean size in their heavier direction
   */
  public record LongTcp(
      long count, Estimate concurrent, Estimate handshakeRttSeconds, Estimate packetSizeBytes) {}

  /**
   * Flows that alternate between bursts and silence: all of them pooled, and in classes.
   *
   * @param concurrent how many existed, on average, whether on or off
   * @param sources classes of similar flows, as a fluid scenario's {@code sources}
   */
  public record OnOff(
      long count,
      Estimate concurrent,
      Estimate peakRateBps,
      Estimate meanOnSeconds,
      Estimate meanOffSeconds,
      @Nullable Map<String, Source> sources,
      @Nullable String reason) {}

  /** Sources of a fluid scenario, in bit/s and seconds. */
  public record Source(long count, double peakRate, double meanOn, double meanOff) {}

  /**
   * Multicast groups and who joined them.
   *
   * @param channels the groups with both data and joins, as a multicast scenario's {@code channels}
   * @param requestRate joins of those channels each second
   */
  public record Multicast(
      List<Group> groups,
      @Nullable Map<String, Channel> channels,
      Estimate requestRate,
      @Nullable String reason) {}

  /**
   * One group address.
   *
   * @param rateBps its rate while it was being sent; null without two packets close in time
   */
  public record Group(
      String address,
      long packets,
      long wireBytes,
      @Nullable Double rateBps,
      long joins,
      long leaves,
      List<Membership> memberships) {}

  /** A host's stay in a group, in seconds since 1970; an end outside the capture is null. */
  public record Membership(
      String host, @Nullable Double joinSeconds, @Nullable Double leaveSeconds) {}

  /** A channel of a multicast scenario: bit/s, joins seen, and a viewer's mean stay in seconds. */
  public record Channel(long bandwidth, long popularity, double holdingTime) {}
}
