package io.queuescope.collector.internal.evidence.gaps;

import io.queuescope.collector.Estimate;
import io.queuescope.collector.internal.stats.Columns;
import io.queuescope.collector.internal.stats.Mean;
import io.queuescope.collector.internal.stats.Stats;
import org.jspecify.annotations.Nullable;

/** The capacity from the mode of the gaps of pairs that the bottleneck held. */
final class PairRate {
  /** The mode is sought around the densest two fifths of the gaps, and its core in a seventh. */
  private static final double MODE_SHARE = 0.4;

  private static final double CORE_SHARE = 0.15;

  /** A mode less than this many send gaps long may be the sender's own pace... */
  private static final double OWN_PACE_FACTOR = 1.3;

  /** ...unless it is this many times sharper than the send gaps, which only a link makes it. */
  private static final double SHARPER_THAN_SENDER = 5;

  /** A mode that is this many of its own widths from 0 is real, however noisy the hosts. */
  private static final double SHARP_WIDTHS = 20;

  /** With this share of the gaps in one mode, nothing else shaped them. */
  private static final double CLEAN_SHARE = 0.75;

  /** Gaps that on average grow by this many modes on their way were stretched at several hops. */
  private static final double STRETCHED_FACTOR = 1.15;

  /** A gap this much shorter than the mode was squeezed by a later queue. */
  private static final double SQUEEZED_FACTOR = 0.85;

  /** A mode with less than this share of the gaps is doubted at fewer squeezed ones. */
  private static final double WEAK_MODE_SHARE = 0.6;

  private static final double MOST_SQUEEZED_BESIDE_WEAK = 0.1;
  private static final double MOST_SQUEEZED = 0.25;

  /** A longer gap than this many modes is a stall, and is counted as no longer. */
  private static final double LONGEST_MODES = 4;

  private static final double STALL_FACTOR = 10;

  /** An interval whose ends are further apart than this factor is given as a bound. */
  private static final double WIDEST_INTERVAL_RATIO = 1.3;

  /** Among several modes, one this far above the mean rate is a later hop's. */
  private static final double MOST_ABOVE_MEAN_RATE = 1.35;

  /** A link carries up to this much less than trains show, if its timer loses tokens. */
  private static final double CARRIED_SHARE = 0.98;

  /** A shaper's timer spreads the gaps by up to this. More comes from another queue. */
  private static final double LEAST_BLUR_SECONDS = 40e-6;

  /** Smaller cross packets could hide more work inside the spread of the gaps. */
  private static final double SMALLEST_PACKET_BITS = 8 * 64;

  private static final int LEAST_FOR_A_MEAN = 3;

  private static final String SEVERAL_QUEUES =
      "several busy hops blur the gaps between probes; probe from nearer the bottleneck, or give the capacity";

  private final Pairs pairs;
  private final int[] used;
  private final Pairs trains;
  private final double floor;
  private final double noise;
  private final double bits;

  /** Scaled to packets of {@code bits}. */
  private final double[] gaps;

  private final double[] sendGaps;

  /**
   * @param used the numbers of the pairs to go by
   * @param trains all neighbours in trains, held or not
   */
  PairRate(Pairs pairs, int[] used, Pairs trains, double floor, double noise) {
    this.pairs = pairs;
    this.used = used;
    this.trains = trains;
    this.floor = floor;
    this.noise = noise;
    bits = Mean.of(used, k -> pairs.secondBits[k]).value();
    gaps = Columns.map(used, k -> pairs.arrivalGap[k] * bits / pairs.secondBits[k]);
    sendGaps = Columns.pick(pairs.sendGap, used);
  }

  Capacity capacity() {
    GapMode mode = GapMode.densest(gaps, MODE_SHARE);
    if (isOwnPace(mode) || mode.centre() < Math.min(2 * noise, SHARP_WIDTHS * mode.sigma())) {
      return bound(Capacity.TOO_FAST);
    }
    Capacity ofCore = isBlurred(mode) ? fromCore(mode) : null;
    if (ofCore != null) {
      return ofCore;
    }
    return stretchedAtSeveralHops(mode) || squeezed(mode) ? amongModes() : fromOneMode(mode);
  }

  /** Only that no link on the path is slower than the pairs arrived. */
  Capacity bound(String reason) {
    return Capacity.unmeasured(Estimate.lowerBound(slowestRate(noise), reason));
  }

  private boolean isOwnPace(GapMode mode) {
    double sendGap = Stats.median(sendGaps);
    int[] inMode = Columns.where(gaps.length, k -> mode.holds(gaps[k]));
    return 2 * Columns.where(inMode, k -> pairs.unchanged(used[k])).length > inMode.length
        || (mode.centre() < OWN_PACE_FACTOR * sendGap
            && mode.sigma() > Stats.medianDeviation(sendGaps, sendGap) / SHARPER_THAN_SENDER);
  }

  private boolean isBlurred(GapMode mode) {
    return mode.sigma() > GapMode.SIGMAS * noise + LEAST_BLUR_SECONDS;
  }

