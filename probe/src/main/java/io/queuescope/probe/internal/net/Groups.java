package io.queuescope.probe.internal.net;

import java.nio.ByteBuffer;

/**
 * The outbox's packets as messages that the kernel cuts apart (UDP_SEGMENT), which is faster than a
 * message for each. The kernel gives one send time for a message, so groups are small: their times
 * then still show how fast this host is. Offsets are those of 64-bit little-endian Linux.
 */
final class Groups {

  private static final int CONTROL_BYTES = 24;
  private static final int VECTORS = Transport.LONGEST_BURST * Messages.HEADER_BYTES;
  private static final int CONTROL = VECTORS + Transport.LONGEST_BURST * Messages.VECTOR_BYTES;

  private final ByteBuffer memory = Libc.memory(CONTROL + CONTROL_BYTES);
  private final long address = Libc.addressOf(memory);

  /** Which packets of a train share a message. The front's go alone, as in any other train. */
  record Layout(int packets, int groupPackets) {
    static Layout of(int packets, int packetBytes) {
      return new Layout(packets, Transport.groupPackets(packetBytes));
    }

    /** The first packet of a message; past the last message, the number of packets. */
    int first(int message) {
      int alone = Math.min(message, Transport.UNGROUPED_PACKETS);
      return Math.min(packets, alone + (message - alone) * groupPackets);
    }
  }

  Groups(Messages outbox) {
    for (int i = 0; i < Transport.LONGEST_BURST; i++) {
      memory.putLong(VECTORS + i * Messages.VECTOR_BYTES, outbox.payloadAddress(i));
    }
    memory.putLong(CONTROL, Messages.CONTROL_HEADER_BYTES + Short.BYTES);
    memory.putInt(CONTROL + 8, Libc.SOL_UDP).putInt(CONTROL + 12, Libc.UDP_SEGMENT);
  }

  /** Returns how many messages left, or -1 with errno set. */
  int send(int fd, Layout layout, int packetBytes) {
    memory.putShort(CONTROL + Messages.CONTROL_HEADER_BYTES, (short) packetBytes);
    for (int i = 0; i < layout.packets; i++) {
      memory.putLong(VECTORS + i * Messages.VECTOR_BYTES + Long.BYTES, packetBytes);
    }
    int messages = 0;
    for (; layout.first(messages) < layout.packets; messages++) {
      int first = layout.first(messages);
      int count = layout.first(messages + 1) - first;
      int header = messages * Messages.HEADER_BYTES;
      memory.putLong(
          header + Messages.VECTOR, address + VECTORS + (long) first * Messages.VECTOR_BYTES);
      memory.putLong(header + Messages.VECTOR_LENGTH, count);
      memory.putLong(header + Messages.CONTROL, address + CONTROL);
      memory.putLong(header + Messages.CONTROL_LENGTH, count > 1 ? CONTROL_BYTES : 0);
    }
    return Libc.sendmmsg(fd, address, messages, 0);
  }
}
