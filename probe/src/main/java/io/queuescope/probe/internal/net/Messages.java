package io.queuescope.probe.internal.net;

import io.queuescope.collector.ProbeOutcome;
import java.nio.ByteBuffer;

/**
 * An array of {@code struct mmsghdr} in native memory, each with its own name, payload and control
 * area. Offsets are those of 64-bit little-endian Linux.
 */
final class Messages {
  static final int ABSENT = -1;

  static final int HEADER_BYTES = 64;
  private static final int NAME_LENGTH = 8;
  static final int VECTOR = 16;
  static final int VECTOR_LENGTH = 24;
  static final int CONTROL = 32;
  static final int CONTROL_LENGTH = 40;
  private static final int RECEIVED_LENGTH = 56;

  static final int VECTOR_BYTES = 16;
  private static final int NAME_BYTES = 32;
  private static final int CONTROL_BYTES = 256;
  private static final int EXTRA_BYTES = VECTOR_BYTES + NAME_BYTES + CONTROL_BYTES;
  static final int CONTROL_HEADER_BYTES = 16;

  /** Names and control messages are read from here, at the offsets that the methods return. */
  final ByteBuffer memory;

  final ByteBuffer payloads;
  final int capacity;

  private final long address;
  private final long payloadAddress;
  private final int stride;
  private int used;

  /** Message {@code i} has the {@code stride} bytes from {@code i * stride} of the payloads. */
  Messages(int capacity, ByteBuffer payloads, int stride) {
    this.capacity = capacity;
    this.payloads = payloads;
    this.stride = stride;
    memory = Libc.memory(capacity * (HEADER_BYTES + EXTRA_BYTES));
    address = Libc.addressOf(memory);
    payloadAddress = Libc.addressOf(payloads);
    for (int i = 0; i < capacity; i++) {
      memory.putLong(i * HEADER_BYTES + VECTOR, address + vector(i));
      memory.putLong(i * HEADER_BYTES + VECTOR_LENGTH, 1);
      memory.putLong(i * HEADER_BYTES + CONTROL, address + control(i));
      memory.putLong(vector(i), payloadAddress(i));
    }
    used = capacity;
  }

  /** Messages to receive into. */
  static Messages inbox(int capacity, int stride, boolean withSenders) {
    Messages inbox = new Messages(capacity, ByteBuffer.allocateDirect(capacity * stride), stride);
    for (int i = 0; i < capacity; i++) {
      inbox.memory.putLong(i * HEADER_BYTES, withSenders ? inbox.address + inbox.name(i) : 0);
      inbox.setLength(i, stride);
    }
    return inbox;
  }

  /** Reads what is queued, up to the capacity. Returns the count, or -1 with errno set. */
  int receive(int fd, int flags) {
    for (int i = 0; i < used; i++) {
      memory.putInt(i * HEADER_BYTES + NAME_LENGTH, NAME_BYTES);
      memory.putLong(i * HEADER_BYTES + CONTROL_LENGTH, CONTROL_BYTES);
    }
    int count = Libc.recvmmsg(fd, address, capacity, flags, 0);
    used = Math.max(0, count);
    return count;
  }

  long headerAddress(int i) {
    return address + (long) i * HEADER_BYTES;
  }

  long payloadAddress(int i) {
    return payloadAddress + start(i);
  }

  int start(int i) {
    return i * stride;
  }

  int receivedLength(int i) {
    return memory.getInt(i * HEADER_BYTES + RECEIVED_LENGTH);
  }

  void setLength(int i, int length) {
    memory.putLong(vector(i) + Long.BYTES, length);
  }

  int name(int i) {
    return vector(i) + VECTOR_BYTES;
  }

  /** The offset of the data of a received control message, or {@link #ABSENT}. */
  int find(int i, int level, int type) {
    int end = control(i) + memory.getInt(i * HEADER_BYTES + CONTROL_LENGTH);
    for (int at = control(i); at + CONTROL_HEADER_BYTES <= end; at += aligned(memory.getInt(at))) {
      if (memory.getInt(at + 8) == level && memory.getInt(at + 12) == type) {
        return at + CONTROL_HEADER_BYTES;
      }
    }
    return ABSENT;
  }

  /** The kernel's timestamp of a message on the timeline, or {@code ProbeOutcome.NO_TIME}. */
  long timeNs(int i, HostClock clock, long notBeforeNs) {
    int at = find(i, Libc.SOL_SOCKET, Libc.SO_TIMESTAMPING);
    return at == ABSENT
        ? ProbeOutcome.NO_TIME
        : clock.fromWall(memory.getLong(at) * 1_000_000_000L + memory.getLong(at + 8), notBeforeNs);
  }

  /** Makes the first message the answer to message {@code i} of {@code inbox}, in its memory. */
  void answer(Messages inbox, int i, int length) {
    memory.putLong(0, inbox.address + inbox.name(i));
    memory.putInt(NAME_LENGTH, inbox.memory.getInt(i * HEADER_BYTES + NAME_LENGTH));
    memory.putLong(CONTROL_LENGTH, 0);
    memory.putLong(vector(0), inbox.payloadAddress(i));
    setLength(0, length);
  }

  /** Adds a control message to the first message, and returns the offset of its data. */
  int append(int level, int type, int dataBytes) {
    int filled = memory.getInt(CONTROL_LENGTH);
    int at = control(0) + filled;
    memory.putLong(at, (long) CONTROL_HEADER_BYTES + dataBytes);
    memory.putInt(at + 8, level).putInt(at + 12, type);
    memory.putInt(CONTROL_LENGTH, filled + aligned(CONTROL_HEADER_BYTES + dataBytes));
    return at + CONTROL_HEADER_BYTES;
  }

  private int vector(int i) {
    return capacity * HEADER_BYTES + i * EXTRA_BYTES;
  }

  private int control(int i) {
    return name(i) + NAME_BYTES;
  }

  private static int aligned(int bytes) {
    return (bytes + 7) & ~7;
  }
}
