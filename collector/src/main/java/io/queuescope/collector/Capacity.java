package io.queuescope.collector;

import java.util.Arrays;

/**
 * The bottleneck's capacity, from the arrival gaps of probes that queued one behind the other.
 *
 * @param jitter the standard deviation of such a gap, in seconds; NaN if none was measured
 * @param severalQueues whether the gaps are blurred, by a second busy hop or a shaper's erratic
 *     timer
 */
record Capacity(Estimate bps, double jitter, boolean severalQueues) {
  private static final int LEAST_PAIRS = 8;
  private static final int MOST_CHANCE_PAIRS = 2500;

  /** For clocks' rates, and for headers that the link carries and we do not count. */
  private static final double SYSTEMATIC_SHARE = 0.005;

  /** Smaller cross packets could hide more work inside the spread of the gaps. */
  private static final double SMALLEST_PACKET_BITS = 8 * 64;

  private static final double TIMER_BIAS_SIGMAS = 0.4;
  private static final double WIDEST_INTERVAL_RATIO = 1.3;

  /** With this share of the gaps in one mode, nothing else shaped them. */
  private static final double CLEAN_SHARE = 0.75;

  /** A shaper's timer spreads the gaps by up to this. More comes from another queue. */
  private static final double LEAST_BLUR_SECONDS = 40e-6;

  private static final String TOO_FAST =
      "the link is too fast for the timestamps or the sender, or a shaper lets whole trains pass; longer trains would help";
  private static final String SEVERAL_QUEUES =
      "several busy hops blur the gaps between probes; probe from nearer the bottleneck, or give the capacity";

  static Capacity of(Segment segment) {
    Probes probes = segment.probes();
    double least = Stats.min(Stats.map(probes.where(probes::timed), i -> probes.forward[i]));
    Pairs held = Pairs.heldInTrains(probes, least, segment.noise());
    Pairs trains = Pairs.inTrains(probes);
    Capacity found;
    if (held.count >= LEAST_PAIRS) {
      found = fromMode(held, held.byGap(), trains, least, segment.noise());
    } else if (trains.count >= 4 * LEAST_PAIRS) {
      found =
          unmeasured(
              Estimate.lowerBound(
                  slowestRate(held, held.byGap(), trains, segment.noise()), TOO_FAST));
    } else {
      found = fromChancePairs(segment, least);
    }
    if (!segment.poisson() && found.bps.known()) {
      return unmeasured(
          Estimate.lowerBound(
              Intervals.low(found.bps),
              "the stream's own pacing may have set its gaps; give the capacity"));
    }
    return found;
  }

  /** Seconds on the wire for each bit; 0 if the capacity is not known. */
  double secondsPerBit() {
    return bps.known() ? 1 / Intervals.value(bps) : 0;
  }

  Capacity given(double givenBps) {
    return new Capacity(Estimate.given(givenBps), jitter, severalQueues);
  }

  private static Capacity unmeasured(Estimate bps) {
    return new Capacity(bps, Double.NaN, false);
  }

  private static Capacity fromChancePairs(Segment segment, double floor) {
    Pairs pairs = Pairs.closeByChance(segment.probes(), floor, MOST_CHANCE_PAIRS);
    if (pairs.count < 3 * LEAST_PAIRS) {
      return unmeasured(
          Estimate.unknown(
              "too few probes queued one behind another; trains, or a longer run, would help"));
    }
    int[] byGap = pairs.byGap();
    double commonBits = Stats.median(pairs.secondBits);
    if (Arrays.stream(pairs.secondBits).filter(bits -> bits == commonBits).count()
        < pairs.count / 4) {
      Capacity hops = HopRates.capacity(pairs, byGap, segment);
      if (hops != null) {
        return hops;
      }
    }
    // Nothing comes between the closest pairs, and noise matters least to the large ones.
    int[] large = Arrays.stream(byGap).filter(k -> pairs.secondBits[k] >= commonBits).toArray();
    return fromMode(
        pairs,
        Arrays.copyOf(large, Math.min(large.length, Math.max(5 * LEAST_PAIRS, large.length / 25))),
        Pairs.inTrains(segment.probes()),
        floor,
        segment.noise());
  }

