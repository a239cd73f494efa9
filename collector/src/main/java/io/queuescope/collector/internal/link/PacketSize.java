package io.queuescope.collector.internal.link;

import io.queuescope.collector.Estimate;
import io.queuescope.collector.internal.evidence.Evidence;
import io.queuescope.collector.internal.evidence.Waits;
import io.queuescope.collector.internal.evidence.gaps.Capacity;
import io.queuescope.collector.internal.evidence.gaps.GapMode;
import io.queuescope.collector.internal.evidence.gaps.Pairs;
import io.queuescope.collector.internal.stats.Columns;
import io.queuescope.collector.internal.stats.Intervals;
import io.queuescope.collector.internal.stats.Stats;
import io.queuescope.collector.internal.timeline.Segment;
import java.util.Arrays;

/**
 * The size of the cross traffic's packets, from the work that slips between two close probes. The
 * closer they are, the more often it is one packet or none.
 *
 * @param spread the median deviation of the sizes over their median: 0 for one size, 0.7 for
 *     exponential ones; NaN if unknown
 */
record PacketSize(Estimate meanBytes, double spread) {
  /** The most spread that still counts as packets of one size. */
  static final double ONE_SIZE_SPREAD = 0.15;

  /** If noise hides packets larger than this, the mean of mixed sizes is not worth giving. */
  private static final double LARGEST_HIDDEN_BITS = 8 * 250;

  private static final double SMALLEST_BITS = 8 * 64;
  private static final int MOST_PAIRS = 8000;

  /** Pairs are taken in groups, closest first, each large enough to have a share of slips. */
  private static final int GROUP = 40;

  /** In a group with more slips than this share, most hold several packets. */
  private static final double CROWDED_SHARE = 0.7;

  /** With the least number of slips, no more groups are taken once this share of pairs has one. */
  private static final int LEAST_SLIPS = 12;

  private static final double MOST_SHARE = 0.28;

  /** With plenty, it stops sooner, since fewer then hold two packets. */
  private static final int PLENTY_OF_SLIPS = 250;

  private static final double MOST_SHARE_OF_PLENTY = 0.12;

  /** A slip counts from this many of the gaps' standard deviations, and this share of a probe. */
  private static final double JITTER_SIGMAS = 4;

  private static final double LEAST_VISIBLE_SHARE = 0.01;

  /** The noise reaches this many times as far as the lowest twentieth of these many slips. */
  private static final double NEGATIVE_SLIP_FACTOR = 2.5;

  private static final int NOISE_PAIRS = 5 * GROUP;

  /** A slip of more than this many packets is a stalled host. */
  private static final double MOST_PACKETS_IN_A_SLIP = 8;

  /** Packets are of one size if this share of the slips are multiples of it, within the second. */
  private static final double WHOLE_SHARE = 0.8;

  private static final double WHOLE_TOLERANCE = 0.06;

  /** Arrivals at a nearly full buffer, and TCP's, are not Poisson. */
  private static final double SYSTEMATIC_SHARE = 0.08;

  static PacketSize of(Evidence evidence) {
    Capacity capacity = evidence.capacity();
    Waits waits = evidence.waits();
    if (!capacity.bps().known() || capacity.severalQueues()) {
      return unknown("it shows only behind one busy link of known capacity; give the packet size");
    }
    double secondsPerBit = capacity.secondsPerBit();
    Pairs pairs =
        Pairs.closeByChance(
            evidence.series(), waits.level + (waits.shaped ? waits.noise : 0), MOST_PAIRS);
    int[] byGap = pairs.byGap();
    double[] slip =
        Columns.map(byGap, k -> pairs.arrivalGap[k] - pairs.secondBits[k] * secondsPerBit);
    double jitter =
        Double.isNaN(capacity.jitter())
            ? evidence.segment().stamps().noise() / 2
            : capacity.jitter();
    // Work cannot be negative, so slips that are show the noise. A shaper's timer makes small
    // probes' noisier than trains'.
    double noise =
        Math.max(
            JITTER_SIGMAS * jitter,
            -NEGATIVE_SLIP_FACTOR
                * Stats.roughQuantile(slip, 0, Math.min(slip.length, NOISE_PAIRS), 0.05));
    double visible =
        Math.max(noise, LEAST_VISIBLE_SHARE * Stats.median(pairs.secondBits) * secondsPerBit);
    double packets = 0;
    int slips = 0;
    int used = 0;
    while (used + GROUP <= slip.length) {
      long some = Arrays.stream(slip, used, used + GROUP).filter(work -> work > visible).count();
      double share = (double) some / GROUP;
      if (share > CROWDED_SHARE
          || (slips >= LEAST_SLIPS
              && (double) slips / used
                  > (slips >= PLENTY_OF_SLIPS ? MOST_SHARE_OF_PLENTY : MOST_SHARE))) {
        break;
      }
      // Poisson arrivals leave a gap empty with probability exp(-mean); the last term takes out the
      // estimate's bias.
      packets += -GROUP * Math.log1p(-share) - share / (2 * (1 - share));
      slips += (int) some;
      used += GROUP;
    }
    if (slips < LEAST_SLIPS) {
      return unknown(
          "too few close probes had single packets slip between them; give the packet size, or probe faster");
    }
    PacketSize size = fromSlips(Arrays.copyOf(slip, used), packets, visible, secondsPerBit);
    if (visible > LARGEST_HIDDEN_BITS * secondsPerBit && size.spread > ONE_SIZE_SPREAD) {
      return unknown(
          "small packets are shorter than the timestamps' noise on this link; give the packet size");
    }
    // Two close probes both get into a full buffer more easily when little else does.
    Estimate bias = Estimate.estimated(1, 1, 1 + evidence.overflow().ofSmallPackets().value() / 2);
    return new PacketSize(Intervals.times(size.meanBytes, bias), size.spread);
  }

