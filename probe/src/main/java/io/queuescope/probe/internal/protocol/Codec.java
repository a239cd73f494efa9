package io.queuescope.probe.internal.protocol;

import java.nio.ByteBuffer;

/** How one session of a protocol writes its probes and reads their replies. */
public interface Codec {
  /** Where a hop probe has its 16-bit token: within the eight bytes that most routers quote. */
  int TOKEN_AT = 6;

  /** What a datagram turned out to be. */
  enum Reading {
    REPLY,
    /** The target answered a hop probe, whose token is the reply's number. */
    HOP_PROBE,
    MALFORMED,
    NOT_AUTHENTIC
  }

  /**
   * Writes packet {@code index} of a volley into that place of the transport's outbox.
   *
   * @param askDscp has the packet ask whether it arrives with this DSCP, unless negative
   * @return the send time as written, in units of 2^-32 s, which the reply must quote
   */
  long write(Volley volley, int index, int sequence, int askDscp, long nowNs);

  /**
   * Writes a probe for a router to answer into the outbox's first place, and returns its length.
   */
  int writeHopProbe(int token);

  /** What it writes before a packet's payload. */
  default int headerBytes() {
    return 0;
  }

  /** Fills {@code reply} if the datagram is one. */
  Reading read(ByteBuffer buffer, int start, int length, long nowNs, Reply reply);
}
