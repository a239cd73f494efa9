package io.queuescope.probe.capture;

import io.queuescope.collector.Fate;
import io.queuescope.collector.OutcomeSink;
import io.queuescope.collector.PathSource;
import io.queuescope.collector.ProbeOutcome;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Map;
import java.util.TreeMap;

/** Reads one STAMP session over IPv4 from a little-endian Ethernet pcap taken at the sender. */
public final class SenderCapture {
  private SenderCapture() {}

  public static void read(InputStream in, OutcomeSink sink) throws IOException {
    byte[] bytes = in.readAllBytes();
    ByteBuffer file = ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN);
    ByteBuffer wire = ByteBuffer.wrap(bytes);
    long tickNs = file.getInt(0) == 0xA1B23C4D ? 1 : 1000;
    TreeMap<Integer, ProbeOutcome> probes = new TreeMap<>();
    int lastAnswered = -1;
    for (int at = 24; at + 16 <= bytes.length; at += 16 + file.getInt(at + 8)) {
      long timeNs = file.getInt(at) * 1_000_000_000L + file.getInt(at + 4) * tickNs;
      int udp = at + 16 + 34;
      if (wire.getShort(udp + 2) == 862) {
        probes.put(
            wire.getInt(udp + 8),
            new ProbeOutcome().reset(timeNs, file.getInt(at + 12), Fate.LOST_FORWARD));
      } else if (wire.getShort(udp) == 862) {
        ProbeOutcome probe = probes.get(wire.getInt(udp + 32));
        if (probe != null) {
          lastAnswered = wire.getInt(udp + 32);
          probe
              .reset(probe.sendNs(), probe.sizeBytes(), Fate.RECEIVED)
              .arrivedAt(unixNs(wire.getLong(udp + 24)))
              .repliedAt(unixNs(wire.getLong(udp + 12)), timeNs);
        }
      }
    }
    sink.onSource(new PathSource("stamp", "capture", true, Map.of()));
    probes.headMap(lastAnswered, true).values().forEach(sink::onOutcome);
  }

  private static long unixNs(long ntp) {
    return ((ntp >>> 32) - 2208988800L) * 1_000_000_000L
        + (((ntp & 0xFFFFFFFFL) * 1_000_000_000L + (1L << 31)) >>> 32);
  }
}
