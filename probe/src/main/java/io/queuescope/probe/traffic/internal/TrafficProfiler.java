package io.queuescope.probe.traffic.internal;

import io.queuescope.collector.Estimate;
import io.queuescope.collector.Finding;
import io.queuescope.collector.ProbeOutcome;
import io.queuescope.probe.capture.internal.Address;
import io.queuescope.probe.capture.internal.Packet;
import io.queuescope.probe.traffic.TrafficProfile;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Builds the profile of the packets that it is shown, in bounded memory. For one thread. */
public final class TrafficProfiler {
  /** Where the size classes end: those of RMON (RFC 2819), then jumbo and offloaded frames. */
  private static final int[] CLASS_ENDS = {64, 127, 255, 511, 1023, 1518, 9216, 1 << 20};

  private final long[] packetsByClass = new long[CLASS_ENDS.length];
  private final RateBatches batches = new RateBatches();
  private final FlowTable flows = new FlowTable();
  private final MulticastGroups groups = new MulticastGroups();
  private long packets;
  private long wireBytes;

  /** Without the capture's copies, and at their true lengths. */
  private long measuredPackets;

  private long measuredBytes;
  private long untimed;
  private long drops;
  private long firstNs = Long.MAX_VALUE;
  private long lastNs;

  /** Takes a packet; a {@code probe} is counted, but is no flow to plan for. */
  public void onPacket(Packet packet, boolean probe) {
    packets++;
    wireBytes += packet.recordedBytes;
    if (packet.copy) {
      firstNs = Math.min(firstNs, packet.timeNs);
      lastNs = Math.max(lastNs, packet.timeNs);
      return;
    }
    measuredPackets++;
    measuredBytes += packet.wireBytes;
    int sizeClass = 0;
    while (sizeClass < CLASS_ENDS.length - 1 && packet.wireBytes > CLASS_ENDS[sizeClass]) {
      sizeClass++;
    }
    packetsByClass[sizeClass]++;
    long timeNs = packet.timeNs;
    if (timeNs == ProbeOutcome.NO_TIME) {
      untimed++;
      timeNs = lastNs;
    } else {
      firstNs = Math.min(firstNs, timeNs);
      lastNs = Math.max(lastNs, timeNs);
      batches.add(timeNs, packet.wireBytes);
    }
    if (packet.stream.protocol == Packet.NOT_IP) {
      return;
    }
    boolean multicast = Address.multicast(packet.stream.targetHigh, packet.stream.targetLow);
    if (packet.carried) {
      flows.onCarrier(packet.carrier, timeNs);
    }
    if (packet.hasPorts) {
      flows.onPacket(packet, timeNs, !probe && !multicast);
    }
    if (!MembershipReports.read(packet, timeNs, groups) && multicast) {
      groups.onData(packet, timeNs);
    }
  }

  public void onDrops(long count) {
    drops += Math.min(count, Long.MAX_VALUE - drops);
  }

  public long packets() {
    return packets;
  }

  public long wireBytes() {
    return wireBytes;
  }

  public long drops() {
    return drops;
  }

  /** The profile, with {@code furtherNotes} among its notes. No packet may follow. */
  public TrafficProfile finish(List<String> furtherNotes, List<Finding> findings) {
    boolean timed = packets > 0 && untimed == 0;
    Span span = timed ? Span.between(firstNs, lastNs) : Span.unknown(packets, untimed);
    FlowTotals totals = flows.finish();
    List<String> notes = new ArrayList<>(furtherNotes);
    addNote(notes, untimed > 0 ? span.reason() + ", so the duration and rates are unknown" : null);
    addNote(notes, dropNote());
    addNote(notes, offloadNote());
    notes.addAll(flows.notes());
    notes.addAll(groups.notes(span));
    return new TrafficProfile(
        packets,
        wireBytes,
        span.seconds(),
        flows.tcpStreams(),
        flows.udpStreams(),
        packets > untimed ? firstNs / 1e9 : null,
        drops,
        span.ifKnown(() -> batches.packetRate(span)),
        span.ifKnown(() -> batches.bitRate(span)),
        packets == 0
            ? Estimate.unknown(span.reason())
            : batches.size(measuredBytes / (double) Math.max(1, measuredPackets)),
        sizeClasses(),
        totals.flows(span),
        totals.longTcp(span),
        flows.onOff(span),
        groups.finish(span),
        List.copyOf(notes),
        List.copyOf(findings));
  }

  private @Nullable String dropNote() {
    return drops == 0
        ? null
        : "the capturing host missed " + drops + " packets, which the figures leave out";
  }

  private @Nullable String offloadNote() {
    long joined = packetsByClass[CLASS_ENDS.length - 1];
    return joined == 0
        ? null
        : joined
            + " frames are larger than links carry, so packet sizes and rates are the capturing"
            + " host's own; 'ethtool -K NAME gro off gso off tso off' shows those on the wire";
  }

  private static void addNote(List<String> notes, @Nullable String note) {
    if (note != null) {
      notes.add(note);
    }
  }

  private List<TrafficProfile.SizeClass> sizeClasses() {
    List<TrafficProfile.SizeClass> classes = new ArrayList<>();
    for (int i = 0; i < CLASS_ENDS.length; i++) {
      if (packetsByClass[i] > 0) {
        int from = i == 0 ? 0 : CLASS_ENDS[i - 1] + 1;
        classes.add(new TrafficProfile.SizeClass(from, CLASS_ENDS[i], packetsByClass[i]));
      }
    }
    return List.copyOf(classes);
  }
}
