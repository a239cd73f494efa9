package io.queuescope.probe.internal.net;

import java.nio.ByteBuffer;
import java.util.concurrent.ThreadLocalRandom;

/**
 * What a ping socket does by itself and a raw one leaves to its user: the identifier, the checksum,
 * and picking our own replies from all the ICMP that the target sends. Buffers are big-endian.
 */
final class RawEchoes {
  static final int NOT_OURS = -1;

  private static final int CHECKSUM = 2;
  private static final int IDENTIFIER = 4;
  private static final int HEADER_BYTES = 8;

  private final boolean ipv6;
  private final short identifier = (short) ThreadLocalRandom.current().nextInt();

  RawEchoes(boolean ipv6) {
    this.ipv6 = ipv6;
  }

  /** Completes an echo request. Over IPv6 the kernel adds the checksum. */
  void seal(ByteBuffer buffer, int start, int length) {
    buffer.putShort(start + CHECKSUM, (short) 0).putShort(start + IDENTIFIER, identifier);
    if (!ipv6) {
      buffer.putShort(start + CHECKSUM, (short) checksum(buffer, start, length));
    }
  }

  /** How many bytes precede the echo reply in what was read, or {@link #NOT_OURS}. */
  int replyOffset(ByteBuffer buffer, int start, int length) {
    int offset = ipv6 || length == 0 ? 0 : 4 * (buffer.get(start) & 0x0F);
    boolean ours =
        carriesIdentifier(buffer, start + offset, length - offset)
            && buffer.get(start + offset) == (byte) (ipv6 ? 129 : 0)
            && (ipv6 || checksum(buffer, start + offset, length - offset) == 0);
    return ours ? offset : NOT_OURS;
  }

  boolean carriesIdentifier(ByteBuffer buffer, int start, int length) {
    return length >= HEADER_BYTES && buffer.getShort(start + IDENTIFIER) == identifier;
  }

  /** RFC 1071. */
  static int checksum(ByteBuffer buffer, int start, int length) {
    long sum = length % 2 == 0 ? 0 : (buffer.get(start + length - 1) & 0xFF) << 8;
    for (int at = start; at + 1 < start + length; at += 2) {
      sum += buffer.getChar(at);
    }
    while (sum > 0xFFFF) {
      sum = (sum & 0xFFFF) + (sum >> 16);
    }
    return (int) ~sum & 0xFFFF;
  }
}
