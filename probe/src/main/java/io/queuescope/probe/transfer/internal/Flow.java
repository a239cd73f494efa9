package io.queuescope.probe.transfer.internal;

import static io.queuescope.probe.transfer.internal.Segment.NO_DELAY;

import io.queuescope.probe.capture.internal.Packet;
import io.queuescope.probe.capture.internal.StreamKey;
import io.queuescope.probe.transfer.internal.Segment.Sight;
import io.queuescope.probe.transfer.internal.Segment.State;
import org.jspecify.annotations.Nullable;

/** One direction of a connection: makes segments of its packets, and hands them to its transfer. */
final class Flow {
  /** A number further from the last than any window reaches belongs to another connection. */
  private static final int FURTHEST_STEP_BYTES = 1 << 28;

  /** Fewer acknowledgements than this may just be ahead of the first data in the file. */
  private static final int ACKS_TO_MISS_THE_DATA = 4;

  /** The count of repeated acknowledgements at which a sender retransmits (RFC 5681 3.2). */
  private static final int REPEATS_FOR_A_LOSS = 3;

  /** Where the round trip is not known, a gap filled sooner than this is reordering. */
  private static final long USUAL_REORDERING_NS = 3_000_000;

  /** Identifications further apart than this were not counted up by one sender. */
  private static final int NEAR_IDENTIFICATIONS = 1024;

  final SegmentSize size = new SegmentSize();
  final ReceiveWindow window = new ReceiveWindow();
  int offeredScale = TcpHeader.NOT_STATED;
  boolean declinesScaling;

  private final StreamKey ends;
  private final boolean reversed;
  private final Transfers transfers;
  private final Outstanding outstanding;
  private final Acknowledger acknowledger;
  private @Nullable AckTrail trail;
  private @Nullable Transfer transfer;

  private boolean started;
  private boolean synSeen;
  private int initialSequence;

  /** When the SYN passed, until it is answered; 0 if it was repeated, which spoils the timing. */
  private long synNs;

  /** The number after the highest that was sent, and the highest that was acknowledged. */
  private int next;

  private int acknowledged;
  private int acks;
  private int repeatedAcks;
  private boolean sentData;

  /** Whether the latest new data was a full segment, so that the sender had more. */
  private boolean backlogged;

  Flow(StreamKey ends, boolean reversed, Transfers transfers) {
    this.ends = ends;
    this.reversed = reversed;
    this.transfers = transfers;
    outstanding = new Outstanding(transfers.budget);
    acknowledger = new Acknowledger(outstanding);
  }

  boolean startedOtherThanAt(int sequence) {
    return started && !(synSeen && sequence == initialSequence);
  }

  void onSyn(TcpHeader syn) {
    synNs = synSeen ? 0 : syn.timeNs;
    synSeen = true;
    initialSequence = syn.sequence;
    size.offer(syn.mss);
    offeredScale = syn.windowScale;
    declinesScaling = syn.windowScale == TcpHeader.NOT_STATED && syn.optionsWhole;
  }

  /** Takes any packet of this direction. */
  void onSent(TcpHeader header, Flow reverse) {
    int start = header.sequence + (header.has(Packet.SYN) ? 1 : 0);
    int end = start + header.payloadBytes;
    if (!started || Math.abs((long) (start - next)) > FURTHEST_STEP_BYTES) {
      abandon();
      started = true;
      next = start;
    }
    boolean keepAlive = header.payloadBytes == 1 && end == next && acknowledged == next;
    if (header.payloadBytes == 0 || keepAlive) {
      return;
    }
    Transfer path = transfer(reverse);
    path.legs.onData(header.ttl);
    sentData = true;
    int pieceBytes = size.of(header);
    if (start - next > 0) {
      append(path, header, start, size.fullBytes(), Sight.SKIPPED);
    } else if (start - next < 0) {
      onOldData(path, header, start, end - next > 0 ? next : end);
    }
    if (end - next > 0) {
      onNewData(path, header, end, pieceBytes, reverse);
    }
    path.release(header.timeNs);
  }

