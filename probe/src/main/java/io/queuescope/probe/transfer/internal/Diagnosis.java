package io.queuescope.probe.transfer.internal;

import io.queuescope.collector.Discipline;
import io.queuescope.collector.Estimate;
import io.queuescope.collector.Finding;
import io.queuescope.collector.PathReport;
import io.queuescope.collector.Quantities;
import io.queuescope.collector.Remarks;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Decides from the evidence what limited a transfer, and what its link is like. */
final class Diagnosis {
  private static final double MOST_OF_THE_TIME = 0.5;

  /** A sender that pauses this much would have been done far sooner with more to send. */
  private static final double OFTEN_PAUSED = 0.2;

  private static final int FEWEST_ROUNDS_WITH_LOSS = 3;

  /** Senders that probe for room, as BBR does, touch the queue in at least this share of rounds. */
  private static final double OFTEN_AT_THE_QUEUE = 0.1;

  /** Loss explains a rate that is at least this share of what one connection gets under it. */
  private static final double NEAR_THE_LOSS_LIMIT = 0.25;

  /** From this loss on, timeouts hold a connection far below that. */
  private static final double LOSS_WITH_TIMEOUTS = 0.1;

  /** More than the 6 % by which a full link's rounds and gaps differ, with room to spare. */
  private static final double WELL_ABOVE = 1.2;

  private static final double NOTEWORTHY_MISSED_SHARE = 0.01;

  final Evidence evidence;
  final Activity activity;
  final Queue queue;

  /** Whether the data came at one rate, round after round. */
  final boolean steady;

  private final boolean pushedBack;
  private final @Nullable Estimate policerBps;

  private Diagnosis(Evidence evidence) {
    this.evidence = evidence;
    activity = new Activity(evidence);
    queue = new Queue(evidence);
    steady = Capacity.isSteady(activity.ratesBps(round -> true));
    pushedBack = queue.pushesBack();
    policerBps = Policing.rateBps(evidence, queue);
  }

  /** Takes the count of earlier segments that are not in the {@code evidence}. */
  static Remarks of(Evidence evidence, long segmentsLeftOut) {
    Diagnosis diagnosis = new Diagnosis(evidence);
    Limit limit = diagnosis.limit();
    Capacity capacity = diagnosis.capacity(limit);
    Estimate bufferSeconds =
        limit == Limit.POLICER
            ? Estimate.unknown("a policer has no buffer")
            : diagnosis.queue.bufferSeconds(limit == Limit.BOTTLENECK, capacity.shared);
    double rateBps = diagnosis.activity.rateBps;
    return new Remarks(
        diagnosis.findings(limit, segmentsLeftOut),
        new PathReport.Transfer(
            limit.toString(),
            new Reason(diagnosis, capacity, bufferSeconds).of(limit),
            rateBps > 0 ? rateBps : null),
        LinkFigures.of(diagnosis, limit, capacity, bufferSeconds),
        diagnosis.discipline(limit));
  }

  /**
   * A sender at its window or at a pace of its own makes short queues with its bursts, so there
   * only a standing one counts, or one that pushes back.
   */
  boolean queued(Round round) {
    if (round.windowed || (steady && !pushedBack)) {
      return queue.stoodIn(round);
    }
    return pushedBack ? round.averagedAbove(queue.fromNs) : queue.usualIn(round);
  }

  /** Over the whole time, pauses included. */
  double meanRateBps() {
    return evidence.durationNs() <= 0 ? 0 : 8e9 * evidence.deliveredBytes / evidence.durationNs();
  }

  private Limit limit() {
    if (policerBps != null) {
      return Limit.POLICER;
    }
    double windowedShare = activity.share(round -> round.windowed && !queued(round));
    boolean messages =
        activity.share(round -> round.partial && !round.windowed) >= MOST_OF_THE_TIME;
    if (activity.pausedShare >= OFTEN_PAUSED || smallSegments()) {
      return Limit.SENDER;
    }
    if (activity.share(this::queued) >= MOST_OF_THE_TIME) {
      return Limit.BOTTLENECK;
    }
    if (windowedShare >= MOST_OF_THE_TIME) {
      return Limit.RECEIVER;
    }
    if (queue.overflows() || filledWithLittleQueue()) {
      return Limit.BOTTLENECK;
    }
    if (!evidence.legs.showEveryQueue()) {
      return Limit.UNKNOWN;
    }
    if (lossExplainsTheRate()) {
      return Limit.LOSS;
    }
    boolean unhindered = evidence.losses.count == 0 && activity.share(this::queued) == 0;
    boolean bySender =
        activity.sustained
            ? (unhindered || steady) && evidence.floorIsBeforeTheTransfer()
            : evidence.ranDry || activity.pausedShare > 0;
    return messages || bySender ? Limit.SENDER : Limit.UNKNOWN;
  }

