package io.queuescope.collector.internal.evidence.gaps;

import io.queuescope.collector.Estimate;
import io.queuescope.collector.internal.stats.Stats;
import io.queuescope.collector.internal.timeline.Sampling;
import io.queuescope.collector.internal.timeline.Segment;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What the arrival gaps of one series show.
 *
 * @param batches null if packets arrive one by one
 * @param fair whether the link serves flows in turns
 * @param meanRateBps the rate at which trains arrived, for want of a capacity; NaN without trains
 */
public record Gaps(Capacity capacity, @Nullable Batches batches, boolean fair, double meanRateBps) {
  /** Trains sent this many times more slowly than the fastest were spaced by the way out. */
  private static final double SPACED_FACTOR = 4;

  /** Differences of send gaps below this are the sender's own. */
  private static final double SEND_JITTER_SECONDS = 20e-6;

  /** A clock whose tick is above this share of a gap hides the gaps' mode. */
  private static final double COARSE_SHARE = 0.05;

  public static Gaps of(Segment segment, List<Train> allTrains, RoughFloor floor) {
    if (segment.sampling() == Sampling.TRANSFER) {
      return new Gaps(
          Capacity.unmeasured(Estimate.unknown("the transfer's delays alone do not show it")),
          null,
          false,
          Double.NaN);
    }
    List<Train> trains = bestForRates(allTrains);
    Pairs pairs = Pairs.inTrains(segment.series(), trains);
    RateChoice choice = new RateChoice(segment, trains, pairs, floor);
    Boolean overtaken = FairSigns.chasersOvertake(segment.series(), trains, floor);
    boolean fair = Boolean.TRUE.equals(overtaken);
    double meanRate =
        pairs.count == 0 ? Double.NaN : Stats.median(pairs.secondBits) / pairs.meanGap();
    if (pairs.count > 0 && segment.stamps().arrivalTick() > COARSE_SHARE * pairs.meanGap()) {
      return new Gaps(choice.byCoarseClock(fair), null, fair, meanRate);
    }
    Batches batches = Batches.squeezed(pairs);
    Lattice lattice = batches == null ? Lattice.find(pairs, fair) : null;
    fair |= overtaken == null && lattice != null && FairSigns.inGaps(lattice, pairs, floor);
    if (batches == null && !fair) {
      batches = Batches.paused(pairs);
    }
    Capacity capacity =
        batches != null
            ? choice.inBatches(batches, fair)
            : fair ? choice.inTurns(lattice) : choice.inOneQueue(lattice);
    return new Gaps(withinInstruments(capacity, segment, batches), batches, fair, meanRate);
  }

  /** The time between the batches in which a card, and no link, hands packets over; or 0. */
  public double cardSeconds() {
    return batches != null && batches.credible() && !batches.ofTheLink()
        ? batches.periodSeconds()
        : 0;
  }

  /** The trains of large packets that left fastest. */
  private static List<Train> bestForRates(List<Train> trains) {
    double usualBits = Stats.median(trains.stream().mapToDouble(Train::bits).toArray());
    List<Train> large = trains.stream().filter(train -> train.bits() >= usualBits / 2).toList();
    double[] sendGaps = large.stream().mapToDouble(Train::sendGap).sorted().toArray();
    if (sendGaps.length < 2 * Pairs.LEAST) {
      return large;
    }
    double slowest =
        SPACED_FACTOR * Math.max(sendGaps[Pairs.LEAST], Stats.quantileOfSorted(sendGaps, 0.2))
            + SEND_JITTER_SECONDS;
    return large.stream().filter(train -> train.sendGap() <= slowest).toList();
  }

  private static Capacity withinInstruments(
      Capacity capacity, Segment segment, @Nullable Batches batches) {
    if (segment.sampling() == Sampling.STREAM) {
      return capacity.asBound("the stream's own pacing may have set its gaps; give the capacity");
    }
    boolean mayBeTheReader =
        batches != null || capacity.serviceSeconds() < RateChoice.LONGEST_HOST_GAP_SECONDS;
    return segment.stamps().readLate() && mayBeTheReader
        ? capacity.asBound(
            "the reflector stamps packets only as fast as it answers them; use one with kernel timestamps")
        : capacity;
  }
}