  /** A timer that is often very late widens the mode, but leaves a sharp core in it. */
  private @Nullable Capacity fromCore(GapMode mode) {
    GapMode core = GapMode.densest(gaps, CORE_SHARE);
    if (!core.centredIn(gaps) || !trains.gapsCancel(core, floor)) {
      return null;
    }
    double error = core.error() + Math.abs(core.centre() - mode.centre()) / 2;
    double shortest = core.centre() - error - hiddenWork(core);
    if (shortest <= core.centre() / 2) {
      return null;
    }
    double least = Math.min(bits / (core.centre() + error), CARRIED_SHARE * slowestRate(0));
    return new Capacity(
        Estimate.estimated(bits / core.centre(), least, bits / shortest),
        mode.sigma(),
        Capacity.Basis.BLURRED_PAIRS);
  }

  /** Cross traffic at one hop adds at most about the send gap. More comes from other hops. */
  private boolean stretchedAtSeveralHops(GapMode mode) {
    double longest = LONGEST_MODES * mode.centre() + Stats.median(sendGaps);
    Mean growth =
        Mean.of(
            Columns.where(gaps.length, k -> true), k -> Math.min(longest, gaps[k]) - sendGaps[k]);
    return mode.count() < CLEAN_SHARE * gaps.length
        && growth.value() - growth.halfWidth() > STRETCHED_FACTOR * mode.centre();
  }

  private boolean squeezed(GapMode mode) {
    return Stats.share(
            gaps, gap -> gap < SQUEEZED_FACTOR * mode.centre() - GapMode.SIGMAS * mode.sigma())
        > (mode.count() < WEAK_MODE_SHARE * gaps.length
            ? MOST_SQUEEZED_BESIDE_WEAK
            : MOST_SQUEEZED);
  }

  private Capacity fromOneMode(GapMode mode) {
    double longest = mode.centre() + mode.error();
    double shortest = mode.centre() - mode.error() - hiddenWork(mode);
    boolean blurred = isBlurred(mode);
    if (longest > WIDEST_INTERVAL_RATIO * shortest) {
      return blurred ? blurredBound() : bound(Capacity.TOO_FAST);
    }
    double least =
        blurred ? Math.min(bits / longest, CARRIED_SHARE * slowestRate(0)) : bits / longest;
    return new Capacity(
        Estimate.estimated(bits / mode.centre(), least, bits / shortest),
        mode.sigma(),
        blurred ? Capacity.Basis.BLURRED_PAIRS : Capacity.Basis.PAIRS);
  }

  /** The most time that cross packets could add to every gap and yet leave the mode this narrow. */
  private double hiddenWork(GapMode mode) {
    double smallestPacketSeconds = SMALLEST_PACKET_BITS * mode.centre() / bits;
    return Math.min(
        mode.sigma() > noise ? mode.centre() / 2 : Stats.median(sendGaps),
        trains.shareFromWork(mode) * mode.sigma() * mode.sigma() / smallestPacketSeconds);
  }

  /**
   * Each hop that the pair left back to back gives a sharp mode. No hop is slower than the mean
   * rate, so the slowest mode above that is the best guess, and the fastest is the interval's end.
   */
  private Capacity amongModes() {
    double meanRate = slowestRate(0);
    double[] rates =
        GapMode.sharpOnes(gaps).stream()
            .mapToDouble(mode -> bits / mode.centre())
            .filter(rate -> rate >= meanRate)
            .sorted()
            .toArray();
    if (rates.length == 0 || rates[0] > MOST_ABOVE_MEAN_RATE * meanRate) {
      return blurredBound();
    }
    // Small cross packets put modes close together, and the true one may be too weak to show.
    double ofShortestGaps =
        Math.min(
            2 * rates[0], bits / Math.max(Stats.TINY_SECONDS, Stats.roughQuantile(gaps, 0.02)));
    double fastest = Math.max(rates[rates.length - 1], ofShortestGaps);
    return new Capacity(
        Estimate.estimated(rates[0], meanRate, (1 + Capacity.SYSTEMATIC_SHARE) * fastest),
        Double.NaN,
        Capacity.Basis.BLURRED_PAIRS);
  }

  private Capacity blurredBound() {
    return new Capacity(
        Estimate.lowerBound(slowestRate(0), SEVERAL_QUEUES),
        Double.NaN,
        Capacity.Basis.BLURRED_PAIRS);
  }

  /**
   * A rate that no link on the path is below. Pairs picked for their first's wait arrive too close
   * under jitter, and whole trains do behind a shaper, so it is the lower of the two.
   */
  private double slowestRate(double margin) {
    return Math.min(
        used.length < LEAST_FOR_A_MEAN ? Double.MAX_VALUE : arrivalRate(pairs, used, margin),
        trains.count < Pairs.LEAST
            ? Double.MAX_VALUE
            : arrivalRate(trains, trains.byGap(), margin));
  }

  /** The rate at which the pairs arrived, less its error. */
  private static double arrivalRate(Pairs pairs, int[] used, double noise) {
    double stall =
        STALL_FACTOR
            * Math.max(noise, Stats.roughQuantile(Columns.pick(pairs.arrivalGap, used), 0.75));
    Mean gap = Mean.of(used, k -> Math.min(stall, pairs.arrivalGap[k]));
    double sendGap = Stats.median(Columns.pick(pairs.sendGap, used));
    return Mean.of(used, k -> pairs.secondBits[k]).value()
        / Math.max(
            Stats.TINY_SECONDS, Math.max(sendGap, gap.value()) + gap.halfWidth() + noise / 4);
  }
}
