package io.queuescope.collector.internal.evidence.gaps;

import io.queuescope.collector.Estimate;
import io.queuescope.collector.internal.stats.Columns;
import io.queuescope.collector.internal.stats.Intervals;
import io.queuescope.collector.internal.stats.Stats;
import io.queuescope.collector.internal.timeline.Segment;
import io.queuescope.collector.internal.timeline.Series;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Picks the way to the capacity that suits the link, and holds it against a second one. A narrow
 * interval needs the gaps of pairs and the rate of long trains to agree.
 */
final class RateChoice {
  /** A card's timer or a program's loop can space packets by up to this, as a link would. */
  static final double LONGEST_HOST_GAP_SECONDS = 300e-6;

  /** Two rates agree within this factor. */
  private static final double AGREEING_FACTOR = 1.07;

  /** Other traffic at most doubles a train's gaps at a hop, so faster pairs were squeezed later. */
  private static final double MOST_ABOVE_TRAINS = 2;

  /** Trains that waited arrive this much more slowly than others only behind a token bucket. */
  private static final double BUCKET_FACTOR = 1.3;

  /** A bucket's gaps are nearly all in one mode. */
  private static final double BUCKET_MODE_SHARE = 0.6;

  /** Chance puts fewer gaps than this share on a lattice. */
  private static final double LEAST_COVERAGE = 0.15;

  /** Enough single probes that queued together to show whose queue they met. */
  private static final int CHANCE_PAIRS = 400;

  /** Above this share of waiting probes, other traffic sets the rate of whole trains. */
  private static final double MOST_BUSY_FOR_TRAINS = 0.5;

  /** Behind fair queueing it does so from this share on. */
  private static final double MOST_BUSY_FOR_FAIR_TRAINS = 0.15;

  /**
   * Batches hide short waits, so a link is taken to be this much busier than its long ones show.
   */
  private static final double HIDDEN_BUSY_SHARE = 0.1;

  /** A line delays a large packet by nearly its whole gap more than a small one. */
  private static final double LEAST_SHARE_ON_THE_WIRE = 0.85;

  /** The shortest gaps behind fair queueing lie within this factor; the next mode is at twice. */
  private static final double LOWEST_CLUSTER_FACTOR = 1.5;

  private static final double SHARP_SHARE = 0.1;

  private static final String SHARED =
      "other traffic gets between the packets of a train, so its rate is only a share of the link's";

  private final Segment segment;
  private final Series series;
  private final List<Train> trains;
  private final Pairs pairs;
  private final RoughFloor floor;
  private final double noise;

  RateChoice(Segment segment, List<Train> trains, Pairs pairs, RoughFloor floor) {
    this.segment = segment;
    series = segment.series();
    this.trains = trains;
    this.pairs = pairs;
    this.floor = floor;
    noise = segment.stamps().noise();
  }

  Capacity byCoarseClock(boolean fair) {
    double tick = segment.stamps().arrivalTick();
    double busy = floor.shareAbove(tick + noise);
    SustainedRate sustained = SustainedRate.of(trains);
    Capacity found = SpanRate.byCoarseClock(trains, tick, busy);
    if (sustained != null
        && (sustained.bucket()
            || !found.bps().known()
            || sustained.leastBps() > Intervals.low(found.bps()))) {
      found = sustained.capacity(busy);
    }
    return fair ? found.asBound(SHARED) : found;
  }

  Capacity inBatches(Batches batches, boolean fair) {
    // A train that a short buffer cut down to one batch arrives at no link's pace.
    SustainedRate sustained =
        SustainedRate.of(
            trains.stream()
                .filter(train -> !(train.arrivingSeconds() < batches.periodSeconds()))
                .toList());
    if (sustained == null) {
      return SpanRate.inBatches(trains, batches);
    }
    double busy =
        batches.ofTheLink()
            ? Math.min(
                MOST_BUSY_FOR_TRAINS,
                HIDDEN_BUSY_SHARE + 2 * floor.shareAbove(batches.longestSeconds()))
            : floor.busyShare();
    Capacity found = sustained.capacity(busy);
    return fair
            && floor.shareAbove(batches.longestSeconds()) + (batches.ofTheLink() ? 0 : busy)
                > MOST_BUSY_FOR_FAIR_TRAINS
        ? found.asBound(SHARED)
        : found;
  }

