package io.queuescope.collector.internal.diagnosis;

import io.queuescope.collector.Discipline;
import io.queuescope.collector.Estimate;
import io.queuescope.collector.PathState;
import io.queuescope.collector.internal.evidence.Evidence;
import io.queuescope.collector.internal.link.Reading;
import io.queuescope.collector.internal.stats.Intervals;
import org.jspecify.annotations.Nullable;

/** Why a direction is in its state. Of those that hold, the first here is the one. */
enum Condition {
  TOO_FEW_PROBES(PathState.UNKNOWN),
  POLICED(PathState.CONGESTED),
  FULL(PathState.CONGESTED),
  OVERFLOWING(PathState.CONGESTED),
  STANDING_QUEUE(PathState.CONGESTED),
  STANDING_QUEUE_OF_LATE(PathState.CONGESTED),
  OVERFLOWING_OF_LATE(PathState.CONGESTED),
  LOSING(PathState.LOSSY),
  LOSING_OF_LATE(PathState.LOSSY),
  HEAVILY_USED(PathState.BUSY),
  QUEUEING(PathState.BUSY),
  CLEAR(PathState.CLEAR);

  /** An estimate is good to a few points, so this much may well be a link that is full. */
  private static final double FULL_UTILIZATION = 0.9;

  private static final double FULL_BOUND = 0.85;

  /** A link that drops this share of its traffic slows every TCP flow on it. */
  private static final double LEAST_CONGESTION_LOSS = 0.01;

  /** A median queue this long is no medium's jitter, and spoils calls and games. */
  private static final double STANDING_SECONDS = 0.060;

  /** The same holds of a shorter one that nine in ten of the latest probes meet. */
  private static final double RECENT_STANDING_SECONDS = 0.005;

  /** About 1 %, with room for the sampling error of a path that loses just that. */
  private static final double LEAST_LOSS = 0.008;

  /** The last seconds hold few probes, so they must lose more to change the state by themselves. */
  private static final double LEAST_RECENT_LOSS = 0.03;

  /** A queue is new if it is beyond the hosts' noise, and this many times the usual long wait. */
  private static final double LEAST_NEW_QUEUE_SECONDS = 500e-6;

  private static final double TIMES_OFTEN = 2;

  /** Fewer losses than this are chance, whatever their share. */
  private static final int LEAST_LOSSES = 3;

  /** Probes find the link busy more often than not. */
  private static final double HEAVY_UTILIZATION = 0.5;

  /** Where queues are hidden or only a bound is known, the truth may be far worse than this. */
  private static final double HEAVY_IF_HIDDEN = 0.3;

  /** A queue of this length, for a seventh of the time, is one that builds up at times. */
  private static final double NOTICEABLE_SECONDS = 0.005;

  final PathState state;

  Condition(PathState state) {
    this.state = state;
  }

  /**
   * @param lossCounts false if the far host drops replies by design
   * @param live whether the last seconds matter by themselves, as they do in a sliding window
   */
  static Condition of(Reading reading, boolean lossCounts, boolean live) {
    Reading.Loss loss = reading.loss();
    double unexplained = loss.atRandom() + loss.inOutages();
    boolean losing =
        lossCounts && unexplained >= LEAST_LOSSES && loss.share(unexplained) >= LEAST_LOSS;
    Reading.WaitQuantiles waits = reading.waits();
    if (waits == null) {
      return losing && loss.samples() >= Evidence.LEAST_SAMPLES ? LOSING : TOO_FEW_PROBES;
    }
    Reading.Recent recent = live ? reading.recent() : null;
    Condition congestion = congestion(reading, waits, recent, lossCounts);
    if (congestion != null) {
      return congestion;
    }
    if (losing) {
      return LOSING;
    }
    if (lossCounts && recent != null && losesOfLate(recent) && loss.toCongestion() == 0) {
      return LOSING_OF_LATE;
    }
    Estimate utilization = reading.bottleneck().utilization();
    boolean hidden = !utilization.known() || reading.discipline() == Discipline.FAIR;
    Double anyHop = reading.moments().utilization().value();
    if (Intervals.reaches(utilization, hidden ? HEAVY_IF_HIDDEN : HEAVY_UTILIZATION)
        || (utilization.known() && anyHop != null && anyHop >= HEAVY_UTILIZATION)) {
      return HEAVILY_USED;
    }
    return waits.often() > NOTICEABLE_SECONDS + reading.mediumSeconds() ? QUEUEING : CLEAR;
  }

  private static @Nullable Condition congestion(
      Reading reading,
      Reading.WaitQuantiles waits,
      Reading.@Nullable Recent recent,
      boolean lossCounts) {
    Reading.Loss loss = reading.loss();
    boolean dropping =
        lossCounts
            && loss.toCongestion() >= LEAST_LOSSES
            && loss.share(loss.toCongestion()) >= LEAST_CONGESTION_LOSS;
    Estimate utilization = reading.bottleneck().utilization();
    if (dropping && reading.discipline() == Discipline.POLICER) {
      return POLICED;
    }
    if (Intervals.reaches(utilization, utilization.known() ? FULL_UTILIZATION : FULL_BOUND)) {
      return FULL;
    }
    if (dropping) {
      return OVERFLOWING;
    }
    if (waits.median() > STANDING_SECONDS + reading.mediumSeconds()) {
      return STANDING_QUEUE;
    }
    // Without a utilization the floor is not sharp, and short waits may be the medium's.
    double least =
        (utilization.value() != null ? RECENT_STANDING_SECONDS : STANDING_SECONDS)
            + reading.mediumSeconds();
    if (recent != null && recent.standingWait() > least) {
      return STANDING_QUEUE_OF_LATE;
    }
    return lossCounts && recent != null && overflowsOfLate(reading, waits, recent)
        ? OVERFLOWING_OF_LATE
        : null;
  }

  /** The first few losses are too few to be called overflow, unless a new queue came with them. */
  private static boolean overflowsOfLate(
      Reading reading, Reading.WaitQuantiles waits, Reading.Recent recent) {
    double newQueueSeconds =
        Math.max(LEAST_NEW_QUEUE_SECONDS, TIMES_OFTEN * waits.often()) + reading.mediumSeconds();
    return losesOfLate(recent)
        && reading.discipline() != Discipline.POLICER
        && (2 * reading.loss().toCongestion() > reading.loss().lost()
            || recent.waitAmidLoss() > newQueueSeconds);
  }

  private static boolean losesOfLate(Reading.Recent recent) {
    return recent.lost() >= Math.max(LEAST_LOSSES, LEAST_RECENT_LOSS * recent.samples());
  }
}
