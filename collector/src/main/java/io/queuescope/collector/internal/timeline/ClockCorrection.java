package io.queuescope.collector.internal.timeline;

import io.queuescope.collector.internal.stats.Envelope;
import io.queuescope.collector.internal.stats.FloorMass;
import io.queuescope.collector.internal.stats.Stats;
import io.queuescope.collector.internal.window.Probes;
import java.util.Arrays;
import java.util.List;

/**
 * Takes the far clock's skew, steps and wander out of the delays, and finds route changes.
 *
 * <p>A clock moves the two directions' delays by equal and opposite amounts, which nothing in the
 * network does. Its slow part is read from the floor of the quieter direction.
 */
final class ClockCorrection {
  /** NTP's limit on a frequency correction. A steeper envelope is a queue that grows. */
  private static final double MOST_SKEW = 500e-6;

  private static final int LEAST_PROBES = 8;

  /** The direction that shows its floor for this much more of the time is the one to follow. */
  private static final double CLEARLY_MORE_COVERAGE = 0.2;

  /** The rough skew needs this many blocks, and compares those an eighth of them apart. */
  private static final int LEAST_BLOCKS = 12;

  private static final int LAG_DIVISOR = 8;

  /** Blocks further apart too often have a step between them. */
  private static final int LONGEST_LAG_BLOCKS = 16;

  /** The fitted line is checked against the floor of each of this many parts. */
  private static final int PARTS = 4;

  private final SmallProbes small;
  private double skew;

  private ClockCorrection(SmallProbes small) {
    this.small = small;
  }

  /** For delays between two clocks. {@code back} is all NaN unless {@code twoWay}. */
  static CorrectedDelays ofTwoClocks(
      Probes probes, double[] back, boolean twoWay, double leastNoise) {
    SmallProbes small = new SmallProbes(probes, probes.forward, back, twoWay, leastNoise);
    return small.count < LEAST_PROBES
        ? unchanged(probes.forward, back)
        : new ClockCorrection(small).correct(probes.forward, back);
  }

  /** For round trips, which no clock bends: any shift of their floor is a new route. */
  static CorrectedDelays ofRoundTrips(Probes probes, double[] none, double leastNoise) {
    SmallProbes small = new SmallProbes(probes, probes.roundTrip, none, false, leastNoise);
    if (small.count >= LEAST_PROBES) {
      FloorShifts.noteRoutes(small, small.levels(small.out).shifts());
    }
    return new CorrectedDelays(
        probes.roundTrip,
        none,
        List.of(),
        small.indexes(small.routeChanges),
        Double.NaN,
        Double.NaN);
  }

  static CorrectedDelays unchanged(double[] out, double[] back) {
    return new CorrectedDelays(out, back, List.of(), List.of(), Double.NaN, Double.NaN);
  }

  private CorrectedDelays correct(double[] rawOut, double[] rawBack) {
    boolean backQuieter =
        small.twoWay && Jumps.usualChange(small.back) < Jumps.usualChange(small.out);
    removeSkew(backQuieter ? -roughSkew(small.back) : roughSkew(small.out));
    if (small.twoWay) {
      ClockSteps.remove(small, backQuieter);
    }
    FloorLevels outLevels = small.levels(small.out);
    FloorLevels backLevels = small.twoWay ? small.levels(small.back) : outLevels;
    double backLead = backLevels.coverage() - outLevels.coverage();
    boolean followBack =
        small.twoWay && backLead > (backQuieter ? -CLEARLY_MORE_COVERAGE : CLEARLY_MORE_COVERAGE);
    FloorShifts.level(small, outLevels.shifts(), small.twoWay ? backLevels.shifts() : List.of());
    FloorShifts.levelUnderQueue(small, small.out);
    if (small.twoWay) {
      FloorShifts.levelUnderQueue(small, small.back);
    }
    double[] quiet = followBack ? small.back : small.out;
    double sign = followBack ? -1 : 1;
    removeSkew(sign * Envelope.under(small.time, quiet, 0, small.count).slope());
    FloorLevels levels = small.levels(quiet);
    double[] wander = levels.wander();
    small.moveClock(sign, wander);
    boolean floorSeen = levels.coverage() > 0 || FloorMass.find(quiet, small.leastNoise) != null;
    double error = skewError(quiet, wander);
    List<Integer> routeChanges = small.indexes(small.routeChanges);
    if (!small.twoWay && !floorSeen && (Math.abs(skew) < error || !routeChanges.isEmpty())) {
      // The line rests on no floor, and taking it out would add delay that was never there.
      return new CorrectedDelays(rawOut, rawBack, List.of(), routeChanges, Double.NaN, Double.NaN);
    }
    double[] back = small.twoWay ? small.spread(rawBack, small.back, -skew) : rawBack;
    small.straddling.forEach(k -> back[small.index[k]] = Double.NaN);
    return new CorrectedDelays(
        small.spread(rawOut, small.out, skew),
        back,
        small.indexes(small.steps),
        routeChanges,
        floorSeen ? skew : Double.NaN,
        floorSeen ? error : Double.NaN);
  }

  /** The median slope between the minima of blocks, which a few steps cannot bend. */
  private double roughSkew(double[] delays) {
    int block = Math.max(2, Math.min(FloorLevels.BLOCK, delays.length / LEAST_BLOCKS));
    int[] least = new int[delays.length / block];
    for (int b = 0; b < least.length; b++) {
      least[b] = b * block;
      for (int k = b * block; k < (b + 1) * block; k++) {
        least[b] = delays[k] < delays[least[b]] ? k : least[b];
      }
    }
    int lag = Math.max(1, Math.min(LONGEST_LAG_BLOCKS, least.length / LAG_DIVISOR));
    double[] slopes = new double[least.length - lag];
    Arrays.setAll(
        slopes,
        b ->
            (delays[least[b + lag]] - delays[least[b]])
                / Math.max(Stats.TINY_SECONDS, small.time[least[b + lag]] - small.time[least[b]]));
    return Stats.median(slopes);
  }

  private void removeSkew(double more) {
    double allowed = Stats.clamp(skew + more, -MOST_SKEW, MOST_SKEW) - skew;
    skew += allowed;
    small.moveClock(allowed, small.time);
  }

  /** The slope that would tilt the line by as much as the parts' floors lie off it, at each end. */
  private double skewError(double[] quiet, double[] wander) {
    double highest = Double.NEGATIVE_INFINITY;
    for (int part = 0; part < PARTS; part++) {
      highest =
          Math.max(
              highest,
              Stats.min(quiet, part * quiet.length / PARTS, (part + 1) * quiet.length / PARTS));
    }
    double wanderRange = Stats.max(wander) - Stats.min(wander);
    return 2
        * (highest - Stats.min(quiet) + wanderRange + small.leastNoise)
        / Math.max(Stats.TINY_SECONDS, small.time[small.count - 1] - small.time[0]);
  }
}
