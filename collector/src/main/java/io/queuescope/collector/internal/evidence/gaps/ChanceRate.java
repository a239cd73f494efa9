package io.queuescope.collector.internal.evidence.gaps;

import io.queuescope.collector.Estimate;
import io.queuescope.collector.internal.stats.Columns;
import io.queuescope.collector.internal.stats.Stats;
import io.queuescope.collector.internal.timeline.Sampling;
import io.queuescope.collector.internal.timeline.Segment;
import java.util.Arrays;

/** The capacity where no trains show it, from samples that queued one behind another by chance. */
final class ChanceRate {
  private static final int MOST_PAIRS = 2500;

  /** Chance pairs are less clean than a train's, so it takes more of them. */
  private static final int LEAST_PAIRS = 3 * Pairs.LEAST;

  /** Sizes vary if the commonest has less than this share. */
  private static final double ONE_SIZE_SHARE = 0.25;

  /** Nothing comes between the closest pairs: this share of them, but at least this many. */
  private static final double CLOSEST_SHARE = 0.04;

  private static final int LEAST_CLOSEST = 5 * Pairs.LEAST;

  /** One packet of other traffic is several times the gap of a probe up to this size... */
  private static final double MOST_SMALL_BITS = Segment.FULL_PACKET_BITS / 4;

  /** ...so pairs that arrive this many times closer than the mode show that it holds one. */
  private static final double CLOSER_FACTOR = 3;

  private ChanceRate() {}

  static Capacity of(Segment segment, Pairs trains, double floor) {
    Pairs pairs = Pairs.closeByChance(segment.series(), floor, MOST_PAIRS);
    if (pairs.count < LEAST_PAIRS) {
      return tooFew();
    }
    int[] byGap = pairs.byGap();
    double commonBits = Stats.median(pairs.secondBits);
    if (Stats.share(pairs.secondBits, bits -> bits == commonBits) < ONE_SIZE_SHARE) {
      Capacity hops = HopRates.capacity(pairs, byGap, segment.stamps().leastNoise());
      if (hops != null) {
        return hops;
      }
    }
    // Noise matters least to the large ones.
    int[] large = Columns.where(byGap, k -> pairs.secondBits[k] >= commonBits);
    int closest =
        Math.min(large.length, Math.max(LEAST_CLOSEST, (int) (CLOSEST_SHARE * large.length)));
    Capacity found =
        new PairRate(pairs, Arrays.copyOf(large, closest), trains, floor, segment.stamps().noise())
            .capacity();
    if (found.bps().known() && commonBits < MOST_SMALL_BITS && holdsOthers(pairs, found)) {
      return found.asBound("other packets came between nearly all the probes that queued together");
    }
    // Periodic probes are never close, so their gaps show the period and nothing of the link.
    return segment.sampling() == Sampling.PERIODIC && trains.count == 0 ? tooFew() : found;
  }

  private static boolean holdsOthers(Pairs pairs, Capacity found) {
    return Columns.where(
                pairs.count,
                k ->
                    CLOSER_FACTOR * pairs.arrivalGap[k]
                        < pairs.secondBits[k] * found.secondsPerBit())
            .length
        >= Pairs.LEAST;
  }

  private static Capacity tooFew() {
    return Capacity.unmeasured(
        Estimate.unknown(
            "too few probes queued one behind another; trains, or a longer run, would help"));
  }
}
