package io.queuescope.probe.transfer.internal;

/** What all the transfers of a capture may hold and do together, so that both stay bounded. */
final class Budget {
  /** Half a second of 10 Gbit/s, in about 35 MB. */
  static final int MOST_SEGMENTS = 400_000;

  /** Segments are also made from offloaded frames and from gaps, which may claim any length. */
  private static final long MADE_AT_START = 1_000_000;

  private static final int MADE_PER_PACKET = 2;

  /** Segments waiting to be passed on, and segments that connections track. Most are both. */
  int waiting;

  int tracked;

  /** Frames and gaps that were taken as one segment each. */
  long lumps;

  private long mayMake = MADE_AT_START;

  void onPacket() {
    mayMake += MADE_PER_PACKET;
  }

  /** Whether one packet may become that many segments. */
  boolean allows(int segments) {
    boolean allowed = segments <= Math.min(mayMake, MOST_SEGMENTS / 8);
    mayMake -= allowed ? segments : 0;
    lumps += allowed ? 0 : 1;
    return allowed;
  }

  boolean holdsTooMany() {
    return waiting >= MOST_SEGMENTS;
  }

  boolean tracksTooMany() {
    return tracked >= MOST_SEGMENTS;
  }
}
