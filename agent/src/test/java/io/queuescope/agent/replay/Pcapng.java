package io.queuescope.agent.replay;

import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;

/** Writes a pcapng file block by block. */
final class Pcapng {
  private final ByteArrayOutputStream file = new ByteArrayOutputStream();
  private ByteOrder order = ByteOrder.BIG_ENDIAN;

  Pcapng section(ByteOrder next) {
    order = next;
    return block(
        0x0A0D0D0A,
        body(16).putInt(0x1A2B3C4D).putShort((short) 1).putShort((short) 0).putLong(-1));
  }

  Pcapng device(int linkType, int resolution, long offsetSeconds) {
    ByteBuffer body = body(32).putShort((short) linkType).putShort((short) 0).putInt(0);
    body.putShort((short) 9).putShort((short) 1).put((byte) resolution).put(new byte[3]);
    return block(1, body.putShort((short) 14).putShort((short) 8).putLong(offsetSeconds));
  }

  Pcapng packet(int device, long ticks, byte[] bytes, int wireBytes, long dropsBefore) {
    int padded = (bytes.length + 3) / 4 * 4;
    ByteBuffer body =
        body(36 + padded).putInt(device).putInt((int) (ticks >>> 32)).putInt((int) ticks);
    body.putInt(bytes.length).putInt(wireBytes).put(bytes).position(20 + padded);
    return block(6, body.putShort((short) 4).putShort((short) 8).putLong(dropsBefore));
  }

  Pcapng obsoletePacket(int ticks, byte[] bytes, int dropsBefore) {
    ByteBuffer body = body(20 + (bytes.length + 3) / 4 * 4);
    body.putShort((short) 0).putShort((short) dropsBefore).putInt(0).putInt(ticks);
    return block(2, body.putInt(bytes.length).putInt(bytes.length).put(bytes));
  }

  Pcapng untimedPacket(byte[] bytes) {
    return block(3, body(4 + (bytes.length + 3) / 4 * 4).putInt(bytes.length).put(bytes));
  }

  Pcapng statistics(long drops) {
    return block(
        5, body(24).putInt(0).putLong(0).putShort((short) 5).putShort((short) 8).putLong(drops));
  }

  Pcapng unknownBlock(int bytes) {
    return block(0xBAD, body(bytes));
  }

  byte[] bytes() {
    return file.toByteArray();
  }

  private ByteBuffer body(int bytes) {
    return ByteBuffer.allocate(bytes).order(order);
  }

  private Pcapng block(int type, ByteBuffer body) {
    int length = 12 + body.capacity();
    file.writeBytes(
        body(length).putInt(type).putInt(length).put(body.array()).putInt(length).array());
    return this;
  }
}
