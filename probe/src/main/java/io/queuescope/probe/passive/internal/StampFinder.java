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

/**
 * Gives each STAMP packet to its session. On a reflector's port every packet is tried; on any
 * other, those that look like STAMP. A session becomes a path only once it behaves like one.
 */
final class StampFinder {
  private static final int SHORTEST_REQUEST_BYTES = 14;
  private static final int SHORTEST_REPLY_BYTES = 38;

  /** One probe behind a train may be another session's by chance; a second is not. */
  private record ChaserPort(StampSession session, boolean proven) {}

  private final Watch watch;
  private final BitSet ports = new BitSet();
  private final RecentMap<List<StampSession>> sessions =
      new RecentMap<>(PathFinder.MOST_CANDIDATES, this::closeAll);
  private final BitSet guessedPorts = new BitSet();
  private final RecentMap<StampSession> lastToSendTrain =
      new RecentMap<>(Watch.MOST_PATHS, forgotten -> {});
  private final RecentMap<ChaserPort> chaserPorts =
      new RecentMap<>(Watch.MOST_PATHS, forgotten -> {});
  private final StampFields fields = new StampFields();
  private final StreamKey key = new StreamKey();

  /** Packets come in runs on one pair of ports, which then need no look-up. */
  private @Nullable List<StampSession> latest;

  private final StreamKey latestKey = new StreamKey();
  private int sessionCount;
  private long nowNs;
  private long cutShort;

  StampFinder(Watch watch, Collection<Integer> reflectorPorts) {
    this.watch = watch;
    reflectorPorts.forEach(ports::set);
  }

  /** Returns whether the packet uses a reflector's port, or belongs to a session on another. */
  boolean onPacket(Packet packet) {
    boolean to = ports.get(packet.stream.targetPort);
    boolean from = ports.get(packet.stream.sourcePort);
    boolean knownPort = to || from;
    if (packet.continuation) {
      return knownPort;
    }
    if (!knownPort) {
      to = hasSessionOnGuessedPort(packet, false);
      from = !to && (hasSessionOnGuessedPort(packet, true) || fields.mayBeReply(packet));
      if (!to && !from && !fields.mayBeRequest(packet)) {
        return false;
      }
    }
    nowNs = packet.timeNs;
    boolean reply = from && (!to || fields.looksLikeReply(packet));
    if (!(reply ? fields.readReply(packet) : fields.readRequest(packet))) {
      boolean cut = packet.payloadBytes >= (reply ? SHORTEST_REPLY_BYTES : SHORTEST_REQUEST_BYTES);
      cutShort += cut && knownPort ? 1 : 0;
      return knownPort;
    }
    return deliver(packet, reply, knownPort) || knownPort;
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

  private boolean hasSessionOnGuessedPort(Packet packet, boolean reply) {
    StreamKey stream = packet.stream;
    return guessedPorts.get(reply ? stream.sourcePort : stream.targetPort)
        && (sessions.containsKey(key.set(stream, reply, 0)) || chaserPorts.containsKey(key));
  }

  /** Returns whether the packet's session has proved to be STAMP. */
  private boolean deliver(Packet packet, boolean reply, boolean knownPort) {
    key.set(packet.stream, reply, 0);
    if (latest == null || !key.equals(latestKey)) {
      latest = sessions.get(key);
      latestKey.set(key, false, 0);
    }
    List<StampSession> onPorts = latest;
    if (onPorts == null && takenAsChaser(packet, reply)) {
      return true;
    }
    StampSession session = session(onPorts, packet, reply, knownPort);
    if (session == null) {
      return false;
    }
    if (reply) {
      for (int left = session.replyFrames.split(fields, packet); left > 0; left--) {
        session.onReply(fields, packet);
        fields.reflectorSequence++;
      }
    } else {
      session.ssid = fields.ssid;

      boolean train = false;
      for (int left = session.requestFrames.split(fields, packet); left > 0; left--) {
        session.onRequest(fields, packet);
        train = session.chasers.onOwnRequest(fields, packet.timeNs);
        fields.sequence++;
      }
      if (train && lastToSendTrain.get(anySourcePort(packet)) != session) {
        lastToSendTrain.put(key.copy(), session);
      }
    }
    return session.recognised();
  }

  private boolean takenAsChaser(Packet packet, boolean reply) {
    ChaserPort port = chaserPorts.get(key);
    if (reply) {
      if (port != null) {
        port.session.chasers.onReply(fields, packet);
      }
      return port != null;
    }
    StampSession chased =
        port != null && !port.session.closed()
            ? port.session
            : lastToSendTrain.get(anySourcePort(packet));
    // A busy sender can be late with it, or its train was lost before the place of capture.
    boolean proven =
        port != null
            && !port.session.closed()
            && (port.proven || port.session.chasers.isSoonAfter(fields));
    if (chased == null || !(proven || chased.chasers.isRightBehind(fields, packet.timeNs))) {
      return false;
    }
    chaserPorts.put(key.set(packet.stream, false, 0).copy(), new ChaserPort(chased, port != null));
    chased.chasers.onRequest(fields, packet);
    return true;
  }

  private StreamKey anySourcePort(Packet request) {
    key.set(request.stream, false, 0).sourcePort = 0;
    return key;
  }

  private @Nullable StampSession session(
      @Nullable List<StampSession> known, Packet packet, boolean reply, boolean knownPort) {
    List<StampSession> onPorts = known;
    if (onPorts == null) {
      key.set(packet.stream, reply, 0);
      guessedPorts.set(key.targetPort);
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
    StampSession session =
        new StampSession(
            watch, key.set(packet.stream, reply, 0), fields.ssid, onPorts.isEmpty(), knownPort);
    onPorts.add(session);
    sessionCount++;
    return session;
  }

  private void closeAll(List<StampSession> onPorts) {
    onPorts.forEach(session -> session.close(nowNs));
    sessionCount -= onPorts.size();
    latest = null;
  }
}
