package io.queuescope.probe.passive.internal;

import static io.queuescope.collector.ProbeOutcome.NO_TIME;

import io.queuescope.probe.capture.internal.Packet;
import java.util.ArrayDeque;
import java.util.Deque;
import org.jspecify.annotations.Nullable;

/**
 * A session's chasers: single probes from a second port, each sent right behind a train to see
 * whether it can overtake. They belong to the session's path, though they look like one of their
 * own.
 */
final class Chasers {
  /** A chaser leaves this soon after its train's T1, and so much later for each packet of that. */
  private static final long SOONEST_OTHER_NS = 200_000;

  private static final long SENDING_A_PACKET_NS = 40_000;
  private static final long LATEST_NS = 20_000_000;
  private static final int MOST_WAITING = 256;

  private final Deque<Sighting> waiting = new ArrayDeque<>(2);
  private long trainSendNs = NO_TIME;
  private long trainSeenNs;
  private int trainPackets;

  /** Whether the latest request is of a train, or asks for one. */
  private boolean train;

  /** Takes each of the session's own requests. Returns whether a chaser might follow it. */
  boolean onOwnRequest(StampFields fields, long seenNs) {
    boolean follower = fields.sendNs == trainSendNs;
    trainPackets = follower ? trainPackets + 1 : 1;
    trainSendNs = fields.sendNs;
    trainSeenNs = seenNs;
    train = fields.sendNs != NO_TIME && (follower || fields.repliesAsked > 1);
    return train;
  }

  /** Whether a request from another port left right behind the latest train. */
  boolean isRightBehind(StampFields fields, long seenNs) {
    long afterNs = fields.sendNs - trainSendNs;
    return train
        && fields.sendNs != NO_TIME
        && afterNs >= 0
        && (afterNs <= SOONEST_OTHER_NS + trainPackets * SENDING_A_PACKET_NS
            || Math.abs(seenNs - trainSeenNs) <= SOONEST_OTHER_NS);
  }

  /** Whether it is the first request since a train, and no later than a busy sender may be. */
  boolean isSoonAfter(StampFields fields) {
    return train && fields.sendNs >= trainSendNs && fields.sendNs - trainSendNs <= LATEST_NS;
  }

  void onRequest(StampFields fields, Packet packet) {
    if (waiting.size() < MOST_WAITING) {
      Sighting chaser = new Sighting().reset(packet.timeNs, fields.sendNs, packet.datagramBytes);
      chaser.requestNs = packet.timeNs;
      chaser.tag = fields.sequence;
      waiting.addLast(chaser);
    }
  }

  void onReply(StampFields fields, Packet packet) {
    for (Sighting chaser : waiting) {
      if (chaser.tag == fields.sequence && !chaser.answered()) {
        chaser.answer(fields, packet);
      }
    }
  }

  /** Takes the first chaser, if it was sent before {@code sendNs} on the sender's clock. */
  @Nullable Sighting takeSentBefore(long sendNs) {
    return waiting.isEmpty() || waiting.getFirst().stamp >= sendNs ? null : waiting.removeFirst();
  }
}
