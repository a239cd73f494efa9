package io.queuescope.probe.transfer.internal;

import java.util.ArrayDeque;
import java.util.Deque;

/**
 * Some of the acknowledgements that have passed the capture and are on their way to the sender.
 * Data that echoes one's timestamp (RFC 7323) times the way there and back. And the window that the
 * sender obeys is that of the latest one that can have reached it, not of the latest one seen.
 */
final class AckTrail {
  /** Enough to follow a queue and a window to 3 %. */
  private static final int ACKS_PER_ROUND_TRIP = 32;

  private static final int MOST_ACKS = 2 * ACKS_PER_ROUND_TRIP;

  private record Ack(long timeNs, int stamp, int number, int window) {}

  /** What the sender knew, as of {@link #catchUp}; the window is not yet scaled. */
  int knownNumber;

  int knownWindow = TcpHeader.NOT_STATED;

  private final Deque<Ack> unechoed = new ArrayDeque<>(2);
  private final Deque<Ack> underWay = new ArrayDeque<>(2);
  private int lastStamp;
  private long roundTripNs;

  /** Takes an acknowledgement, and the least time that data can take to answer it. */
  void add(TcpHeader header, long upstreamNs) {
    long spacingNs = Math.max(upstreamNs, roundTripNs) / ACKS_PER_ROUND_TRIP;
    // Only the first with each timestamp is certain to be the one that the first echo answers.
    if (header.stamped && header.stamp != lastStamp && hasRoom(unechoed, header, spacingNs)) {
      unechoed.addLast(ack(header));
    }
    lastStamp = header.stamp;
    if (upstreamNs < Legs.SAME_PLACE_NS) {
      underWay.clear();
      knownNumber = header.acknowledgement;
      knownWindow = header.window;
    } else if (hasRoom(underWay, header, upstreamNs / ACKS_PER_ROUND_TRIP)) {
      underWay.addLast(ack(header));
    }
  }

  /** The time since the acknowledgement that {@code data} is the first to echo, if it is kept. */
  long echoedAfterNs(TcpHeader data) {
    while (data.stamped
        && !unechoed.isEmpty()
        && unechoed.getFirst().stamp - data.echoedStamp <= 0) {
      Ack oldest = unechoed.removeFirst();
      if (oldest.stamp == data.echoedStamp && data.timeNs >= oldest.timeNs) {
        return data.timeNs - oldest.timeNs;
      }
    }
    return Segment.NO_DELAY;
  }

  /** Whether {@code data} left after the latest acknowledgement had reached its sender. */
  boolean echoesLatest(TcpHeader data) {
    return data.echoedStamp == lastStamp;
  }

  /** Takes an echo's time that was not lengthened by the sender having nothing to send. */
  void onRoundTrip(long upstreamNs) {
    roundTripNs = upstreamNs;
  }

  /** Takes the acknowledgements seen by {@code timeNs} as known to the sender. */
  void catchUp(long timeNs) {
    while (!underWay.isEmpty() && underWay.getFirst().timeNs <= timeNs) {
      Ack arrived = underWay.removeFirst();
      knownNumber = arrived.number;
      knownWindow = arrived.window;
    }
  }

  private static boolean hasRoom(Deque<Ack> acks, TcpHeader header, long spacingNs) {
    return acks.isEmpty()
        || (acks.size() < MOST_ACKS && header.timeNs - acks.getLast().timeNs >= spacingNs);
  }

  private static Ack ack(TcpHeader header) {
    return new Ack(header.timeNs, header.stamp, header.acknowledgement, header.window);
  }
}
