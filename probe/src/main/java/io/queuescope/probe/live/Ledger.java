package io.queuescope.probe.live;

import static io.queuescope.collector.ProbeOutcome.NO_TIME;

import io.queuescope.collector.Fate;
import io.queuescope.collector.OutcomeSink;
import io.queuescope.collector.PathEvent;
import io.queuescope.collector.ProbeOutcome;
import io.queuescope.probe.live.SentProbe.State;
import io.queuescope.probe.stamp.LossDirection;
import io.queuescope.probe.stamp.SenderTlvs;
import io.queuescope.probe.stamp.StampPacket;
import org.jspecify.annotations.Nullable;

/**
 * One path's books: matches replies to probes, and hands each probe's fate to the sink once, in
 * send order. Probes are numbered with a long, whose low half goes on the wire.
 */
final class Ledger {
  /** How far a reply's copy of the send time may be off: 2 ms, for peers that round it. */
  private static final long QUOTE_TOLERANCE = 1L << 23;

  private static final long FOLLOW_UP_WAIT_NS = 1_000_000_000L;

  /** A loss waits for the reply that tells its direction until this many more have timed out. */
  private static final int PATIENCE_PROBES = 4;

  private final OutcomeSink sink;
  private final long timeoutNs;
  private final long first;
  private final ProbeOutcome outcome = new ProbeOutcome();
  private final LossDirection direction = new LossDirection();

  /** Holds the unsettled probes, and behind them as much history as fits. */
  private SentProbe[] ring = new SentProbe[0];

  private long oldestKnown;
  private long head;
  private long next;
  private long sessionStart;
  private long highestAnswered;
  private long lastAnswered;

  /** The first entry after the current run of losses that is answered or starts a session. */
  private long runEnd;

  private boolean inOutage;
  private boolean skipWanted;
  private boolean skipSpent;
  private long skipped = Long.MIN_VALUE;
  private int socketDrops;
  private long socketDropsBefore;

  Ledger(OutcomeSink sink, long timeoutNs, int expectedInFlight, long first) {
    this.sink = sink;
    this.timeoutNs = timeoutNs;
    this.first = first;
    oldestKnown = sessionStart = head = next = first;
    highestAnswered = lastAnswered = runEnd = first - 1;
    resize(Integer.highestOneBit(Math.max(16, expectedInFlight)) * 2);
    direction.startSession();
  }

  /**
   * The number for the next probe. While nothing has been lost on the way out, a reflector that
   * counts looks like one that copies; the first loss is followed by a skipped number, which tells.
   */
  int nextSequence(long nowNs) {
    if (skipWanted) {
      skipWanted = false;
      append(State.SKIPPED, nowNs);
    }
    return (int) next;
  }

  /** Enters a probe that is about to be sent. */
  void add(long nowNs, long writtenStamp, int sizeBytes, int trainPosition) {
    SentProbe probe = append(State.IN_FLIGHT, nowNs);
    probe.writtenStamp = writtenStamp;
    probe.sizeBytes = sizeBytes;
    probe.trainPosition = trainPosition;
  }

  /** Takes back the last probes entered, which the host refused. */
  void retract(int count) {
    next -= count;
  }

  /** Marks that later probes use another socket, and perhaps take another path. */
  void startSession(boolean newPath, long nowNs) {
    sessionStart = next;
    append(newPath ? State.NEW_PATH : State.NEW_SOCKET, nowNs);
  }

  void onSent(int sequence, long timeNs) {
    SentProbe probe = find(numberOf(sequence));
    // The time noted before the call bounds the true one, and exposes a stamp of an earlier packet.
    if (probe != null && !probe.sendTimeExact && timeNs >= probe.sendNs) {
      probe.sendNs = timeNs;
      probe.sendTimeExact = true;
    }
  }

  /**
   * Books a reply, and returns whether it answers a probe of ours.
   *
   * @param arrivalNs {@link ProbeOutcome#NO_TIME} if unknown
   */
  boolean onReply(StampPacket reply, boolean hasFollowUp, long arrivalNs, long nowNs) {
    long number = numberOf(reply.senderSequence());
    SentProbe probe = find(number);
    if (probe == null && number >= first && number < oldestKnown) {
      sink.onEvent(PathEvent.LATE, nowNs);
      return true;
    }
    if (probe == null
        || !probe.wasSent()
        || Math.abs((double) (reply.senderTimestamp() - probe.writtenStamp)) > QUOTE_TOLERANCE) {
      sink.onEvent(PathEvent.STRAY, nowNs);
      return false;
    }
    if (probe.state == State.ANSWERED || probe.state == State.ANSWERED_LATE) {
      if (probe.state == State.ANSWERED && number >= Math.max(head, sessionStart)) {
        direction.onReply(reply.senderSequence(), reply.sequence());
      }
      sink.onEvent(PathEvent.DUPLICATE, nowNs);
    } else if (probe.state == State.LOST
        || (arrivalNs != NO_TIME && arrivalNs - probe.sendNs > timeoutNs)) {
      probe.state = State.ANSWERED_LATE;
      sink.onEvent(PathEvent.LATE, nowNs);
    } else {
      accept(number, probe, reply, hasFollowUp, arrivalNs, nowNs);
    }
    return true;
  }