  private static Capacity fromMode(
      Pairs pairs, int[] used, Pairs trains, double floor, double noise) {
    double bits = Mean.of(used, k -> pairs.secondBits[k]).value();
    double[] gaps = Stats.map(used, k -> pairs.arrivalGap[k] * bits / pairs.secondBits[k]);
    GapMode mode = GapMode.densest(gaps, 0.4);
    double sendGap = Stats.median(Stats.map(used, k -> pairs.sendGap[k]));
    double sendSpread = Stats.medianDeviation(Stats.map(used, k -> pairs.sendGap[k]), sendGap);
    // Gaps that are the sender's own, or within the noise, say only that the link is no slower.
    boolean ownPacing = mode.centre() < 1.3 * sendGap && mode.sigma() > sendSpread / 5;
    if (ownPacing || mode.centre() < Math.min(2 * noise, 20 * mode.sigma())) {
      return unmeasured(Estimate.lowerBound(slowestRate(pairs, used, trains, noise), TOO_FAST));
    }
    // A timer that is often very late widens the mode, but leaves a sharp core in it.
    GapMode core = GapMode.densest(gaps, 0.15);
    if (isBlurred(mode, noise) && core.centredIn(gaps) && trains.gapsCancel(core, floor)) {
      double error = timingError(core) + Math.abs(core.centre() - mode.centre()) / 2;
      double shortest = core.centre() - error - hiddenWork(core, trains, bits, sendGap, noise);
      if (shortest > core.centre() / 2) {
        double least =
            Math.min(bits / (core.centre() + error), 0.98 * slowestRate(pairs, used, trains, 0));
        return new Capacity(
            Estimate.estimated(bits / core.centre(), least, bits / shortest), mode.sigma(), true);
      }
    }
    // Cross traffic at one hop adds at most about the send gap. More comes from other hops.
    double ceiling = 4 * mode.centre() + sendGap;
    Mean stretched =
        Mean.of(
            used,
            k ->
                Math.min(ceiling, pairs.arrivalGap[k] * bits / pairs.secondBits[k])
                    - pairs.sendGap[k]);
    boolean several =
        mode.count() < CLEAN_SHARE * used.length
            && stretched.value() - stretched.halfWidth() > 1.15 * mode.centre();
    long squeezed =
        Arrays.stream(gaps).filter(gap -> gap < 0.85 * mode.centre() - 3 * mode.sigma()).count();
    boolean compressed = squeezed > used.length / (mode.count() < 0.6 * used.length ? 10 : 4);
    if (several || compressed) {
      return amongModes(gaps, bits, slowestRate(pairs, used, trains, 0));
    }
    double longest = mode.centre() + timingError(mode);
    double shortest =
        mode.centre() - timingError(mode) - hiddenWork(mode, trains, bits, sendGap, noise);
    boolean blurred = isBlurred(mode, noise);
    if (longest > WIDEST_INTERVAL_RATIO * shortest) {
      return new Capacity(
          Estimate.lowerBound(
              slowestRate(pairs, used, trains, blurred ? 0 : noise),
              blurred ? SEVERAL_QUEUES : TOO_FAST),
          Double.NaN,
          blurred);
    }
    double least =
        blurred
            ? Math.min(bits / longest, 0.98 * slowestRate(pairs, used, trains, 0))
            : bits / longest;
    return new Capacity(
        Estimate.estimated(bits / mode.centre(), least, bits / shortest), mode.sigma(), blurred);
  }

  private static boolean isBlurred(GapMode mode, double noise) {
    return mode.sigma() > 3 * noise + LEAST_BLUR_SECONDS;
  }

  /** A shaper's timer is late by different amounts for the first and last packets that it holds. */
  private static double timingError(GapMode mode) {
    return (TIMER_BIAS_SIGMAS + 3 / Math.sqrt(mode.count())) * mode.sigma()
        + SYSTEMATIC_SHARE * mode.centre();
  }

  /** The most time that cross packets could add to every gap and yet leave the mode this narrow. */
  private static double hiddenWork(
      GapMode mode, Pairs trains, double bits, double sendGap, double noise) {
    double smallestPacketSeconds = SMALLEST_PACKET_BITS * mode.centre() / bits;
    return Math.min(
        mode.sigma() > noise ? mode.centre() / 2 : sendGap,
        trains.shareFromWork(mode) * mode.sigma() * mode.sigma() / smallestPacketSeconds);
  }

  /**
   * Each hop that the pair left back to back gives a sharp mode. No hop is slower than the mean
   * rate, so the slowest mode above that is the best guess, and the fastest is the interval's end.
   */
  private static Capacity amongModes(double[] gaps, double bits, double meanRateBps) {
    double[] rates =
        GapMode.sharpOnes(gaps).stream()
            .mapToDouble(mode -> bits / mode.centre())
            .filter(rate -> rate >= meanRateBps)
            .sorted()
            .toArray();
    if (rates.length == 0 || rates[0] > 1.35 * meanRateBps) {
      return new Capacity(Estimate.lowerBound(meanRateBps, SEVERAL_QUEUES), Double.NaN, true);
    }
    // Small cross packets put modes close together, and the true one may be too weak to show.
    double ofShortestGaps =
        Math.min(2 * rates[0], bits / Math.max(1e-9, Stats.roughQuantile(gaps, 0.02)));
    double fastest = Math.max(rates[rates.length - 1], ofShortestGaps);
    return new Capacity(
        Estimate.estimated(rates[0], meanRateBps, (1 + SYSTEMATIC_SHARE) * fastest),
        Double.NaN,
        true);
  }

  /**
   * A rate that no link on the path is below. Pairs picked for their first's wait arrive too close
   * under jitter, and whole trains do behind a shaper, so it is the lower of the two.
   */
  private static double slowestRate(Pairs pairs, int[] used, Pairs trains, double noise) {
    return Math.min(
        used.length < 3 ? Double.MAX_VALUE : slowestRate(pairs, used, noise),
        trains.count < LEAST_PAIRS ? Double.MAX_VALUE : slowestRate(trains, trains.byGap(), noise));
  }

  /** The rate at which the pairs arrived, less its error. */
  private static double slowestRate(Pairs pairs, int[] used, double noise) {
    double stall =
        10 * Math.max(noise, Stats.roughQuantile(Stats.map(used, k -> pairs.arrivalGap[k]), 0.75));
    Mean gap = Mean.of(used, k -> Math.min(stall, pairs.arrivalGap[k]));
    double sendGap = Stats.median(Stats.map(used, k -> pairs.sendGap[k]));
    return Mean.of(used, k -> pairs.secondBits[k]).value()
        / Math.max(1e-9, Math.max(sendGap, gap.value()) + gap.halfWidth() + noise / 4);
  }
}