  /** Takes a packet of the other direction that acknowledges this one. */
  void onAck(TcpHeader header, Flow reverse) {
    boolean answersSyn = synNs != 0 && header.acknowledgement - initialSequence > 0;
    if (answersSyn) {
      acknowledger.onHandshake(header.timeNs - synNs);
      synNs = 0;
    }
    outstanding.answered = true;
    int advance = acks == 0 ? 0 : header.acknowledgement - acknowledged;
    acks = Math.min(acks + 1, ACKS_TO_MISS_THE_DATA);
    if (advance < 0 && advance > -FURTHEST_STEP_BYTES) {
      return;
    }
    if (!started && acks == ACKS_TO_MISS_THE_DATA) {
      inferData(header, advance, reverse);
    }
    acknowledged = header.acknowledgement;
    if (!sentData) {
      return;
    }
    Transfer path = transfer(reverse);
    acknowledger.onAck(header);
    path.legs.onAck(header.ttl, acknowledger.leastNs());
    // A SYN's window is never scaled.
    if (!header.has(Packet.SYN)) {
      window.onAck(header.window, size.fullBytes());
      trail().add(header, path.legs.leastUpstreamNs());
    }
    path.release(header.timeNs);
  }

  /** Gives up on the segments that are open, since no acknowledgement will come. */
  void abandon() {
    while (outstanding.size() > 0) {
      outstanding.removeFirst().settle(outstanding.answered ? State.UNKNOWN : State.DELIVERED);
    }
  }

  private void onNewData(Transfer path, TcpHeader header, int end, int pieceBytes, Flow reverse) {
    AckTrail acks = trail();
    long upstreamNs = acks.echoedAfterNs(header);
    boolean first = synSeen && next == initialSequence + 1;
    // A sender with nothing in flight may have waited for its program, however full its last
    // segment.
    boolean mayHaveIdled =
        next == acknowledged
            && acks.echoesLatest(header)
            && upstreamNs > path.legs.leastUpstreamNs() + Legs.SAME_PLACE_NS;
    if (upstreamNs != NO_DELAY && backlogged && !mayHaveIdled) {
      acks.onRoundTrip(upstreamNs);
      path.legs.onEcho(upstreamNs);
    } else {
      upstreamNs = first ? reverse.acknowledger.leastNs() : NO_DELAY;
    }
    acks.catchUp(header.timeNs - path.legs.leastUpstreamNs());
    Segment last = append(path, header, end, pieceBytes, Sight.SEEN);
    last.upstreamNs = upstreamNs;
    last.windowed = window.filledBy(end - acks.knownNumber, acks.knownWindow, size.fullBytes());
    last.partial = last.end - last.start < size.fullBytes();
    backlogged = !last.partial;
  }

  /** Makes segments up to {@code end}, and returns the last. */
  private Segment append(Transfer path, TcpHeader header, int end, int pieceBytes, Sight sight) {
    int pieces = (end - next + pieceBytes - 1) / pieceBytes;
    int sizeOfLump = end - next + pieces * header.overheadBytes;
    boolean split = pieces == 1 || transfers.budget.allows(pieces);
    Segment segment;
    do {
      int bytes = split ? Math.min(pieceBytes, end - next) : end - next;
      segment =
          new Segment(
              next,
              next + bytes,
              split ? bytes + header.overheadBytes : sizeOfLump,
              header.timeNs,
              sight == Sight.SEEN && next + bytes != end ? Sight.IN_FRAME : sight);
      next += bytes;
      identify(segment, header);
      if (sight == Sight.INFERRED) {
        segment.state = State.DELIVERED;
        segment.acknowledgedNs = header.timeNs;
      } else {
        outstanding.append(segment);
      }
      path.add(segment);
    } while (next != end);
    return segment;
  }

