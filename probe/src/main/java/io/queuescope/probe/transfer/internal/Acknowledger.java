package io.queuescope.probe.transfer.internal;

import static io.queuescope.probe.transfer.internal.Segment.NO_DELAY;

import io.queuescope.probe.capture.internal.Packet;
import io.queuescope.probe.transfer.internal.Segment.Sight;
import io.queuescope.probe.transfer.internal.Segment.State;
import org.jspecify.annotations.Nullable;

/**
 * Settles a connection's segments by its acknowledgements and SACKs (RFC 2018), and picks the one
 * segment, if any, whose arrival each acknowledgement times.
 */
final class Acknowledger {
  /** Half of the shortest timer in common use for delayed acknowledgements, Linux's 40 ms. */
  private static final long TIMER_SUSPECTED_NS = 20_000_000;

  /** An answer in less than this share of the least time cannot be to the retransmission. */
  private static final double TOO_SOON_SHARE = 0.75;

  private final Outstanding outstanding;
  private long leastNs = NO_DELAY;
  private long latestNs = NO_DELAY;

  // Of the acknowledgement in hand: what it is the first to cover.
  private int covered;
  private boolean ambiguous;
  private @Nullable Segment last;

  Acknowledger(Outstanding outstanding) {
    this.outstanding = outstanding;
  }

  /** The least time from a packet to its acknowledgement, or {@code NO_DELAY}. */
  long leastNs() {
    return leastNs;
  }

  void onHandshake(long delayNs) {
    if (delayNs >= 0) {
      leastNs = delayNs;
      latestNs = delayNs;
    }
  }

  void onAck(TcpHeader ack) {
    startCounting();
    while (outstanding.size() > 0 && outstanding.get(0).end - ack.acknowledgement <= 0) {
      Segment segment = outstanding.removeFirst();
      ambiguous |= segment.acknowledgedNs != 0;
      if (segment.acknowledgedNs == 0) {
        deliver(segment, ack, covered == 0);
      }
    }
    if (ack.sackBlocks == 0) {
      timeIfEndsAt(ack.acknowledgement, ack, covered == 1);
    }
    for (int block = 0; block < ack.sackBlocks; block++) {
      onSack(ack, ack.sackEdges[2 * block], ack.sackEdges[2 * block + 1], block == 0);
    }
  }

  /** The first block holds the segment that set the acknowledgement off, and is never delayed. */
  private void onSack(TcpHeader ack, int left, int right, boolean first) {
    startCounting();
    int index = outstanding.nextUnacknowledged(outstanding.indexFrom(left));
    while (index < outstanding.size() && outstanding.get(index).end - right <= 0) {
      deliver(outstanding.get(index), ack, false);
      index = outstanding.nextUnacknowledged(index);
    }
    if (first) {
      timeIfEndsAt(right, ack, false);
    }
  }

  private void startCounting() {
    covered = 0;
    ambiguous = false;
    last = null;
  }

  private void deliver(Segment segment, TcpHeader ack, boolean echoed) {
    segment.settle(State.DELIVERED);
    segment.acknowledgedNs = Math.max(1, ack.timeNs);
    segment.marked = ack.has(Packet.ECE) && !ack.has(Packet.SYN);
    Segment original = segment.original;
    if (original != null) {
      // The echo is of the first segment covered, so an older one is the original's (RFC 3522).
      segment.needless =
          ack.timeNs - segment.seenNs < TOO_SOON_SHARE * leastNs
              || (echoed
                  && ack.stamped
                  && ack.echoedStamp == original.stamp
                  && original.stamp != segment.stamp);
      original.settle(segment.needless ? State.DELIVERED : State.LOST);
      segment.original = null;
    }
    // Karn's rule: nothing says which sending an acknowledgement answers.
    ambiguous |= segment.resent || segment.sight == Sight.OVERTAKEN;
    covered++;
    last = segment;
  }

  private void timeIfEndsAt(int edge, TcpHeader ack, boolean alone) {
    Segment segment = last;
    if (segment == null || ambiguous || segment.end != edge || !segment.passedTheCapture()) {
      return;
    }
    long delayNs = ack.timeNs - segment.seenNs;
    if (delayNs < 0 || (alone && mayHaveWaited(segment, delayNs))) {
      return;
    }
    segment.acknowledgedAtOnce = true;
    latestNs = delayNs;
    leastNs = leastNs == NO_DELAY ? delayNs : Math.min(leastNs, delayNs);
  }

  /** A receiver holds a lone segment's acknowledgement until a second segment or its timer. */
  private boolean mayHaveWaited(Segment segment, long delayNs) {
    boolean followed =
        outstanding.size() > 0
            && outstanding.get(0).seenNs - segment.seenNs < TIMER_SUSPECTED_NS / 2;
    return !followed && latestNs != NO_DELAY && delayNs > latestNs + TIMER_SUSPECTED_NS;
  }
}
