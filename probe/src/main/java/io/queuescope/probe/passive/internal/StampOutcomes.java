package io.queuescope.probe.passive.internal;

import static io.queuescope.collector.ProbeOutcome.NO_TIME;

import io.queuescope.collector.Fate;
import io.queuescope.collector.PathEvent;
import io.queuescope.collector.ProbeOutcome;
import io.queuescope.collector.ProbeOutcome.Role;
import io.queuescope.probe.passive.internal.ProbeStream.Urgency;
import io.queuescope.probe.stamp.LossDirection;
import org.jspecify.annotations.Nullable;

/** Turns a STAMP session's sightings into outcomes, as its vantage has them read. */
final class StampOutcomes {
  /** How long a lost probe waits past its timeout for the reply that tells which way it went. */
  private static final long DIRECTION_WAIT_NS = 10_000_000_000L;

  private final StampSession session;
  private final SightingRing ring;
  private final Watch watch;
  private final VantageChoice choice;
  private final LossDirection direction = new LossDirection();
  private final TrainShape trains = new TrainShape();

  /** The highest number answered; meaningful once {@link #anyAnswered}. */
  private int highestAnswered;

  private boolean anyAnswered;

  /** Sightings from the first on that are known to be unanswered, and to be unseen. */
  private int unansweredRun;

  private int unseenRun;

  /** The replies beyond one each that the unanswered run asked for. */
  private int extraRepliesInRun;

  /** The reflector's number that the next reply has if none is lost. */
  private int nextReflectorSequence;

  /** T1 and the number of the latest probe that was first to have its T1. */
  private long headStamp = NO_TIME;

  private int headSequence;
  private boolean trainsShareStamps;
  private long lastSendNs;
  private boolean gapsFilled;

  StampOutcomes(StampSession session, VantageChoice choice) {
    this.session = session;
    ring = session.ring;
    watch = session.watch;
    this.choice = choice;
  }

  void onArrival() {
    unseenRun = 0;
  }

  void onReply(Sighting probe, StampFields fields) {
    direction.onReply(fields.sequence, fields.reflectorSequence);
    if (anyAnswered && fields.sequence - highestAnswered < 0) {
      probe.reordered = true;
      unansweredRun = 0;
      unseenRun = 0;
    } else {
      highestAnswered = fields.sequence;
      anyAnswered = true;
    }
  }

  /** A duplicated request uses up one of the reflector's numbers, which is then no return loss. */
  void onRepeatedReply(StampFields fields) {
    direction.onReply(fields.sequence, fields.reflectorSequence);
  }

  void onLateReply() {
    session.emit(PathEvent.LATE, lastSendNs);
  }

  /** Settles all that is open, before the numbers start again from {@code sequence}. */
  void restart(long nowNs, int sequence) {
    release(nowNs, Urgency.ENDED);
    ring.restartAt(sequence);
    anyAnswered = false;
    if (sequence == 0) {
      direction.startSession();
    } else {
      direction.forget();
    }
  }

  void release(long nowNs, Urgency urgency) {
    Vantage vantage = choice.decide(nowNs, urgency.over());
    while (ring.size() > 0) {
      if (vantage != null && settled(vantage, nowNs, urgency)) {
        passOn(vantage);
      } else if (urgency == Urgency.ENDED) {
        leaveOpen();
      } else {
        return;
      }
    }
    if (urgency == Urgency.ENDED && vantage != null) {
      passOnChasers(Long.MAX_VALUE, vantage, nowNs);
    }
    if (urgency == Urgency.ENDED) {
      choice.onEnd();
    }
  }

  /** Frees a place in a ring that cannot grow. */
  void evictFirst(long nowNs) {
    Vantage vantage = choice.decide(nowNs, !session.recognised());
    if (vantage != null && settled(vantage, nowNs, Urgency.ENDED)) {
      passOn(vantage);
    } else {
      watch.crowdedOut += vantage == null ? 0 : 1;
      leaveOpen();
    }
  }

  @Nullable String note() {
    if (choice.neverDecided()) {
      return "only requests were captured, as they left the sender: either nothing answered or the"
          + " capture lacks the replies, so none counts as lost";
    }
    return gapsFilled
        ? "probes lost before the place of capture were given send times and sizes from their"
            + " neighbours; a capture at the sender is more precise"
        : null;
  }