  /** A sender with data waiting fills its segments. */
  private boolean smallSegments() {
    return 2 * evidence.partial > evidence.segments;
  }

  /** A sender may pace itself evenly, but then it meets neither a queue nor a limit to lose at. */
  private boolean filledWithLittleQueue() {
    if (!steady) {
      return false;
    }
    if (evidence.legs.showEveryQueue()) {
      return evidence.marked > 0
          || (activity.share(queue::touchedIn) >= OFTEN_AT_THE_QUEUE && !drainsFaster())
          || (evidence.losses.count > 0
              && activity.share(round -> round.partial) < MOST_OF_THE_TIME);
    }
    return evidence.losses.count > 0 || evidence.marked > 0;
  }

  /** Whether what had queued left well above the transfer's rate, so that the link had room. */
  private boolean drainsFaster() {
    Sample queuedBps = evidence.queuedGapRatesBps.sample();
    Sample ratesBps = queuedBps.size() > 0 ? queuedBps : evidence.gapRatesBps.sample();
    return ratesBps.quantile(0.75) > WELL_ABOVE * activity.rateBps;
  }

  /**
   * One connection gets about 1.22 segments a round trip over the root of the loss (Mathis's law).
   */
  private boolean lossExplainsTheRate() {
    double roundTripSeconds = (evidence.floorNs() + queue.medianNs) / 1e9;
    double limitBps =
        8 * evidence.meanSizeBytes() * 1.22 / roundTripSeconds / Math.sqrt(evidence.lossShare());
    return activity.roundsWithLoss() >= FEWEST_ROUNDS_WITH_LOSS
        && (activity.rateBps >= NEAR_THE_LOSS_LIMIT * limitBps
            || evidence.lossShare() >= LOSS_WITH_TIMEOUTS);
  }

  private Capacity capacity(Limit limit) {
    Double givenBps = evidence.hints.capacityBps();
    if (givenBps != null) {
      return Capacity.of(Estimate.given(givenBps), !steady);
    }
    if (policerBps != null) {
      return Capacity.of(policerBps, false);
    }
    // Where connections overtake each other, neighbours at the sender were none at the link.
    Sample queuedGaps = queue.isFair() ? Sample.NONE : evidence.queuedGapRatesBps.sample();
    Sample allGaps = queue.isFair() ? Sample.NONE : evidence.gapRatesBps.sample();
    boolean queueShows = activity.share(this::queued) >= MOST_OF_THE_TIME || queue.overflows();
    if (limit == Limit.BOTTLENECK) {
      Capacity full =
          Capacity.ofFullLink(
              activity.ratesBps(round -> !queueShows || queued(round)),
              queueShows ? queuedGaps : allGaps,
              activity.rateBps,
              evidence.lossShare());
      if (queueShows && drainsFaster() && activity.share(queue::stoodIn) < OFTEN_AT_THE_QUEUE) {
        return full.unlessTheSendersPace();
      }
      return queue.discipline() == Discipline.AQM ? full.unlessAShare(allGaps) : full;
    }
    double carriedBps = activity.sustained ? activity.rateBps : meanRateBps();
    return Capacity.ofBursts(
        carriedBps, queuedGaps.highestSharpMode() == null ? allGaps : queuedGaps);
  }

  private Discipline discipline(Limit limit) {
    return switch (limit) {
      case POLICER -> Discipline.POLICER;
      case BOTTLENECK -> queue.discipline();
      default -> Discipline.UNKNOWN;
    };
  }

  private List<Finding> findings(Limit limit, long segmentsLeftOut) {
    List<Finding> findings = new ArrayList<>();
    String directions = evidence.legs.directions();
    if (!directions.equals("both")) {
      findings.add(
          new Finding(
              "one_sided",
              "the capture holds only the "
                  + directions
                  + ", so round trips, queues and the receiver's window do not show"));
    } else if (!evidence.legs.showEveryQueue()) {
      findings.add(
          new Finding(
              "queue_unseen",
              "without TCP's timestamps, a queue between the sender and the place of capture does not show; capture at the sender"));
    }
    if (discipline(limit) == Discipline.FAIR || discipline(limit) == Discipline.AQM) {
      findings.add(
          new Finding(
              "fair_share",
              "the queue is a managed one, which may give each flow an equal share: if others sent too, the link is faster than it shows here"));
    }
    if (evidence.missed > NOTEWORTHY_MISSED_SHARE * evidence.segments) {
      findings.add(
          new Finding(
              "missed_packets",
              "the capture lacks "
                  + Quantities.percent((double) evidence.missed / evidence.segments)
                  + " of the segments that were acknowledged; they do not count as lost"));
    }
    if (segmentsLeftOut > 0) {
      findings.add(
          new Finding(
              "start_left_out",
              "its first "
                  + segmentsLeftOut
                  + " segments are left out, since it was not yet among the largest transfers"));
    }
    return findings;
  }
}
