package io.queuescope.probe.transfer.internal;

import org.jspecify.annotations.Nullable;

/** One sending of one segment. A retransmission is another segment with the same numbers. */
final class Segment {
  /** Stands for a delay that was not measured. */
  static final long NO_DELAY = -1;

  enum State {
    OPEN,
    DELIVERED,
    LOST,
    /** Its time ran out, and nothing showed what became of it. */
    UNKNOWN
  }

  /** How the capture knows of it. */
  enum Sight {
    /** It passed the capture at {@code seenNs}. */
    SEEN,
    /** Likewise, but as an earlier part of an offloaded frame, so that the time is not its own. */
    IN_FRAME,
    /** A later segment showed that it is missing. */
    SKIPPED,
    /** It was skipped, and came after all. */
    OVERTAKEN,
    /** The capture lacks this direction, and holds only the acknowledgement. */
    INFERRED
  }

  final int start;
  final int end;

  /** As a link carries it. */
  final int sizeBytes;

  final long seenNs;
  Sight sight;
  State state = State.OPEN;

  /** Of the packet that showed it. These tell in which order two packets left their sender. */
  int stamp;

  int identification;

  /** Whether it is shorter than its sender's longest, which then had no more to send. */
  boolean partial;

  /** Whether it filled the receiver's window, or had waited for that to open. */
  boolean windowed;

  /** Whether its acknowledgement told of a router's congestion mark (RFC 3168). */
  boolean marked;

  /** Whether it repeats data, and whether that data had arrived already. */
  boolean resent;

  boolean needless;

  /** Whether it has been sent again. */
  boolean repeated;

  /** When it was acknowledged; 0 until then. */
  long acknowledgedNs;

  /** Whether its own arrival set off that acknowledgement, which no timer held back. */
  boolean acknowledgedAtOnce;

  /** From an acknowledgement passing the capture to this segment, which that released. */
  long upstreamNs = NO_DELAY;

  /** The sending that this one repeats, while it is not known whether that was lost. */
  @Nullable Segment original;

  /** What tracks it, until it is passed on. */
  @Nullable Outstanding owner;

  /** For {@link Outstanding}: how many places on the next that may be open lies. */
  int skip = 1;

  Segment(int start, int end, int sizeBytes, long seenNs, Sight sight) {
    this.start = start;
    this.end = end;
    this.sizeBytes = sizeBytes;
    this.seenNs = seenNs;
    this.sight = sight;
  }

  boolean open() {
    return state == State.OPEN;
  }

  boolean passedTheCapture() {
    return sight != Sight.SKIPPED && sight != Sight.INFERRED;
  }

  /** Gives it its fate, unless it has one. */
  void settle(State fate) {
    if (open()) {
      state = fate;
    }
  }
}
