package io.queuescope.probe.internal.protocol;

import io.queuescope.probe.internal.net.Transport;
import io.queuescope.probe.stamp.StampTime;
import java.nio.ByteBuffer;

/**
 * ICMP echoes (RFC 792, RFC 4443 4). The header's number is too short for a fast path, so the data
 * starts with the whole number and the send time. The socket fills in identifier and checksum.
 */
public final class EchoCodec implements Codec {
  public static final int HEADER_BYTES = 8;

  /** The number and the send time. */
  static final int SMALLEST_BYTES = Integer.BYTES + Long.BYTES;

  private final Transport transport;
  private final boolean ipv6;

  public EchoCodec(Transport transport, boolean ipv6) {
    this.transport = transport;
    this.ipv6 = ipv6;
  }

  @Override
  public int headerBytes() {
    return HEADER_BYTES;
  }

  @Override
  public long write(Volley volley, int index, int sequence, int askDscp, long nowNs) {
    int start = index * Transport.LARGEST_PROBE_BYTES;
    long stamp = StampTime.toNtp(transport.clock().toWall(nowNs));
    writeHeader(start, sequence)
        .putInt(start + HEADER_BYTES, sequence)
        .putLong(start + HEADER_BYTES + Integer.BYTES, stamp);
    return stamp;
  }

  @Override
  public int writeHopProbe(int token) {
    writeHeader(0, token).putLong(HEADER_BYTES, 0);
    return HEADER_BYTES + Long.BYTES;
  }

  private ByteBuffer writeHeader(int start, int sequence) {
    return transport.outbox().putLong(start, (ipv6 ? 128L : 8L) << 56 | (sequence & 0xFFFF));
  }

  @Override
  public Reading read(ByteBuffer buffer, int start, int length, long nowNs, Reply reply) {
    if (length == HEADER_BYTES + Long.BYTES) {
      reply.sequence = buffer.getChar(start + TOKEN_AT);
      return Reading.HOP_PROBE;
    }
    if (length < HEADER_BYTES + SMALLEST_BYTES) {
      return Reading.MALFORMED;
    }
    reply.sequence = buffer.getInt(start + HEADER_BYTES);
    reply.quotedStamp = buffer.getLong(start + HEADER_BYTES + Integer.BYTES);
    reply.bytes = length - HEADER_BYTES;
    return Reading.REPLY;
  }
}
