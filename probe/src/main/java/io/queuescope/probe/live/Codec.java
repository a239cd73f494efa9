package io.queuescope.probe.live;

import java.nio.ByteBuffer;

/** How one session of a protocol writes its probes and reads their replies. */
interface Codec {
  /** What a datagram turned out to be. */
  enum Reading {
    REPLY,
    MALFORMED,
    NOT_AUTHENTIC
  }

  /**
   * Writes packet {@code index} of a volley into that place of the transport's outbox.
   *
   * @return the send time as written, in units of 2^-32 s, which the reply must quote
   */
  long write(Volley volley, int index, int sequence, long nowNs);

  /** Fills {@code reply} if the datagram is one. */
  Reading read(ByteBuffer buffer, int start, int length, long nowNs, Reply reply);
}
