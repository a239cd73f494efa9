package io.queuescope.probe.passive.internal;

import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.PriorityQueue;

/**
 * Gives video frames the times at which they were sent. RTP's timestamp says when a frame is shown,
 * and an encoder with B-frames sends some ahead of their turn. But it sends at the pace of showing,
 * so the n-th frame sent gets the n-th lowest timestamp.
 */
final class FrameOrder {
  /** H.264 and H.265 allow no frame to be sent further ahead than this. */
  private static final int DEPTH = 16;

  /** A step of over two seconds of a video clock is that clock being set. */
  private static final long LONGEST_STEP_TICKS = 180_000;

  private record Frame(Sighting first, long number) {}

  private final Deque<Frame> unsettled = new ArrayDeque<>();
  private final PriorityQueue<Long> timestamps = new PriorityQueue<>();
  private final long[] recentTicks = new long[DEPTH];
  private long frames;

  /** The most frames that one has been sent ahead of. */
  private int furthestAhead;

  /** The numbers of the frames that follow gaps, in which whole frames may be missing. */
  private final Deque<Long> afterGaps = new ArrayDeque<>();

  FrameOrder() {
    Arrays.fill(recentTicks, Long.MIN_VALUE / 2);
  }

  /** Whether timestamps have gone back, so that they are no send times as they stand. */
  boolean reorders() {
    return furthestAhead > 0;
  }

  /**
   * Takes each packet of the stream's main type, and returns whether it starts a frame. If so, its
   * stamp is {@link Sighting#unordered} for now.
   */
  boolean onPacket(Sighting packet, boolean afterGap) {
    long latestTicks = recentTicks[Math.floorMod(frames - 1, DEPTH)];
    if (packet.stamp == latestTicks) {
      return false;
    }
    boolean restarts = Math.abs(packet.stamp - latestTicks) > LONGEST_STEP_TICKS;
    if (restarts) {
      settleAll();
      Arrays.fill(recentTicks, Long.MIN_VALUE / 2);
    }
    for (int back = 1; back <= DEPTH; back++) {
      long earlierTicks = recentTicks[Math.floorMod(frames - back, DEPTH)];
      if (earlierTicks == packet.stamp) {
        return false;
      }
      furthestAhead = earlierTicks > packet.stamp ? Math.max(furthestAhead, back) : furthestAhead;
    }
    if (afterGap) {
      afterGaps.addLast(frames);
    }
    recentTicks[(int) (frames % DEPTH)] = packet.stamp;
    packet.unordered = true;
    unsettled.addLast(new Frame(packet, frames++));
    timestamps.add(packet.stamp);
    if (unsettled.size() > DEPTH) {
      settleFirst();
    }
    return true;
  }

  /** Gives {@code packet} its stamp now, by the frames so far. */
  void settle(Sighting packet) {
    while (packet.unordered) {
      settleFirst();
    }
  }

  void settleAll() {
    while (!unsettled.isEmpty()) {
      settleFirst();
    }
  }

  private void settleFirst() {
    Frame frame = unsettled.removeFirst();
    frame.first.stamp = timestamps.remove();
    frame.first.unordered = false;
    while (!afterGaps.isEmpty() && afterGaps.getFirst() < frame.number - furthestAhead) {
      afterGaps.removeFirst();
    }
    // A missing frame shifts the order of those around it.
    if (reorders()
        && !afterGaps.isEmpty()
        && afterGaps.getFirst() <= frame.number + furthestAhead) {
      frame.first.punctual = false;
    }
  }
}
