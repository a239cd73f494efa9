package io.queuescope.probe.stamp;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;

/**
 * A reusable view of a STAMP (RFC 8762) or TWAMP-Light (RFC 5357) packet. It allocates nothing and
 * ignores the buffer's position and byte order. Nothing in a packet says whether it is a request or
 * a reply: check {@link #holdsRequest} or {@link #holdsReply} before reading that kind's fields.
 */
public final class StampPacket {
  public static final int DEFAULT_PORT = 862;

  /** The length without TLVs, in unauthenticated mode. */
  public static final int BASE_BYTES = 44;

  public static final int AUTHENTICATED_BASE_BYTES = 112;

  /** A TWAMP-Light reply without padding: it ends with the TTL. */
  public static final int TWAMP_REPLY_BYTES = 41;

  private static final Layout OPEN = new Layout(4, 16, 24, 28, 40, BASE_BYTES, 14, 38);
  private static final Layout AUTHENTICATED =
      new Layout(16, 32, 48, 64, 80, AUTHENTICATED_BASE_BYTES, 112, 112);

  /** An error estimate follows each send time, and the SSID follows the first of them. */
  private static final int ERROR_AFTER_TIME = 8;

  private static final int SSID_AFTER_TIME = 10;
  private static final int HEAD_END_AFTER_TIME = 12;

  private record Layout(
      int time,
      int receiveTime,
      int senderSequence,
      int senderTime,
      int ttl,
      int baseBytes,
      int shortestRequest,
      int shortestReply) {}

  private final Layout layout;
  private ByteBuffer buffer = ByteBuffer.allocate(0);
  private boolean swapped;
  private int start;
  private int length;

  public StampPacket(boolean authenticated) {
    layout = authenticated ? AUTHENTICATED : OPEN;
  }

  /** Points the view at the UDP payload that lies at {@code start} in {@code buffer}. */
  public StampPacket wrap(ByteBuffer buffer, int start, int length) {
    this.buffer = buffer;
    this.start = start;
    this.length = length;
    swapped = buffer.order() == ByteOrder.LITTLE_ENDIAN;
    return this;
  }

  public int length() {
    return length;
  }

  /** Where the TLVs start. */
  public int baseBytes() {
    return layout.baseBytes;
  }

  /** Whether it is long enough for a request: 14 bytes when unauthenticated. */
  public boolean holdsRequest() {
    return length >= layout.shortestRequest;
  }

  /** Whether it is long enough for a reply: 38 bytes when unauthenticated. */
  public boolean holdsReply() {
    return length >= layout.shortestReply;
  }

  /** The number given by whoever sent this packet: in a reply, the reflector's. It wraps. */
  public int sequence() {
    return intAt(0);
  }

  /** The raw send time: T1 in a request, T3 in a reply. See {@link StampTime#decode}. */
  public long timestamp() {
    return longAt(layout.time);
  }

  public int errorEstimate() {
    return shortAt(layout.time + ERROR_AFTER_TIME);
  }

  /** The session identifier of RFC 8972; 0 if absent, and noise from TWAMP-Light peers. */
  public int ssid() {
    int at = layout.time + SSID_AFTER_TIME;
    return length < at + Short.BYTES ? 0 : shortAt(at);
  }

  /** A reply's raw T2. */
  public long receiveTimestamp() {
    return longAt(layout.receiveTime);
  }

  /** The number of the request that a reply answers. */
  public int senderSequence() {
    return intAt(layout.senderSequence);
  }

  /** A reply's copy of the request's raw T1. */
  public long senderTimestamp() {
    return longAt(layout.senderTime);
  }

  /** The TTL with which a reply's request arrived; 0 if the reply does not say. */
  public int senderTtl() {
    return length > layout.ttl ? byteAt(layout.ttl) : 0;
  }

  /** A reply's T2 in nanoseconds since 1970, or {@code ProbeOutcome.NO_TIME}. */
  public long receiveTimeNs(long nearNs) {
    return StampTime.decode(receiveTimestamp(), errorEstimate(), nearNs);
  }