  /** Behind fair queueing only the shortest gaps of a busy link hold nothing but the probe. */
  Capacity inTurns(@Nullable Lattice lattice) {
    if (lattice != null && lattice.coverage() >= LEAST_COVERAGE) {
      return lattice.capacity();
    }
    if (floor.busyShare() < MOST_BUSY_FOR_TRAINS) {
      return inOneQueue(null);
    }
    Pairs queued = Pairs.inTrains(series, behindWaits(noise));
    double lowest = LOWEST_CLUSTER_FACTOR * Stats.roughQuantile(queued.arrivalGap, 0.05);
    int[] alone = Columns.where(queued.count, k -> queued.arrivalGap[k] < lowest);
    PairRate rate = new PairRate(pairs, pairs.byGap(), pairs, floor.level(), noise);
    if (alone.length < Pairs.LEAST) {
      return rate.bound(SHARED);
    }
    double bits = Stats.median(queued.secondBits);
    GapMode mode =
        GapMode.densest(
            Columns.map(alone, k -> queued.arrivalGap[k] * bits / queued.secondBits[k]), 0.5);
    double shortest = Math.min(mode.centre() - mode.error(), lowest / LOWEST_CLUSTER_FACTOR);
    return mode.sigma() > SHARP_SHARE * mode.centre()
            || mode.centre() < 2 * Stats.median(queued.sendGap)
        ? rate.bound(SHARED)
        : new Capacity(
            Estimate.estimated(
                bits / mode.centre(), bits / (mode.centre() + mode.error()), bits / shortest),
            mode.sigma(),
            Capacity.Basis.LATTICE);
  }

  Capacity inOneQueue(@Nullable Lattice lattice) {
    Capacity ofPairs = ofPairs();
    if (lattice != null && hasLeastLeft(lattice) && !agree(ofPairs, lattice.capacity())) {
      return lattice.capacity();
    }
    SustainedRate sustained = SustainedRate.of(trains);
    if (sustained == null && !ofPairs.bps().known() && slowsAtTheEnd()) {
      return Capacity.unmeasured(
          Estimate.unknown(
              "a shaper's tokens last almost to the end of a train; longer trains would help"));
    }
    if (sustained == null) {
      return mayBeACard(ofPairs)
          ? ofPairs.asBound(
              "a card's interrupt timer may have set the gaps; longer trains would help")
          : ofPairs;
    }
    Capacity ofTrains = sustained.capacity(floor.busyShare());
    if (!ofPairs.bps().known()) {
      boolean usable = sustained.bucket() || floor.busyShare() < MOST_BUSY_FOR_TRAINS;
      return usable ? ofTrains : ofPairs;
    }
    double ratio = Intervals.value(ofPairs.bps()) / sustained.bps();
    if (ratio * AGREEING_FACTOR < 1 || (ratio > AGREEING_FACTOR && sustained.bucket())) {
      // The gaps were a card's, or those of the line beneath a bucket.
      return ofTrains;
    }
    if (ratio > MOST_ABOVE_TRAINS) {
      return ofPairs.with(
          Estimate.lowerBound(
              sustained.leastBps(), "single gaps and whole trains disagree about the rate"));
    }
    Estimate bps = ofPairs.bps();
    return ratio > AGREEING_FACTOR
        ? ofPairs.with(
            Estimate.estimated(
                Intervals.value(bps),
                Math.min(Intervals.low(bps), sustained.leastBps()),
                Intervals.high(bps)))
        : ofPairs;
  }

  private static boolean agree(Capacity found, Capacity other) {
    return found.bps().known()
        && Math.abs(Math.log(found.secondsPerBit() / other.secondsPerBit()))
            < Math.log(AGREEING_FACTOR);
  }

  private boolean hasLeastLeft(Lattice lattice) {
    if (lattice.coverage() < LEAST_COVERAGE) {
      return false;
    }
    if (Stats.median(pairs.sendGap) > lattice.base()) {
      // The other direction spaced the trains, so any link that shows is this direction's.
      return true;
    }
    // The waits must be this link's, and leave it less than the slower link before it passes.
    double left = (1 - floor.busyShare()) * Intervals.value(lattice.capacity().bps());
    return left < Stats.median(pairs.secondBits) / pairs.meanGap()
        && lattice.holds(Pairs.closeByChance(series, floor.level(), CHANCE_PAIRS));
  }

