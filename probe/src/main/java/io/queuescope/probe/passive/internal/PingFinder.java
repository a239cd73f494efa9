package io.queuescope.probe.passive.internal;

import io.queuescope.probe.capture.internal.Packet;
import io.queuescope.probe.capture.internal.RecentMap;
import io.queuescope.probe.capture.internal.StreamKey;
import java.util.function.Consumer;

/** Gives each ICMP echo request and reply to the stream of its two hosts. */
final class PingFinder {
  private static final int HEADER_BYTES = 8;
  private static final int REQUEST = 8;
  private static final int REPLY = 0;
  private static final int V6_REQUEST = 128;
  private static final int V6_REPLY = 129;

  /** A request with no more than this is meant to expire on the way, and is no loss if it does. */
  private static final int TRACEROUTE_TTL = 30;

  private final Watch watch;
  private final RecentMap<PingStream> streams;
  private final StreamKey key = new StreamKey();
  private long nowNs;

  PingFinder(Watch watch) {
    this.watch = watch;
    streams = new RecentMap<>(PathFinder.MOST_CANDIDATES, stream -> stream.close(nowNs));
  }

  /** Takes an ICMP packet of either version. */
  void onPacket(Packet packet) {
    if (packet.payloadCaptured < HEADER_BYTES) {
      return;
    }
    nowNs = packet.timeNs;
    boolean v6 = packet.stream.protocol == Packet.ICMPV6;
    if (packet.byteAt(0) == (v6 ? V6_REQUEST : REQUEST) && packet.ttl > TRACEROUTE_TTL) {
      PingStream stream = streams.get(key.setHosts(packet.stream, false));
      if (stream == null || stream.closed()) {
        StreamKey hosts = key.copy();
        stream = new PingStream(watch, hosts);
        streams.put(hosts, stream);
      }
      stream.onRequest(packet);
    } else if (packet.byteAt(0) == (v6 ? V6_REPLY : REPLY)) {
      PingStream stream = streams.get(key.setHosts(packet.stream, true));
      if (stream != null && !stream.closed()) {
        stream.onReply(packet);
        watch.echoesAnswered = true;
      }
    }
  }

  /** Takes a packet that an ICMP error quoted. */
  void onRefused(Packet quoted) {
    watch.echoesAnswered |= streams.containsKey(key.setHosts(quoted.stream, false));
  }

  void forEach(Consumer<ProbeStream> action) {
    streams.values().forEach(action);
  }
}
