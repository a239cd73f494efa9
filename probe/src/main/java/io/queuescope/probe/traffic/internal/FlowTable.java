package io.queuescope.probe.traffic.internal;

import io.queuescope.probe.capture.internal.Packet;
import io.queuescope.probe.capture.internal.RecentMap;
import io.queuescope.probe.capture.internal.StreamKey;
import io.queuescope.probe.traffic.TrafficProfile;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The streams being followed. When it is full, the one silent longest is taken as finished. */
final class FlowTable {
  static final int MOST_STREAMS = 150_000;

  private final FlowTotals totals = new FlowTotals();
  private final OnOffFinder onOff = new OnOffFinder();
  private final RecentMap<Flow> flows = new RecentMap<>(MOST_STREAMS, this::evict);
  private final StreamKey key = new StreamKey();

  /** Packets come in runs of one stream, which then need no look-up. */
  private @Nullable Flow latest;

  private final StreamKey latestKey = new StreamKey();
  private long tcpStreams;
  private long udpStreams;
  private long evicted;

  void onPacket(Packet packet, long timeNs, boolean planned) {
    boolean descends = packet.stream.descending();
    key.set(packet.stream, descends, 0);
    Flow flow = latest != null && key.equals(latestKey) ? latest : flows.get(key);
    if (flow != null && flow.tcp && flow.supersededBy(packet, descends)) {
      totals.add(flow);
      flow = null;
    }
    if (flow == null) {
      flow = new Flow(key.protocol == Packet.TCP, timeNs);
      tcpStreams += flow.tcp ? 1 : 0;
      udpStreams += flow.tcp ? 0 : 1;
      flows.put(key.copy(), flow);
    }
    if (flow != latest) {
      latest = flow;
      latestKey.set(key, false, 0);
    }
    flow.planned &= planned;
    Flow.Direction direction = flow.add(packet, timeNs, descends);
    // Bare acknowledgements only mirror the other direction's bursts.
    if (flow.planned && packet.payloadBytes > 0) {
      onOff.onPacket(direction, timeNs, packet.wireBytes);
    }
  }

  /** Counts a tunnel's own UDP stream. The flows to plan for are those inside it. */
  void onCarrier(StreamKey ends, long timeNs) {
    if (flows.get(key.set(ends, ends.descending(), 0)) == null) {
      Flow flow = new Flow(false, timeNs);
      flow.planned = false;
      udpStreams++;
      flows.put(key.copy(), flow);
    }
  }

  long tcpStreams() {
    return tcpStreams;
  }

  long udpStreams() {
    return udpStreams;
  }

  FlowTotals finish() {
    flows.values().forEach(totals::add);
    flows.clear();
    return totals;
  }

  TrafficProfile.OnOff onOff(Span span) {
    return onOff.finish(span);
  }

  List<String> notes() {
    List<String> notes = new ArrayList<>(onOff.notes());
    if (evicted > 0) {
      notes.add(
          "only "
              + MOST_STREAMS
              + " streams are followed at once, so the "
              + evicted
              + " silent longest were taken as finished; any that resumed counts twice");
    }
    return notes;
  }

  private void evict(Flow flow) {
    evicted++;
    latest = null;
    totals.add(flow);
  }
}