  /** Takes data below the highest so far: a retransmission, or what others overtook. */
  private void onOldData(Transfer path, TcpHeader header, int start, int end) {
    int from = outstanding.indexFrom(start);
    int index = from;
    for (; index < outstanding.size() && outstanding.get(index).start - end < 0; index++) {
      Segment earlier = outstanding.get(index);
      if (earlier.sight == Sight.SKIPPED && leftBefore(header, earlier, path.legs)) {
        earlier.sight = Sight.OVERTAKEN;
      } else if (!isCopy(header, earlier) && (index == from || transfers.budget.allows(1))) {
        path.add(resend(index, header));
      }
    }
    // A part of a lump is left out, so that the share of lumps lost is that of segments.
    boolean withinLump = from > 0 && outstanding.get(from - 1).end - start > 0;
    if (index == from && !withinLump) {
      Segment untracked =
          new Segment(start, end, end - start + header.overheadBytes, header.timeNs, Sight.SEEN);
      untracked.resent = true;
      untracked.needless = outstanding.answered && end - acknowledged <= 0;
      untracked.state = State.DELIVERED;
      path.add(untracked);
    }
  }

  private Segment resend(int index, TcpHeader header) {
    Segment earlier = outstanding.get(index);
    Segment again =
        new Segment(earlier.start, earlier.end, earlier.sizeBytes, header.timeNs, Sight.SEEN);
    identify(again, header);
    again.resent = true;
    if (earlier.acknowledgedNs != 0) {
      again.needless = true;
      again.state = State.DELIVERED;
      return again;
    }
    if (earlier.original != null) {
      earlier.original.settle(State.LOST);
      earlier.original = null;
    }
    earlier.repeated = true;
    if (earlier.sight == Sight.SKIPPED) {
      earlier.settle(State.LOST);
    } else {
      again.original = earlier;
    }
    outstanding.replace(index, again);
    return again;
  }

  /** Whether a packet that fills a gap was sent before the one that showed the gap. */
  private static boolean leftBefore(TcpHeader filling, Segment gap, Legs legs) {
    if (filling.stamped && filling.stamp != gap.stamp) {
      return filling.stamp - gap.stamp < 0;
    }
    int later = (short) (filling.identification - gap.identification);
    if (later != 0 && Math.abs(later) < NEAR_IDENTIFICATIONS) {
      return later < 0;
    }
    return filling.timeNs - gap.seenNs < Math.max(USUAL_REORDERING_NS, legs.leastUpstreamNs() / 2);
  }

  private static boolean isCopy(TcpHeader header, Segment earlier) {
    return header.identification != 0 && header.identification == earlier.identification;
  }

  private static void identify(Segment segment, TcpHeader header) {
    segment.stamp = header.stamp;
    segment.identification = header.identification;
  }

  /** With only the acknowledgements in the capture, their steps are the data. */
  private void inferData(TcpHeader ack, int advance, Flow reverse) {
    int pieceBytes = size.guessFrom(ack);
    if (advance > 0 && advance < FURTHEST_STEP_BYTES) {
      Transfer path = transfer(reverse);
      path.legs.onAck(ack.ttl, NO_DELAY);
      next = acknowledged;
      Segment last = append(path, ack, ack.acknowledgement, pieceBytes, Sight.INFERRED);
      // The step after a loss covers what had arrived long before.
      last.acknowledgedAtOnce = repeatedAcks == 0;
      last.partial = advance < pieceBytes;
      repeatedAcks = 0;
      path.release(ack.timeNs);
    } else if (advance == 0
        && ack.payloadBytes == 0
        && transfer != null
        && ++repeatedAcks == REPEATS_FOR_A_LOSS) {
      Segment lost = new Segment(0, 0, pieceBytes + ack.overheadBytes, ack.timeNs, Sight.INFERRED);
      lost.state = State.LOST;
      transfer(reverse).add(lost);
    }
  }

  private AckTrail trail() {
    if (trail == null) {
      trail = new AckTrail();
    }
    return trail;
  }

  private Transfer transfer(Flow reverse) {
    if (transfer == null || transfer.closed()) {
      transfer = transfers.between(ends, reversed);
      transfer.legs.onConnection(synSeen);
    }
    // What the other direction takes to be acknowledged is the way to this one's sender and back.
    transfer.legs.onUpstream(reverse.acknowledger.leastNs());
    return transfer;
  }
}
