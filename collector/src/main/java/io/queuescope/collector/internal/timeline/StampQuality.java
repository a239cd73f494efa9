package io.queuescope.collector.internal.timeline;

import io.queuescope.collector.ProbeOutcome;
import io.queuescope.collector.internal.stats.Stats;
import io.queuescope.collector.internal.window.Probes;
import java.util.Arrays;
import java.util.function.IntToDoubleFunction;

/** Finds, in the stamps themselves, coarse clocks and reflectors that stamp in user space. */
final class StampQuality {
  /** Every stamp is rounded to a nanosecond at best, and a delay is made of two. */
  private static final double FINEST_NOISE_SECONDS = 4e-9;

  /** Tools print delays to a power of ten between these. */
  private static final double COARSEST_ROUNDING_SECONDS = 1e-3;

  private static final double FINEST_ROUNDING_SECONDS = 100e-9;

  /** A finer tick is lost in any host's noise. */
  private static final double FINEST_TICK_SECONDS = 5e-6;

  /**
   * A clock's values are exact multiples, but for rounding and steering. A link's slots are not.
   */
  private static final double TICK_TOLERANCE = 0.002;

  /** Sparse probes may never arrive one tick apart, so fractions of their closest gap are tried. */
  private static final int MOST_TICKS_IN_CLOSEST_GAP = 8;

  /** A step of the clock spoils a few gaps. */
  private static final double LEAST_SHARE_ON_TICKS = 0.95;

  private static final int LEAST_STAMPS = 8;
  private static final int ENOUGH_STAMPS = 200;

  /** A program that loops over its socket takes the next packet within this of its last reply. */
  private static final double LOOP_SECONDS = 15e-6;

  /** A reader that is behind for this share of the trains' packets bends their gaps. */
  private static final double LEAST_SHARE_READ_LATE = 0.08;

  private static final int LEAST_READ_LATE = 20;

  private StampQuality() {}

  /** The finest difference that {@code delays} can show, given the ticks of their clocks. */
  static double leastNoise(double[] delays, double tick) {
    return Math.max(Math.max(FINEST_NOISE_SECONDS, tick), 2 * rounding(delays));
  }

  /** The coarsest power of ten that the first delays are all multiples of; 0 if there is none. */
  private static double rounding(double[] delays) {
    double[] first =
        Arrays.stream(delays).filter(d -> !Double.isNaN(d)).limit(ENOUGH_STAMPS).toArray();
    for (double unit = COARSEST_ROUNDING_SECONDS;
        unit > FINEST_ROUNDING_SECONDS / 2 && first.length >= LEAST_STAMPS;
        unit /= 10) {
      double each = unit;
      if (areMultiples(first, unit, FINEST_NOISE_SECONDS, 1)
          && Stats.share(first, d -> Math.abs(d) > each / 2) > 0) {
        return unit;
      }
    }
    return 0;
  }

  /**
   * The tick of the clock that gave {@code stamp}; 0 if it is fine. Only instants of the schedule
   * are used, since a link spaces a train evenly too.
   */
  static double tick(Probes probes, IntToDoubleFunction stamp) {
    double[] gaps = new double[ENOUGH_STAMPS];
    int size = 0;
    double before = Double.NaN;
    for (int i = 0; i < probes.count && size < gaps.length; i++) {
      double now = probes.instant[i] ? stamp.applyAsDouble(i) : Double.NaN;
      if (now - before > FINEST_NOISE_SECONDS) {
        gaps[size++] = now - before;
      }
      before = Double.isNaN(now) ? before : now;
    }
    double[] seen = Arrays.copyOf(gaps, size);
    double closest = Stats.min(seen);
    // Periodic probes are multiples of their period, which says nothing of the clock.
    if (size < 2 * LEAST_STAMPS || Stats.roughQuantile(seen, 0.75) < 2 * closest) {
      return 0;
    }
    double typical = Stats.median(seen);
    for (int parts = 1; parts <= MOST_TICKS_IN_CLOSEST_GAP; parts++) {
      // A tick that is rounded to nanoseconds is made exact by the typical gap, which holds many.
      double tick = typical / Math.rint(typical / (closest / parts));
      if (tick >= FINEST_TICK_SECONDS
          && areMultiples(seen, tick, TICK_TOLERANCE * tick, LEAST_SHARE_ON_TICKS)) {
        return tick;
      }
    }
    return 0;
  }

  /** Whether {@code share} of the values are multiples of {@code unit}. Mostly a few tell. */
  private static boolean areMultiples(
      double[] values, double unit, double tolerance, double share) {
    int hits = values.length;
    for (int k = 0; k < values.length && hits >= share * values.length; k++) {
      hits -= Stats.offMultiple(values[k], unit) < tolerance ? 0 : 1;
    }
    return hits >= share * values.length;
  }

  /**
   * Whether the reflector stamps in user space and falls behind. A kernel stamps a packet while the
   * one before is still being answered; a program stamps it just after that answer, never before.
   */
  static boolean readLate(Probes probes) {
    int pairs = 0;
    int justAfter = 0;
    for (int i = 1; i < probes.count; i++) {
      double idle =
          probes.time[i]
              + probes.forward[i]
              - (probes.time[i - 1] + probes.forward[i - 1] + probes.held[i - 1]);
      if (!probes.instant[i]
          && probes.role[i] == ProbeOutcome.Role.PROBE
          && probes.held[i - 1] > 0
          && !Double.isNaN(idle)) {
        if (idle < -FINEST_NOISE_SECONDS) {
          return false;
        }
        pairs++;
        justAfter += idle < LOOP_SECONDS ? 1 : 0;
      }
    }
    return justAfter >= LEAST_READ_LATE && justAfter >= LEAST_SHARE_READ_LATE * pairs;
  }
}
