package io.queuescope.probe.transfer.internal;

import io.queuescope.collector.Discipline;
import io.queuescope.collector.Estimate;

/** What the round trips say of the queue, above all how long it was when packets were lost. */
final class Queue {
  private static final int FEWEST_LOSSES = 3;

  /** A queue that overflows is, at most losses, this near to the longest that it ever gets. */
  private static final double NEARLY_FULL = 0.85;

  /** An AQM drops when the queue is longer than usual, but lets bursts make it far longer. */
  private static final double LONGER_THAN_USUAL = 1.25;

  /** The share of segments that overtake those of other connections, which a FIFO never allows. */
  private static final double OVERTAKING_SHARE = 0.05;

  /** A queue is a packet or two short of its limit when the last segment before a loss joins it. */
  private static final double PRECISION = 0.1;

  /** On an idle link the second of two segments takes the time of both, and a little more. */
  private static final double SEGMENTS_WITHOUT_A_QUEUE = 2.5;

  /** The round trip from which on there is a queue. */
  final long fromNs;

  // Above the floor.
  final double medianNs;
  final double longestNs;

  private final Evidence evidence;
  private final Sample atLossNs;
  private final double floorNs;

  Queue(Evidence evidence) {
    this.evidence = evidence;
    Sample roundTripsNs = evidence.roundTripsNs.sample();
    floorNs = (double) evidence.floorNs();
    atLossNs = evidence.losses.roundTripsNs.sample();
    medianNs = Math.max(0, roundTripsNs.median() - floorNs);
    longestNs = Math.max(0, roundTripsNs.quantile(0.99) - floorNs);
    fromNs =
        Math.max(
            evidence.noiseEndsNs(),
            Math.round(floorNs + SEGMENTS_WITHOUT_A_QUEUE * transmissionNs(roundTripsNs)));
  }

  /** The longest that a segment can take on the link, which a handshake's small packets do not. */
  private double transmissionNs(Sample roundTripsNs) {
    double fastBps = evidence.gapRatesBps.sample().quantile(0.9);
    double leastNs = roundTripsNs.quantile(0) - (evidence.legs.seenFromStart() ? floorNs : 0);
    return fastBps == 0 ? 0 : Math.min(leastNs, 8e9 * evidence.meanSizeBytes() / fastBps);
  }

  /** Whether losses mostly came while there was a queue. */
  boolean comesWithLosses() {
    return atLossNs.median() >= fromNs;
  }

  /** Whether it drops or marks packets, as a queue does that senders press against. */
  boolean pushesBack() {
    return (evidence.losses.runs >= FEWEST_LOSSES && comesWithLosses())
        || evidence.marked >= FEWEST_LOSSES;
  }

  /** Whether the link cannot have been idle in a round. */
  boolean stoodIn(Round round) {
    return round.stayedAbove(certainFromNs(round));
  }

  boolean usualIn(Round round) {
    return round.averagedAbove(certainFromNs(round));
  }

  boolean touchedIn(Round round) {
    return round.reached(certainFromNs(round));
  }

  /**
   * A wait no longer than the silence between deliveries may be one for the sender's next burst.
   * Away from the sender, a round trip may hold the burst before that silence as well.
   */
  private long certainFromNs(Round round) {
    return fromNs + (evidence.legs.place() == Legs.Place.SENDER ? 1 : 2) * round.longestGapNs;
  }

  boolean overflows() {
    return evidence.losses.runs >= FEWEST_LOSSES
        && comesWithLosses()
        && atLoss(0.5) >= NEARLY_FULL * longestNs;
  }

  boolean isFair() {
    return evidence.overtaking > Math.max(FEWEST_LOSSES, OVERTAKING_SHARE * evidence.timed);
  }

  Discipline discipline() {
    if (isFair()) {
      return Discipline.FAIR;
    }
    if (overflows()) {
      return Discipline.FIFO;
    }
    boolean dropsEarly =
        atLossNs.size() >= 2 * FEWEST_LOSSES
            && comesWithLosses()
            && atLoss(0.25) >= LONGER_THAN_USUAL * medianNs;
    return dropsEarly || evidence.marked >= FEWEST_LOSSES ? Discipline.AQM : Discipline.UNKNOWN;
  }

  /**
   * Only a link that was {@code full} shows its limit. With {@code shared}, or after the transfer's
   * start, the floor may itself have held a queue.
   */
  Estimate bufferSeconds(boolean full, boolean shared) {
    if (floorNs + longestNs < fromNs) {
      return Estimate.unknown(
          evidence.legs.showEveryQueue()
              ? "the transfer built no queue"
              : "the queue does not show in this capture; take one at the sender");
    }
    if (!full || !overflows()) {
      return Estimate.lowerBound(
          longestNs / 1e9, "too few losses came at the queue's longest to show its limit");
    }
    boolean floorKnown =
        evidence.hints.baseDelaySeconds() != null || (evidence.legs.seenFromStart() && !shared);
    double highNs = atLoss(0.9) * (1 + PRECISION) + (floorKnown ? 0 : floorNs);
    return Estimate.estimated(atLoss(0.5) / 1e9, atLoss(0.5) * (1 - PRECISION) / 1e9, highNs / 1e9);
  }

  private double atLoss(double share) {
    return atLossNs.quantile(share) - floorNs;
  }
}