  private void accept(
      long number,
      SentProbe probe,
      StampPacket reply,
      boolean followUp,
      long arrivalNs,
      long nowNs) {
    probe.state = State.ANSWERED;
    probe.arrivalNs = reply.receiveTimeNs(nowNs);
    probe.replySendNs = reply.sendTimeNs(nowNs);
    probe.replyArrivalNs = arrivalNs;
    probe.reflectorSequence = reply.sequence();
    probe.followUpPromised = followUp;
    if (number < sessionStart) {
      // Its order and its reflector's count cannot be compared with those of the new session.
      highestAnswered = Math.max(highestAnswered, number);
      return;
    }
    if (followUp && lastAnswered >= head) {
      SentProbe previous = at(lastAnswered);
      previous.followUp(SenderTlvs.followUpNs(reply, previous.reflectorSequence, nowNs));
    }
    lastAnswered = number;
    direction.onReply(reply.senderSequence(), reply.sequence());
    if (direction.counting()) {
      skipSpent = false;
    } else if (number > highestAnswered + 1 && !skipSpent) {
      skipWanted = skipSpent = true;
      skipped = next;
    }
    if (number < highestAnswered) {
      sink.onEvent(PathEvent.REORDERED, nowNs);
    } else {
      highestAnswered = number;
    }
  }

  /** Takes replies that our own socket dropped, which explain as many losses among those sent. */
  void onSocketDrops(int count, long nowNs) {
    socketDrops = (int) Math.min(next - head, (long) socketDrops + count);
    socketDropsBefore = next;
    for (int i = 0; i < count; i++) {
      sink.onEvent(PathEvent.SOCKET_DROP, nowNs);
    }
  }

  boolean settled() {
    return head == next;
  }

  /** Whether the oldest unsettled probe is past the timeout; if not, none can be booked as lost. */
  boolean mayBookLoss(long nowNs) {
    return head < next && expired(head, nowNs);
  }

  /**
   * Hands over the probes whose fate is final. All that arrived before now must have been read.
   *
   * @param last whether no more probes are leaving, so that it is no use waiting for their replies
   */
  void settle(long nowNs, boolean last) {
    while (head < next) {
      SentProbe probe = at(head);
      if (probe.state == State.ANSWERED) {
        boolean followUpDue = probe.followUpPromised && head == lastAnswered;
        if (followUpDue && !last && nowNs - probe.sendNs < FOLLOW_UP_WAIT_NS) {
          return;
        }
      } else if (probe.wasSent() && !(expired(head, nowNs) && (last || waitedEnough(nowNs)))) {
        return;
      }
      book(head++, probe);
    }
  }

  /** Hands over what is known at once. Probes that may yet be answered stay in flight for good. */
  void abandon(long nowNs) {
    for (settle(nowNs, true); head < next; settle(nowNs, true)) {
      head++;
      direction.forget();
    }
  }

  private boolean waitedEnough(long nowNs) {
    long witness = head + PATIENCE_PROBES;
    return highestAnswered > Math.max(head, skipped)
        || inOutage
        || (witness < next && expired(witness, nowNs));
  }

  private void book(long number, SentProbe probe) {
    if (probe.state == State.ANSWERED) {
      inOutage = false;
      direction.received(probe.reflectorSequence);
      if (!probe.describe(outcome)) {
        sink.onEvent(PathEvent.BAD_TIMESTAMP, probe.sendNs);
      }
      sink.onOutcome(outcome);
    } else if (probe.wasSent()) {
      Fate fate = fateOfLost(number);
      if (probe.state == State.IN_FLIGHT) {
        probe.state = State.LOST;
      }
      sink.onOutcome(
          outcome.reset(probe.sendNs, probe.sizeBytes, fate).atTrainPosition(probe.trainPosition));
    } else if (probe.startsSession()) {
      direction.forget();
      if (probe.state == State.NEW_PATH) {
        sink.onEvent(PathEvent.PATH_CHANGED, probe.sendNs);
      }
    }
  }

  private Fate fateOfLost(long number) {
    inOutage = highestAnswered < number;
    int remaining = 1;
    if (!inOutage && runEnd <= number) {
      for (runEnd = number + 1; !endsRun(at(runEnd)); runEnd++) {
        remaining += at(runEnd).wasSent() ? 1 : 0;
      }
    }
    Fate fate =
        inOutage || at(runEnd).startsSession()
            ? direction.lostWithoutLaterReply()
            : direction.lost(remaining, at(runEnd).reflectorSequence);
    if (number >= socketDropsBefore) {
      socketDrops = 0;
    }
    if (socketDrops > 0 && fate != Fate.LOST_FORWARD) {
      socketDrops--;
      return Fate.LOST_LOCAL;
    }
    return fate;
  }

  private static boolean endsRun(SentProbe probe) {
    return probe.state == State.ANSWERED || probe.startsSession();
  }

  private boolean expired(long number, long nowNs) {
    return nowNs - at(number).sendNs > timeoutNs;
  }

  private SentProbe append(State state, long nowNs) {
    // A quarter is kept for history, by which duplicates are told from late replies.
    if (next - head >= ring.length / 4 * 3L) {
      resize(2 * ring.length);
    }
    SentProbe probe = at(next++);
    oldestKnown = Math.max(oldestKnown, next - ring.length);
    probe.state = state;
    probe.sendNs = nowNs;
    probe.sendTimeExact = false;
    return probe;
  }

  private void resize(int capacity) {
    SentProbe[] larger = new SentProbe[capacity];
    for (long number = oldestKnown; number < oldestKnown + capacity; number++) {
      larger[(int) number & (capacity - 1)] = number < next ? at(number) : new SentProbe();
    }
    ring = larger;
  }

  /** The number nearest to the next one whose low half is {@code sequence}. */
  private long numberOf(int sequence) {
    int distance = sequence - (int) next;
    return next + distance;
  }

  private @Nullable SentProbe find(long number) {
    return number >= oldestKnown && number < next ? at(number) : null;
  }

  private SentProbe at(long number) {
    return ring[(int) number & (ring.length - 1)];
  }
}
