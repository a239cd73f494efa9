package io.queuescope.probe.passive.internal;

import io.queuescope.probe.capture.internal.Packet;
import io.queuescope.probe.capture.internal.RecentMap;
import io.queuescope.probe.capture.internal.StreamKey;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collection;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Gives each packet to or from a reflector's port to its session. */
final class StampFinder {
  private static final int SHORTEST_REQUEST_BYTES = 14;
  private static final int SHORTEST_REPLY_BYTES = 38;

  private final Watch watch;
  private final BitSet ports = new BitSet();
  private final RecentMap<List<StampSession>> sessions =
      new RecentMap<>(PathFinder.MOST_CANDIDATES, this::closeAll);
  private final StampFields fields = new StampFields();
  private final StreamKey key = new StreamKey();
  private int sessionCount;
  private long nowNs;
  private long cutShort;

  StampFinder(Watch watch, Collection<Integer> reflectorPorts) {
    this.watch = watch;
    reflectorPorts.forEach(ports::set);
  }

  /** Returns whether the packet uses a reflector's port. */
  boolean onPacket(Packet packet) {
    boolean to = ports.get(packet.stream.targetPort);
    boolean from = ports.get(packet.stream.sourcePort);
    if ((!to && !from) || packet.continuation) {
      return to || from;
    }
    nowNs = packet.timeNs;
    boolean reply = from && (!to || fields.looksLikeReply(packet));
    if (!(reply ? fields.readReply(packet) : fields.readRequest(packet))) {
      cutShort +=
          packet.payloadBytes >= (reply ? SHORTEST_REPLY_BYTES : SHORTEST_REQUEST_BYTES) ? 1 : 0;
      return true;
    }
    StampSession session = session(packet, reply);
    if (session != null && reply) {
      session.onReply(fields, packet);
    } else if (session != null) {
      session.ssid = fields.ssid;
      session.onRequest(fields, packet);
    }
    return true;
  }

  /** Takes a packet that an ICMP error quoted. */
  void onRefused(Packet quoted) {
    sessions
        .getOrDefault(key.set(quoted.stream, false, 0), List.of())
        .forEach(StampSession::onRefused);
  }

  long cutShort() {
    return cutShort;
  }

  void forEach(Consumer<ProbeStream> action) {
    sessions.values().forEach(onPorts -> onPorts.forEach(action));
  }

  private @Nullable StampSession session(Packet packet, boolean reply) {
    List<StampSession> onPorts = sessions.get(key.set(packet.stream, reply, 0));
    if (onPorts == null) {
      onPorts = new ArrayList<>(1);
      sessions.put(key.copy(), onPorts);
    }
    StampSession withoutSsid = null;
    for (int i = onPorts.size() - 1; i >= 0; i--) {
      StampSession each = onPorts.get(i);
      if (each.closed()) {
        onPorts.remove(i);
        sessionCount--;
      } else if (each.ssid == fields.ssid) {
        return each;
      } else if ((each.ssid == 0 || fields.ssid == 0) && (reply || !each.hasRequests())) {
        // A reflector that knows no SSIDs answers with 0, or with the request's padding.
        withoutSsid = each;
      }
    }
    if (withoutSsid != null || (!onPorts.isEmpty() && sessionCount >= PathFinder.MOST_CANDIDATES)) {
      return withoutSsid;
    }
    StampSession session = new StampSession(watch, key, fields.ssid, onPorts.isEmpty());
    onPorts.add(session);
    sessionCount++;
    return session;
  }

  private void closeAll(List<StampSession> onPorts) {
    onPorts.forEach(session -> session.close(nowNs));
    sessionCount -= onPorts.size();
  }
}