  private Capacity ofPairs() {
    double least = Stats.min(series.delay);
    Pairs held = Pairs.heldInTrains(series, trains, least, noise);
    Pairs withoutTokens = heldByBucket(held);
    Pairs best = withoutTokens == null ? held : withoutTokens;
    PairRate rate = new PairRate(best, best.byGap(), pairs, least, noise);
    if (best.count >= Pairs.LEAST) {
      Capacity found = rate.capacity();
      // A queue keeps spaced packets as far apart as its other traffic makes them.
      double sendGap = Stats.median(best.sendGap);
      boolean filled =
          sendGap > LONGEST_HOST_GAP_SECONDS / 2
              && sendGap * floor.busyShare() > SHARP_SHARE * found.serviceSeconds();
      return filled
          ? rate.bound("the replies were spaced by the way out, which hides a faster way back")
              .asBound(SHARED)
          : found;
    }
    return pairs.count >= 4 * Pairs.LEAST
        ? rate.bound(Capacity.TOO_FAST)
        : ChanceRate.of(segment, pairs, least);
  }

  /** Whether a bucket starts to hold trains in their last gap, which is then still too short. */
  private boolean slowsAtTheEnd() {
    double[] slowdowns =
        trains.stream()
            .filter(train -> train.length() > 2 && train.whole())
            .mapToDouble(
                train ->
                    (series.arrival(train.tail()) - series.arrival(train.tail() - 1) - noise)
                        / Math.max(
                            train.sendGap(),
                            series.arrival(train.head() + 1)
                                - series.arrival(train.head())
                                + noise))
            .toArray();
    return Stats.median(slowdowns) > 2;
  }

  /** The pairs of trains that met a queue, if they show a deep bucket that the others passed. */
  private @Nullable Pairs heldByBucket(Pairs held) {
    Pairs queued =
        Pairs.inTrains(series, behindWaits(2 * Stats.roughQuantile(pairs.arrivalGap, 0.9)));
    if (queued.count < Pairs.LEAST) {
      return null;
    }
    GapMode mode = GapMode.densest(queued.arrivalGap, 0.4);
    boolean one =
        mode.count() >= BUCKET_MODE_SHARE * queued.count
            && mode.sigma() < SHARP_SHARE * mode.centre();
    return one && mode.centre() > BUCKET_FACTOR * Stats.roughQuantile(held.arrivalGap, 0.25)
        ? queued
        : null;
  }

  /** The trains whose head took {@code seconds} longer than the quickest head did. */
  private List<Train> behindWaits(double seconds) {
    double quickest =
        Stats.min(trains.stream().mapToDouble(train -> series.delay[train.head()]).toArray());
    return trains.stream()
        .filter(train -> series.delay[train.head()] - quickest > seconds + noise)
        .toList();
  }

  /**
   * Whether a short gap was set by something that does not take longer over a larger packet, as a
   * line does: the head of a train then arrives hardly later than a small probe.
   */
  private boolean mayBeACard(Capacity found) {
    if (!found.bps().known()
        || found.serviceSeconds() > LONGEST_HOST_GAP_SECONDS
        || trains.isEmpty()) {
      return false;
    }
    double quickest =
        Stats.min(trains.stream().mapToDouble(train -> series.delay[train.head()]).toArray());
    double smallBits = Stats.roughQuantile(series.singles(), series::bits, 0.5);
    double onTheWire = (Stats.median(pairs.secondBits) - smallBits) * found.secondsPerBit();
    double firstGap =
        Stats.median(
            trains.stream()
                .mapToDouble(
                    train -> series.arrival(train.head() + 1) - series.arrival(train.head()))
                .filter(Double::isFinite)
                .toArray());
    // A bucket does not either, but it lets the second packet through sooner.
    return firstGap > LEAST_SHARE_ON_THE_WIRE * onTheWire
        && floor.busyShare() < MOST_BUSY_FOR_TRAINS
        && quickest - floor.level() < LEAST_SHARE_ON_THE_WIRE * onTheWire;
  }
}