  private boolean settled(Vantage vantage, long nowNs, Urgency urgency) {
    Sighting probe = ring.get(0);
    if (probe.seenNs >= watch.barrierNs && urgency != Urgency.ENDED) {
      return false;
    }
    if (arrived(probe, vantage)) {
      boolean incomplete =
          probe == session.awaitingFollowUp || (probe.awaitsReplies() && !laterAnswered());
      return urgency != Urgency.PATIENT
          || vantage.requestsHaveArrived()
          || !incomplete
          || nowNs - probe.seenNs >= watch.timeoutNs;
    }
    long overdueNs = nowNs - probe.seenNs - watch.timeoutNs;
    boolean overtaken = laterAnswered() || (!probe.seen() && !vantage.repliesOnly());
    return switch (urgency) {
      case PATIENT -> overdueNs >= (overtaken ? 0 : DIRECTION_WAIT_NS);
      case DUE -> overdueNs >= 0;
      case LAST_STEPS, ENDED -> overdueNs >= 0 || overtaken;
    };
  }

  private static boolean arrived(Sighting probe, Vantage vantage) {
    return probe.answered() || (probe.requested() && vantage.requestsHaveArrived());
  }

  private void passOn(Vantage vantage) {
    Sighting probe = ring.get(0);
    boolean arrived = arrived(probe, vantage);
    // At the sender a number without a trace was never sent, or the capture missed it.
    if (vantage != Vantage.SENDER || probe.seen()) {
      if (vantage != Vantage.SENDER) {
        followTrains(probe);
      }
      passOnChasers(probe.stamp, vantage, Long.MAX_VALUE);
      lastSendNs = sendNs(probe, vantage);
      choice.onSend(lastSendNs);
      emitWithReplies(probe, arrived ? Fate.RECEIVED : lost(probe, vantage), vantage);
      session.emitIrregularities(probe, lastSendNs);
    }
    if (probe.answered()) {
      nextReflectorSequence = firstReply(probe) + replies(probe);
      direction.received(nextReflectorSequence - 1);
    }
    removeFirst(arrived);
  }

  /**
   * A probe that asked for a train of replies has an outcome for each, where they were captured.
   */
  private void emitWithReplies(Sighting probe, Fate fate, Vantage vantage) {
    int position = trainPosition(probe);
    boolean reflected = fate == Fate.RECEIVED || fate == Fate.LOST_REVERSE;
    int replies = reflected && vantage.seesRoundTrips() ? replies(probe) : 1;
    int first = firstReply(probe);
    for (int place = 0; place < replies; place++) {
      Fate own = fate;
      if (replies > 1 && fate == Fate.RECEIVED && !probe.select(first + place)) {
        own = watch.droppedAround(probe.seenNs) ? Fate.LOST_LOCAL : Fate.LOST_REVERSE;
      }
      ProbeOutcome outcome =
          describe(probe, own, vantage).inRole(place == 0 ? Role.PROBE : Role.EXTRA_REPLY);
      session.emit(outcome.atTrainPosition(replies > 1 ? place : position));
    }
  }

  /** Those sent before {@code stamp}. One that is unanswered by {@code nowNs} may be in flight. */
  private void passOnChasers(long stamp, Vantage vantage, long nowNs) {
    for (Sighting chaser; (chaser = session.chasers.takeSentBefore(stamp)) != null; ) {
      lastSendNs = sendNs(chaser, vantage);
      boolean arrived = arrived(chaser, vantage);
      if (arrived || nowNs - chaser.seenNs >= watch.timeoutNs) {
        ProbeOutcome outcome =
            describe(chaser, arrived ? Fate.RECEIVED : Fate.LOST_UNKNOWN, vantage);
        session.emit(outcome.inRole(Role.CHASER).atTrainPosition(0));
      } else {
        session.emit(PathEvent.SENT, lastSendNs);
      }
    }
  }

  private ProbeOutcome describe(Sighting probe, Fate fate, Vantage vantage) {
    ProbeOutcome outcome = watch.outcome.reset(lastSendNs, probe.sizeBytes, fate);
    if (fate == Fate.RECEIVED) {
      addTimes(outcome, probe, vantage);
    }
    return probe.replySizeBytes > 0 ? outcome.withReplySize(probe.replySizeBytes) : outcome;
  }

