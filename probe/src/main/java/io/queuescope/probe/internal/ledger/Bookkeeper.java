package io.queuescope.probe.internal.ledger;

import io.queuescope.collector.Fate;
import io.queuescope.collector.OutcomeSink;
import io.queuescope.collector.PathEvent;
import io.queuescope.collector.ProbeOutcome;
import io.queuescope.collector.ProbeOutcome.Role;
import io.queuescope.probe.internal.ledger.SentProbe.State;
import io.queuescope.probe.stamp.LossDirection;

/** Turns the settled probes of a {@link Ledger} into outcomes, and says where each loss was. */
final class Bookkeeper {
  private final OutcomeSink sink;
  private final Ledger.Observer observer;
  private final ProbeLog log;
  private final LossDirection direction;
  private final ProbeOutcome outcome;

  /** The first entry after the current run of losses that is answered or starts a session. */
  private long runEnd;

  /** The far end's number in the last reply to the probe booked last, if that was answered. */
  private int previousFarSequence;

  private boolean previousAnswered;
  private boolean inOutage;
  private int socketDrops;
  private long socketDropsBefore;

  Bookkeeper(
      OutcomeSink sink,
      Ledger.Observer observer,
      ProbeOutcome outcome,
      ProbeLog log,
      LossDirection direction) {
    this.outcome = outcome;
    this.sink = sink;
    this.observer = observer;
    this.log = log;
    this.direction = direction;
    runEnd = log.head - 1;
  }

  /** Whether the last probe booked was lost with no reply after it. */
  boolean inOutage() {
    return inOutage;
  }

  /** Takes replies that our own socket dropped, which explain as many losses among those sent. */
  void onSocketDrops(int count) {
    long due = 0;
    for (long number = log.head; number < log.next; number++) {
      due += log.at(number).replies;
    }
    socketDrops = (int) Math.min(due, (long) socketDrops + count);
    socketDropsBefore = log.next;
  }

  /**
   * Hands over a probe, its further replies and its chaser.
   *
   * @param answeredLater whether a later probe has been answered
   */
  void book(long number, SentProbe probe, boolean answeredLater) {
    if (number >= socketDropsBefore) {
      socketDrops = 0;
    }
    boolean answered = probe.state() == State.ANSWERED;
    if (answered) {
      inOutage = false;
      bookAnswered(number, probe);
      direction.received(previousFarSequence);
    } else if (probe.wasSent()) {
      inOutage = !answeredLater;
      bookLost(number, probe);
    } else if (probe.startsSession()) {
      direction.forget();
      if (probe.state() == State.NEW_PATH) {
        sink.onEvent(PathEvent.PATH_CHANGED, probe.sendNs);
      }
    }
    previousAnswered = answered || (previousAnswered && probe.state() == State.SKIPPED);
    if (probe.chaser != null) {
      bookChaser(probe.chaser);
    }
  }

  private void bookAnswered(long number, SentProbe probe) {
    ReplyTrain train = probe.train;
    if (train == null) {
      previousFarSequence = probe.farSequence;
      received(probe, probe.replySendNs, probe.replyArrivalNs, 0, Role.PROBE);
      return;
    }
    int first = firstOf(train, number, probe.replies);
    previousFarSequence = first + probe.replies - 1;
    for (int i = 0; i < probe.replies; i++) {
      Role role = i == 0 ? Role.PROBE : Role.EXTRA_REPLY;
      if (train.has(first + i)) {
        received(probe, train.farSendNs(first + i), train.arrivalNs(first + i), i, role);
      } else {
        lost(probe, orLocal(Fate.LOST_REVERSE), i, role);
      }
    }
  }

  /**
   * The far end's number for a train's first reply, which may be among the lost. The replies to the
   * probes on either side tell; without them it is the tail that is missing, as in a full queue.
   */
  private int firstOf(ReplyTrain train, long number, int replies) {
    if (previousAnswered && train.mayStartAt(previousFarSequence + 1)) {
      return previousFarSequence + 1;
    }
    SentProbe after = log.find(number + 1);
    if (after != null
        && after.state() == State.ANSWERED
        && train.mayStartAt(after.farSequence - replies)) {
      return after.farSequence - replies;
    }
    return train.lowest();
  }

  private void bookLost(long number, SentProbe probe) {
    Fate fate = directionOfLoss(number, probe);
    if (probe.state() == State.IN_FLIGHT) {
      probe.become(State.LOST);
    }
    lost(probe, fate == Fate.LOST_FORWARD ? fate : orLocal(fate), 0, Role.PROBE);
    for (int i = 1; i < probe.replies && fate == Fate.LOST_REVERSE; i++) {
      lost(probe, orLocal(fate), i, Role.EXTRA_REPLY);
    }
  }

  private Fate directionOfLoss(long number, SentProbe probe) {
    int remaining = 1;
    int extraReplies = probe.replies - 1;
    if (!inOutage && runEnd <= number) {
      for (runEnd = number + 1; !endsRun(log.at(runEnd)); runEnd++) {
        remaining += log.at(runEnd).wasSent() ? 1 : 0;
        extraReplies += log.at(runEnd).replies - 1;
      }
    }
    return inOutage || log.at(runEnd).startsSession()
        ? direction.lostWithoutLaterReply()
        : direction.lost(remaining, extraReplies, probe.replies > 1, log.at(runEnd).farSequence);
  }

  private static boolean endsRun(SentProbe probe) {
    return probe.state() == State.ANSWERED || probe.startsSession();
  }

  private Fate orLocal(Fate fate) {
    if (socketDrops == 0) {
      return fate;
    }
    socketDrops--;
    return Fate.LOST_LOCAL;
  }

  /** Its session sends too seldom for the next reply to tell the direction of a loss in time. */
  private void bookChaser(SentProbe chaser) {
    if (chaser.state() == State.ANSWERED) {
      received(chaser, chaser.replySendNs, chaser.replyArrivalNs, 0, Role.CHASER);
    } else {
      chaser.become(State.LOST);
      lost(chaser, Fate.LOST_UNKNOWN, 0, Role.CHASER);
    }
  }

  private void received(SentProbe probe, long leftNs, long returnedNs, int place, Role role) {
    if (!probe.describe(outcome, leftNs, returnedNs) && role != Role.EXTRA_REPLY) {
      sink.onEvent(PathEvent.BAD_TIMESTAMP, probe.sendNs);
    }
    handOver(probe, place, role);
  }

  private void lost(SentProbe probe, Fate fate, int place, Role role) {
    probe.describe(outcome, fate);
    handOver(probe, place, role);
  }

  private void handOver(SentProbe probe, int place, Role role) {
    sink.onOutcome(outcome.atTrainPosition(probe.trainPosition + place).inRole(role));
    observer.onBooked(outcome);
  }
}
