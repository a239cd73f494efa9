package io.queuescope.probe.internal.ledger;

import static io.queuescope.collector.ProbeOutcome.NO_TIME;

import io.queuescope.collector.Fate;
import io.queuescope.collector.ProbeOutcome;
import io.queuescope.probe.internal.protocol.Reply;
import org.jspecify.annotations.Nullable;

/** What is known about one sequence number of a path. The {@link Ledger} reuses instances. */
public final class SentProbe {
  /** How far a reply's copy of the send time may be off: 2 ms, for peers that round it. */
  private static final long QUOTE_TOLERANCE = 1L << 23;

  /** The last three stand for numbers that were never sent. */
  public enum State {
    IN_FLIGHT,
    ANSWERED,
    LOST,
    ANSWERED_LATE,
    SKIPPED,
    NEW_SOCKET,
    NEW_PATH
  }

  private static final State[] STATES = State.values();

  /** A number, since every reference that is stored makes work for the next garbage collection. */
  private byte stateOrdinal;

  public int sizeBytes;

  /** What the link adds to a payload. */
  public int headerBytes;

  public int trainPosition;

  /** The size of a reply as asked for, and then as seen. */
  public int replySizeBytes;

  /** How many replies are due. */
  public int replies = 1;

  /** How many replies it asked for; 0 if it left the far end to mirror it. */
  public int repliesAsked;

  /** The send time as written in the packet, which its reply must quote. */
  public long writtenStamp;

  public long sendNs;
  boolean sendTimeExact;
  public boolean timed;
  public long arrivalNs;
  public long replySendNs;
  public long replyArrivalNs;

  /** Of several replies, the lowest so far. */
  int farSequence;

  boolean followUpPromised;

  /** Until it is booked, the replies of one that asked for several. */
  @Nullable ReplyTrain train;

  /** Until it is booked, the probe that followed it from a second port. */
  @Nullable SentProbe chaser;

  SentProbe() {
    become(State.SKIPPED);
  }

  void reset(State newState, long nowNs) {
    become(newState);
    sendNs = nowNs;
    sendTimeExact = false;
    trainPosition = 0;
    replies = 1;
    if (train != null || chaser != null) {
      train = null;
      chaser = null;
    }
  }

  public State state() {
    return STATES[stateOrdinal];
  }

  @SuppressWarnings("EnumOrdinal") // Never stored outside this object.
  public void become(State state) {
    stateOrdinal = (byte) state.ordinal();
  }

  /** Takes the payloads of the probe and of each reply that is expected. */
  public void setSizes(int bytes, int replyBytes, int linkHeaderBytes) {
    headerBytes = linkHeaderBytes;
    sizeBytes = bytes + headerBytes;
    replySizeBytes = replyBytes + headerBytes;
  }

  boolean wasSent() {
    return state() != State.SKIPPED && !startsSession();
  }

  boolean startsSession() {
    return state() == State.NEW_SOCKET || state() == State.NEW_PATH;
  }

  public boolean isQuotedBy(Reply reply) {
    return wasSent() && Math.abs((double) (reply.quotedStamp - writtenStamp)) <= QUOTE_TOLERANCE;
  }

  /** Takes the kernel's send time. The earlier one bounds it, and exposes another packet's. */
  public void leftAt(long timeNs) {
    if (!sendTimeExact && timeNs >= sendNs) {
      sendNs = timeNs;
      sendTimeExact = true;
    }
  }

  public void answer(Reply reply, long arrivedNs) {
    become(State.ANSWERED);
    replySizeBytes = reply.bytes + headerBytes;
    timed = reply.timed;
    arrivalNs = reply.farArrivalNs;
    replySendNs = reply.farSendNs;
    replyArrivalNs = arrivedNs;
    farSequence = reply.farSequence;
    followUpPromised = reply.followsUp;
  }

  /** Takes a better time for a reply's departure, if it is a possible one. */
  void followUp(int sequence, long leftNs) {
    if (train != null) {
      if (improves(leftNs, train.farSendNs(sequence), train.arrivalNs(sequence))) {
        train.setFarSendNs(sequence, leftNs);
      }
    } else if (sequence == farSequence && improves(leftNs, replySendNs, replyArrivalNs)) {
      replySendNs = leftNs;
    }
  }

  ProbeOutcome describe(ProbeOutcome outcome, Fate fate) {
    return outcome
        .reset(sendNs, sizeBytes, fate)
        .atTrainPosition(trainPosition)
        .withReplySize(replySizeBytes);
  }

  /**
   * Describes it with a reply, without the far end's times if they cannot be true.
   *
   * @return whether all the times that the protocol has were usable
   */
  boolean describe(ProbeOutcome outcome, long leftNs, long returnedNs) {
    describe(outcome, Fate.RECEIVED);
    if (returnedNs == NO_TIME || returnedNs < sendNs) {
      return false;
    }
    if (leftNs == NO_TIME || !possible(leftNs, returnedNs)) {
      outcome.repliedAt(NO_TIME, returnedNs);
      return !timed;
    }
    outcome.arrivedAt(arrivalNs).repliedAt(leftNs, returnedNs);
    return true;
  }

  private boolean improves(long leftNs, long writtenNs, long returnedNs) {
    return leftNs != NO_TIME
        && writtenNs != NO_TIME
        && leftNs >= writtenNs
        && possible(leftNs, returnedNs);
  }

  /** The reflector holds a probe for no less than nothing and no longer than the round trip. */
  private boolean possible(long leftNs, long returnedNs) {
    return arrivalNs != NO_TIME
        && returnedNs != NO_TIME
        && leftNs >= arrivalNs
        && leftNs - arrivalNs <= returnedNs - sendNs;
  }
}