  /** Our sender gives all of a train one T1. For other senders the collector goes by the gaps. */
  private int trainPosition(Sighting probe) {
    if (probe.stamp != NO_TIME && probe.stamp == headStamp) {
      trainsShareStamps = true;
      return ring.first() - headSequence;
    }
    if (!probe.seen()) {
      return ProbeOutcome.POSITION_UNKNOWN;
    }
    headStamp = probe.stamp;
    headSequence = ring.first();
    return trainsShareStamps ? 0 : ProbeOutcome.POSITION_UNKNOWN;
  }

  private static int replies(Sighting probe) {
    return probe.train == null ? probe.repliesAsked : probe.train.length(probe.repliesAsked);
  }

  private int firstReply(Sighting probe) {
    return probe.train == null
        ? probe.reflectorSequence
        : probe.train.first(nextReflectorSequence, replies(probe));
  }

  /** Counts the first probe as sent and no more, so that it shows as in flight. */
  private void leaveOpen() {
    if (ring.get(0).seen()) {
      session.emit(PathEvent.SENT, ring.get(0).seenNs);
    }
    direction.forget();
    removeFirst(false);
  }

  private void removeFirst(boolean arrived) {
    if (session.awaitingFollowUp == ring.get(0)) {
      session.awaitingFollowUp = null;
    }
    ring.removeFirst(arrived);
    unansweredRun = Math.max(0, unansweredRun - 1);
    unseenRun = Math.max(0, unseenRun - 1);
  }

  private void followTrains(Sighting probe) {
    if (probe.stamp == NO_TIME) {
      return;
    }
    if (probe.seen()) {
      trains.onSeen(probe);
      return;
    }
    while (unseenRun < ring.size() && !ring.get(unseenRun).seen()) {
      unseenRun++;
    }
    trains.complete(ring, unseenRun);
    gapsFilled = true;
  }

  private long sendNs(Sighting probe, Vantage vantage) {
    if (vantage == Vantage.SENDER && probe.requested()) {
      return probe.requestNs;
    }
    if (probe.stamp == NO_TIME) {
      return probe.seenNs - choice.lagNs();
    }
    return probe.stamp + (vantage == Vantage.SENDER ? choice.lagNs() : 0);
  }

  private void addTimes(ProbeOutcome outcome, Sighting probe, Vantage vantage) {
    boolean roundTrip = vantage.seesRoundTrips();
    if (!probe.requested() && !vantage.repliesOnly()) {
      // The capture missed the request: the probe arrived, but its times are not comparable.
      return;
    }
    if (probe.stamp == NO_TIME && vantage != Vantage.SENDER) {
      session.emit(PathEvent.BAD_TIMESTAMP, lastSendNs);
    } else if (vantage.requestsHaveArrived()) {
      outcome.arrivedAt(probe.requestNs);
    } else if (probe.arrivalNs == NO_TIME
        || (roundTrip && probe.replySendNs - probe.arrivalNs > probe.replyNs - lastSendNs)) {
      session.emit(PathEvent.BAD_TIMESTAMP, lastSendNs);
    } else {
      outcome.arrivedAt(probe.arrivalNs);
      if (roundTrip) {
        outcome.repliedAt(probe.replySendNs, probe.replyNs);
      }
    }
  }

  private Fate lost(Sighting probe, Vantage vantage) {
    Fate fate;
    if (!probe.seen() && !vantage.repliesOnly()) {
      fate = Fate.LOST_FORWARD;
    } else if (laterAnswered()) {
      extraRepliesInRun = unansweredRun == 0 ? 0 : extraRepliesInRun;
      while (!ring.get(unansweredRun).answered()) {
        extraRepliesInRun += ring.get(unansweredRun++).repliesAsked - 1;
      }
      fate =
          direction.lost(
              unansweredRun,
              extraRepliesInRun,
              probe.repliesAsked > 1,
              ring.get(unansweredRun).reflectorSequence);
    } else {
      fate = direction.lostWithoutLaterReply();
    }
    return watch.droppedAround(probe.seenNs) ? Fate.LOST_LOCAL : fate;
  }

  private boolean laterAnswered() {
    return anyAnswered && highestAnswered - ring.first() > 0;
  }
}