  /**
   * T1 of a request or T3 of a reply in nanoseconds since 1970, or {@code ProbeOutcome.NO_TIME}.
   */
  public long sendTimeNs(long nearNs) {
    return StampTime.decode(timestamp(), errorEstimate(), nearNs);
  }

  /** A reply's copy of T1 in nanoseconds since 1970, or {@code ProbeOutcome.NO_TIME}. */
  public long senderTimeNs(long nearNs) {
    return StampTime.decode(
        senderTimestamp(), shortAt(layout.senderTime + ERROR_AFTER_TIME), nearNs);
  }

  /** Whether the bytes that only a reply fills are zero, as a STAMP sender leaves them. */
  public boolean hasBlankReplyFields() {
    int end = Math.min(length, layout.ttl + 1);
    int at = layout.time + HEAD_END_AFTER_TIME;
    long bits = 0;
    for (; at + Long.BYTES <= end; at += Long.BYTES) {
      bits |= buffer.getLong(start + at);
    }
    for (; at < end; at++) {
      bits |= byteAt(at);
    }
    return bits == 0;
  }

  /** Writes a request's base, all but the send time. */
  public void writeRequest(int sequence, int errorEstimate, int ssid) {
    clear(0, Math.min(length, layout.baseBytes));
    putInt(0, sequence);
    putShort(layout.time + ERROR_AFTER_TIME, errorEstimate);
    putShort(layout.time + SSID_AFTER_TIME, ssid);
  }

  /**
   * Rewrites a request as its reply, all but the send time. What follows the base stays.
   *
   * @param replyBytes at least {@link #TWAMP_REPLY_BYTES}; the buffer must have the room
   */
  public void turnIntoReply(int replyBytes, int sequence, int errorEstimate, long t2Ns, int ttl) {
    int senderSequence = sequence();
    long senderTimestamp = timestamp();
    int senderError = errorEstimate();
    int ssid = ssid();
    length = replyBytes;
    writeRequest(sequence, errorEstimate, ssid);
    writeReceiveTime(t2Ns);
    putInt(layout.senderSequence, senderSequence);
    putLong(layout.senderTime, senderTimestamp);
    putShort(layout.senderTime + ERROR_AFTER_TIME, senderError);
    putByte(layout.ttl, ttl);
  }

  /** Gives a reply another number, to send it once more. */
  public void writeSequence(int sequence) {
    putInt(0, sequence);
  }

  public void writeReceiveTime(long epochNs) {
    putLong(layout.receiveTime, StampTime.toNtp(epochNs));
  }

  /** Sets the send time, which is written last so that it is as fresh as can be. */
  public void writeSendTime(long epochNs) {
    putLong(layout.time, StampTime.toNtp(epochNs));
  }

  int byteAt(int at) {
    return buffer.get(start + at) & 0xFF;
  }

  int shortAt(int at) {
    short value = buffer.getShort(start + at);
    return (swapped ? Short.reverseBytes(value) : value) & 0xFFFF;
  }

  int intAt(int at) {
    int value = buffer.getInt(start + at);
    return swapped ? Integer.reverseBytes(value) : value;
  }

  long longAt(int at) {
    long value = buffer.getLong(start + at);
    return swapped ? Long.reverseBytes(value) : value;
  }

  void copyOut(int at, byte[] target, int count) {
    buffer.get(start + at, target, 0, count);
  }

  void putByte(int at, int value) {
    buffer.put(start + at, (byte) value);
  }

  void putShort(int at, int value) {
    buffer.putShort(start + at, swapped ? Short.reverseBytes((short) value) : (short) value);
  }

  void putInt(int at, int value) {
    buffer.putInt(start + at, swapped ? Integer.reverseBytes(value) : value);
  }

  void putLong(int at, long value) {
    buffer.putLong(start + at, swapped ? Long.reverseBytes(value) : value);
  }

  void clear(int from, int to) {
    int at = from;
    for (; at + Long.BYTES <= to; at += Long.BYTES) {
      buffer.putLong(start + at, 0);
    }
    for (; at < to; at++) {
      putByte(at, 0);
    }
  }
}
