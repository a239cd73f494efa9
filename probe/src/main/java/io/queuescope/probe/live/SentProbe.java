package io.queuescope.probe.live;

import static io.queuescope.collector.ProbeOutcome.NO_TIME;

import io.queuescope.collector.Fate;
import io.queuescope.collector.ProbeOutcome;

/** What is known about one sequence number of a path. The {@link Ledger} reuses instances. */
final class SentProbe {
  /** The last three stand for numbers that were never sent. */
  enum State {
    IN_FLIGHT,
    ANSWERED,
    LOST,
    ANSWERED_LATE,
    SKIPPED,
    NEW_SOCKET,
    NEW_PATH
  }

  State state = State.SKIPPED;
  int sizeBytes;
  int trainPosition;

  /** The send time as written in the packet, which its reply must quote. */
  long writtenStamp;

  long sendNs;
  boolean sendTimeExact;
  long arrivalNs;
  long replySendNs;
  long replyArrivalNs;
  int reflectorSequence;
  boolean followUpPromised;

  boolean wasSent() {
    return state != State.SKIPPED && !startsSession();
  }

  boolean startsSession() {
    return state == State.NEW_SOCKET || state == State.NEW_PATH;
  }

  /** Takes a better time for the reply's departure, if it is a possible one. */
  void followUp(long leftNs) {
    if (leftNs != NO_TIME && replySendNs != NO_TIME && leftNs >= replySendNs && possible(leftNs)) {
      replySendNs = leftNs;
    }
  }

  /**
   * Describes an answered probe, without the reflector's times if they cannot be true.
   *
   * @return whether all four times were usable
   */
  boolean describe(ProbeOutcome outcome) {
    outcome.reset(sendNs, sizeBytes, Fate.RECEIVED).atTrainPosition(trainPosition);
    if (replyArrivalNs == NO_TIME || replyArrivalNs < sendNs) {
      return false;
    }
    if (replySendNs == NO_TIME || !possible(replySendNs)) {
      outcome.repliedAt(NO_TIME, replyArrivalNs);
      return false;
    }
    outcome.arrivedAt(arrivalNs).repliedAt(replySendNs, replyArrivalNs);
    return true;
  }

  /** The reflector holds a probe for no less than nothing and no longer than the round trip. */
  private boolean possible(long leftNs) {
    return arrivalNs != NO_TIME
        && replyArrivalNs != NO_TIME
        && leftNs >= arrivalNs
        && leftNs - arrivalNs <= replyArrivalNs - sendNs;
  }
}
