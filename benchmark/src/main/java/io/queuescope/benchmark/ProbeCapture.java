package io.queuescope.benchmark;

import io.queuescope.probe.stamp.StampPacket;
import io.queuescope.probe.stamp.StampTime;
import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.SplittableRandom;

/** Writes a pcap file of one STAMP session over Ethernet, as its sender would capture it. */
final class ProbeCapture {
  private static final int FRAME_BYTES = 14 + 20 + 8 + StampPacket.BASE_BYTES;
  private static final int PCAP_NANOSECONDS = 0xA1B23C4D;
  private static final int SENDER = 0xC6336401;
  private static final int REFLECTOR = 0xC6336402;
  private static final int SENDER_PORT = 50_000;

  private final ByteBuffer payload = ByteBuffer.allocate(StampPacket.BASE_BYTES);
  private final ByteBuffer record = ByteBuffer.allocate(16 + FRAME_BYTES);
  private final OutputStream out;

  private ProbeCapture(OutputStream out) {
    this.out = out;
  }

  static Path write(Path file, int packets) throws IOException {
    try (OutputStream out = new BufferedOutputStream(Files.newOutputStream(file), 1 << 16)) {
      ByteBuffer header = ByteBuffer.allocate(24).putInt(PCAP_NANOSECONDS).putInt(0x0002_0004);
      out.write(header.putLong(0).putInt(FRAME_BYTES).putInt(1).array());
      new ProbeCapture(out).exchanges(packets / 2);
    }
    return file;
  }

  private void exchanges(int count) throws IOException {
    StampPacket packet = new StampPacket(false).wrap(payload, 0, StampPacket.BASE_BYTES);
    SplittableRandom random = new SplittableRandom(1);
    long nowNs = 1_760_000_000_000_000_000L;
    for (int sequence = 0; sequence < count; sequence++) {
      nowNs += (long) (8e6 * random.nextExponential());
      packet.writeRequest(sequence, StampTime.UNSYNCHRONISED, 1);
      packet.writeSendTime(nowNs);
      frame(nowNs, true);
      nowNs += 500_000 + (random.nextBoolean() ? 0 : (long) (1e6 * random.nextExponential()));
      packet.turnIntoReply(StampPacket.BASE_BYTES, sequence, StampTime.UNSYNCHRONISED, nowNs, 64);
      packet.writeSendTime(nowNs + 20_000);
      nowNs += 520_000 + random.nextInt(5000);
      frame(nowNs, false);
    }
  }

  private void frame(long timeNs, boolean request) throws IOException {
    record.clear().putInt((int) (timeNs / 1_000_000_000)).putInt((int) (timeNs % 1_000_000_000));
    record.putInt(FRAME_BYTES).putInt(FRAME_BYTES);
    record.putLong(0).putInt(0).putShort((short) 0x0800);
    record.putShort((short) 0x4500).putShort((short) (FRAME_BYTES - 14)).putInt(0);
    record.put((byte) 64).put((byte) 17).putShort((short) 0);
    record.putInt(request ? SENDER : REFLECTOR).putInt(request ? REFLECTOR : SENDER);
    record.putShort((short) (request ? SENDER_PORT : StampPacket.DEFAULT_PORT));
    record.putShort((short) (request ? StampPacket.DEFAULT_PORT : SENDER_PORT));
    record.putShort((short) (8 + StampPacket.BASE_BYTES)).putShort((short) 0);
    out.write(record.put(payload.array()).array());
  }
}
