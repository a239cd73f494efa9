package io.queuescope.probe.passive.internal;

import io.queuescope.probe.capture.internal.Packet;
import io.queuescope.probe.capture.internal.RecentMap;
import io.queuescope.probe.capture.internal.StreamKey;
import java.util.function.Consumer;

/**
 * Recognises RTP without its signalling. A quarter of all random payloads pass for its header, so a
 * stream is followed only once a second packet has the same SSRC and a number just above.
 */
final class RtpFinder {
  private static final int HEADER_BYTES = 12;
  private static final int FIRST_USER_PORT = 1024;
  private static final int LONGEST_FIRST_STEP = 8;
  private static final int MOST_FIRST_PACKETS = 16_384;

  private final Watch watch;
  private final RecentMap<RtpStream.Header> firstPackets =
      new RecentMap<>(MOST_FIRST_PACKETS, forgotten -> {});
  private final RecentMap<RtpStream> streams;
  private final RtpStream.Header header = new RtpStream.Header();
  private final StreamKey key = new StreamKey();

  RtpFinder(Watch watch) {
    this.watch = watch;
    streams = new RecentMap<>(PathFinder.MOST_CANDIDATES, stream -> stream.close(header.timeNs));
  }

  void onPacket(Packet packet) {
    if (!readHeader(packet)) {
      return;
    }
    RtpStream stream = streams.get(key.set(packet.stream, false, packet.intAt(8)));
    if (stream == null || stream.closed()) {
      RtpStream.Header first = firstPackets.remove(key);
      int step = first == null ? 0 : (short) (header.sequence - first.sequence);
      StreamKey ends = key.copy();
      if (first == null || step < 1 || step > LONGEST_FIRST_STEP) {
        firstPackets.put(ends, header.copy());
        return;
      }
      stream = new RtpStream(watch, ends);
      streams.put(ends, stream);
      stream.onPacket(first);
    }
    stream.onPacket(header);
  }

  void forEach(Consumer<ProbeStream> action) {
    streams.values().forEach(action);
  }

  private boolean readHeader(Packet packet) {
    if (packet.payloadCaptured < HEADER_BYTES
        || packet.byteAt(0) >> 6 != 2
        || packet.payloadBytes < HEADER_BYTES + 4 * (packet.byteAt(0) & 0xF)
        || Math.min(packet.stream.sourcePort, packet.stream.targetPort) < FIRST_USER_PORT) {
      return false;
    }
    header.payloadType = packet.byteAt(1) & 0x7F;
    header.sequence = packet.shortAt(2);
    header.timestamp = packet.intAt(4);
    header.sizeBytes = packet.datagramBytes;
    header.timeNs = packet.timeNs;
    // These types would be mistaken for RTCP, and so are not used (RFC 5761 4).
    return header.payloadType < 64 || header.payloadType > 95;
  }
}
