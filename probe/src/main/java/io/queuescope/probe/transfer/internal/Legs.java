package io.queuescope.probe.transfer.internal;

import static io.queuescope.probe.transfer.internal.Segment.NO_DELAY;

import io.queuescope.probe.capture.internal.Packet;

/**
 * The two parts into which the place of capture cuts a transfer's round trip. Downstream is from
 * data to its acknowledgement; upstream is from an acknowledgement to the data that it releases.
 * Their lengths and the TTLs show where that place is.
 */
final class Legs {
  /** A host answers within this time, and so does one on the same switch. */
  static final long SAME_PLACE_NS = 1_000_000;

  /** Echoes this rare are too few to show a queue. */
  private static final int MOST_PACKETS_PER_ECHO = 2000;

  enum Place {
    SENDER("sender"),
    RECEIVER("receiver"),
    BETWEEN("between the ends");

    final String text;

    Place(String text) {
      this.text = text;
    }
  }

  private long downstreamNs = NO_DELAY;
  private long upstreamNs = NO_DELAY;
  private long dataPackets;
  private long echoes;
  private boolean acks;
  private boolean dataRouted;
  private boolean acksRouted;
  private boolean anyConnection;
  private boolean seenFromStart;

  void onConnection(boolean withHandshake) {
    seenFromStart = anyConnection ? seenFromStart : withHandshake;
    anyConnection = true;
  }

  void onData(int ttl) {
    dataPackets++;
    dataRouted = Packet.routed(ttl);
  }

  void onAck(int ttl, long leastDownstreamNs) {
    acks = true;
    acksRouted = Packet.routed(ttl);
    downstreamNs = lesser(downstreamNs, leastDownstreamNs);
  }

  void onUpstream(long delayNs) {
    upstreamNs = lesser(upstreamNs, delayNs);
  }

  void onEcho(long delayNs) {
    echoes++;
    onUpstream(delayNs);
  }

  /** 0 where it is not known; likewise downstream. */
  long leastUpstreamNs() {
    return Math.max(0, upstreamNs);
  }

  long leastDownstreamNs() {
    return Math.max(0, downstreamNs);
  }

  /** The least round trip, that of handshakes included; 0 where it is not known. */
  long floorNs() {
    return leastUpstreamNs() + leastDownstreamNs();
  }

  boolean hasAcks() {
    return acks;
  }

  /** Whether the first connection's start was captured, so that its data had built no queue yet. */
  boolean seenFromStart() {
    return seenFromStart;
  }

  /** Whether a queue anywhere on the path would show in the round trips. */
  boolean showEveryQueue() {
    return downstreamNs != NO_DELAY
        && (place() == Place.SENDER || echoes * MOST_PACKETS_PER_ECHO > dataPackets);
  }

  Place place() {
    if (dataPackets == 0) {
      return acksRouted ? Place.BETWEEN : Place.RECEIVER;
    }
    if (!acks) {
      return dataRouted ? Place.BETWEEN : Place.SENDER;
    }
    boolean atSender = !dataRouted && upstreamNs < SAME_PLACE_NS;
    boolean atReceiver = !acksRouted && downstreamNs != NO_DELAY && downstreamNs < SAME_PLACE_NS;
    if (atReceiver && !(atSender && upstreamNs != NO_DELAY && upstreamNs <= downstreamNs)) {
      return Place.RECEIVER;
    }
    return atSender ? Place.SENDER : Place.BETWEEN;
  }

  String directions() {
    if (dataPackets == 0) {
      return "acknowledgements";
    }
    return acks ? "both" : "data";
  }

  private static long lesser(long one, long other) {
    return one == NO_DELAY || (other != NO_DELAY && other < one) ? other : one;
  }
}
