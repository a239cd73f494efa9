package io.queuescope.probe.transfer.internal;

/**
 * The payload of a connection's full segments on the wire. With offload a capture shows frames of
 * many segments, which the card splits or has joined.
 */
final class SegmentSize {
  private static final int USUAL_MTU_BYTES = 1500;
  private static final int JUMBO_MTU_BYTES = 9000;

  /** Every host takes segments of 536 bytes (RFC 9293 3.7.1); options may use some of that. */
  private static final int LEAST_FULL_BYTES = 496;

  /** Tunnels and PPPoE take up to about this much from the usual MTU. */
  private static final int MOST_TUNNEL_BYTES = 300;

  private int agreedMss = Integer.MAX_VALUE;
  private int longestSingleBytes;
  private int fullBytes = LEAST_FULL_BYTES;

  /** Takes either end's offer: the smaller holds. */
  void offer(int mss) {
    agreedMss = mss == TcpHeader.NOT_STATED ? agreedMss : Math.min(agreedMss, mss);
  }

  /** As far as the data so far shows. */
  int fullBytes() {
    return fullBytes;
  }

  /** Takes a frame, and returns the payload of each of its segments but the last. */
  int of(TcpHeader frame) {
    int pieceBytes = Math.max(LEAST_FULL_BYTES, mostBytes(frame));
    if (frame.payloadBytes <= pieceBytes) {
      longestSingleBytes = Math.max(longestSingleBytes, frame.payloadBytes);
      fullBytes = Math.max(fullBytes, frame.payloadBytes);
      return pieceBytes;
    }
    // A smaller MTU on the way shows in frames that are whole multiples of a shorter segment.
    boolean narrower =
        longestSingleBytes > pieceBytes - MOST_TUNNEL_BYTES
            && frame.payloadBytes % longestSingleBytes == 0;
    fullBytes = narrower ? longestSingleBytes : pieceBytes;
    return fullBytes;
  }

  /** For a capture that holds only {@code ack}'s direction. */
  int guessFrom(TcpHeader ack) {
    return Math.max(
        LEAST_FULL_BYTES,
        Math.min(agreedMss, USUAL_MTU_BYTES - ack.ipAndTcpBytes + ack.optionBytes)
            - (ack.stamped ? 12 : 0));
  }

  private int mostBytes(TcpHeader frame) {
    if (agreedMss != Integer.MAX_VALUE) {
      return agreedMss - frame.optionBytes;
    }
    // Amazon's networks have one byte more.
    int jumboBytes = JUMBO_MTU_BYTES - frame.ipAndTcpBytes;
    for (int bytes = jumboBytes; bytes <= jumboBytes + 1; bytes++) {
      if (frame.payloadBytes % bytes == 0 || longestSingleBytes == bytes) {
        return bytes;
      }
    }
    return USUAL_MTU_BYTES - frame.ipAndTcpBytes;
  }
}