  private static PacketSize fromSlips(
      double[] slip, double poissonPackets, double visible, double secondsPerBit) {
    double[] seen = Arrays.stream(slip).filter(work -> work > visible).toArray();
    double[] unseen = Arrays.stream(slip).filter(work -> work <= visible).toArray();
    double counted = countOfOneSize(seen);
    double packets = counted > 0 ? counted : poissonPackets;
    double typical = Stats.median(seen);
    double work =
        Arrays.stream(seen)
            .map(
                each ->
                    Math.min(
                        each,
                        MOST_PACKETS_IN_A_SLIP
                            * Math.max(typical, Segment.FULL_PACKET_BITS * secondsPerBit)))
            .sum();
    double squares =
        Arrays.stream(seen)
            .map(
                each ->
                    Math.pow(
                        Math.min(each, MOST_PACKETS_IN_A_SLIP * typical) - work / seen.length, 2))
            .sum();
    double error =
        Stats.Z95
            * Math.sqrt(squares + Math.pow(work / seen.length, 2) * (packets - seen.length))
            / work;
    error = SYSTEMATIC_SHARE + (counted > 0 ? 0 : error);
    // Packets shorter than the noise show only in the sum, since the noise averages out.
    double small = SMALLEST_BITS * secondsPerBit;
    double hidden =
        visible < small / 2 ? 0 : Arrays.stream(unseen).map(each -> Math.max(each, -visible)).sum();
    double hiddenError = visible < small / 2 ? 0 : visible / 2 * Math.sqrt(unseen.length);
    double likely = hidden > hiddenError ? hidden : 0;
    double toBytes = 1 / (8 * secondsPerBit);
    double mean = (work + likely) / (packets + likely / Math.max(small, visible / 2));
    double least = work / (packets + Math.max(0, hidden + hiddenError) / small);
    double most =
        (work + likely) / (packets + Math.max(0, hidden - hiddenError) / Math.max(small, visible));
    return new PacketSize(
        Estimate.estimated(
            mean * toBytes, least * toBytes / (1 + error), most * toBytes * (1 + error)),
        counted > 0 ? 0 : spread(seen));
  }

  /**
   * If nearly all slips are multiples of one size, the packets can be counted, however bunched they
   * come. Else 0.
   */
  private static double countOfOneSize(double[] slips) {
    double one = GapMode.densest(slips, 0.25).centre();
    long whole =
        Arrays.stream(slips)
            .filter(work -> work > one / 2 && Stats.offMultiple(work, one) < WHOLE_TOLERANCE * one)
            .count();
    return whole < WHOLE_SHARE * slips.length
        ? 0
        : Arrays.stream(slips)
            .map(work -> Stats.clamp(Math.rint(work / one), 1, MOST_PACKETS_IN_A_SLIP))
            .sum();
  }

  /** Over the closest pairs, between which even a burst seldom puts a second packet. */
  private static double spread(double[] slips) {
    double[] closest =
        Arrays.copyOf(slips, Math.min(slips.length, Math.max(2 * LEAST_SLIPS, slips.length / 2)));
    double typical = Stats.median(closest);
    return Stats.medianDeviation(closest, typical) / typical;
  }

  static PacketSize unknown(String reason) {
    return new PacketSize(Estimate.unknown(reason), Double.NaN);
  }
}
