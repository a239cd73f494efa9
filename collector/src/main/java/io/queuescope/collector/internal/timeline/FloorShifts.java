package io.queuescope.collector.internal.timeline;

import io.queuescope.collector.internal.stats.FloorMass;
import io.queuescope.collector.internal.stats.Stats;
import java.util.ArrayList;
import java.util.List;

/** Levels the shifts of a floor. Those that cancel are a small step; others, a new route. */
final class FloorShifts {
  /** Two changes this many probes apart, or closer, are one that was placed twice. */
  static final int SAME_CHANGE_PROBES = 4 * FloorLevels.BLOCK;

  /** A smaller move of a floor is levelled out, but is as likely a host's latency as a route. */
  private static final double LEAST_ROUTE_CHANGE_SECONDS = 500e-6;

  /** A full buffer keeps the upper edge of the delays sharp: this quantile of this many. */
  private static final double UPPER_EDGE_SHARE = 0.8;

  private static final int BAND_PROBES = 1024;
  private static final double LOWER_EDGE_SHARE = 0.05;

  /** No queue grows by this from one probe to the next. */
  private static final double BEYOND_ANY_QUEUE_SECONDS = 10;

  /** Nor does it drain faster than time passes, doubled and with this added for safety. */
  private static final double DRAIN_MARGIN_SECONDS = 0.1;

  private FloorShifts() {}

  static void noteRoutes(SmallProbes small, List<FloorLevels.Shift> shifts) {
    shifts.forEach(shift -> noteRoute(small, shift.index(), shift.seconds()));
  }

  static void level(
      SmallProbes small, List<FloorLevels.Shift> outShifts, List<FloorLevels.Shift> backShifts) {
    List<FloorLevels.Shift> unmatched = new ArrayList<>(backShifts);
    for (FloorLevels.Shift shift : outShifts) {
      FloorLevels.Shift partner =
          unmatched.stream()
              .filter(other -> Math.abs(other.index() - shift.index()) <= SAME_CHANGE_PROBES)
              .findFirst()
              .orElse(null);
      if (partner == null) {
        levelAlone(small, shift, small.out, small.back);
        continue;
      }
      unmatched.remove(partner);
      SmallProbes.addFrom(small.out, shift.index(), -shift.seconds());
      SmallProbes.addFrom(small.back, partner.index(), -partner.seconds());
      if (Jumps.about(-partner.seconds(), shift.seconds())) {
        small.steps.add(shift.index());
      } else {
        noteRoute(
            small, shift.index(), Math.max(Math.abs(shift.seconds()), Math.abs(partner.seconds())));
      }
    }
    unmatched.forEach(shift -> levelAlone(small, shift, small.back, small.out));
  }

  /** A shift in one direction, where the {@code other} has no floor or none that moved. */
  private static void levelAlone(
      SmallProbes small, FloorLevels.Shift shift, double[] shifted, double[] other) {
    SmallProbes.addFrom(shifted, shift.index(), -shift.seconds());
    if (!small.twoWay) {
      // One way, a step cannot be told from a new route; either way the floor is level again.
      small.steps.add(shift.index());
    } else if (Jumps.about(-bandShift(other, shift.index()), shift.seconds())) {
      SmallProbes.addFrom(other, shift.index(), shift.seconds());
      small.steps.add(shift.index());
    } else {
      noteRoute(small, shift.index(), shift.seconds());
    }
  }

  private static double bandShift(double[] delays, int k) {
    return Stats.roughQuantile(
            delays, k, Math.min(delays.length, k + BAND_PROBES), UPPER_EDGE_SHARE)
        - Stats.roughQuantile(delays, Math.max(0, k - BAND_PROBES), k, UPPER_EDGE_SHARE);
  }

  /** Under a standing queue there is no floor to shift, but the whole band of delays jumps. */
  static void levelUnderQueue(SmallProbes small, double[] delays) {
    for (int k : Jumps.find(delays, Jumps.usualChange(delays))) {
      double jump = delays[k] - delays[k - 1];
      // Replies are sent further apart than their probes if the way out stalled between them.
      double apart =
          small.time[k] - small.time[k - 1] + Math.max(0, small.out[k] - small.out[k - 1]);
      boolean beyondAnyQueue =
          Math.abs(jump) > BEYOND_ANY_QUEUE_SECONDS || jump < -2 * apart - DRAIN_MARGIN_SECONDS;
      // Senders that back off together let a queue drain as fast as time passes, and stay lower.
      boolean drained = jump < 0 && -jump < apart;
      if (beyondAnyQueue || (!drained && bandMoved(small, delays, k, jump))) {
        SmallProbes.addFrom(delays, k, -jump);
        noteRoute(small, k, jump);
      }
    }
  }

  private static boolean bandMoved(SmallProbes small, double[] delays, int k, double jump) {
    int side = SAME_CHANGE_PROBES;
    int from = Math.max(0, k - side);
    int to = Math.min(delays.length, k + side);
    return Math.min(to - k, k - from) >= side / 2
        && Jumps.about(Jumps.shift(delays, k, side), jump)
        && Jumps.about(
            Stats.roughQuantile(delays, k, to, LOWER_EDGE_SHARE)
                - Stats.roughQuantile(delays, from, k, LOWER_EDGE_SHARE),
            jump)
        && Jumps.standsOut(jump, delays, from, to)
        && FloorMass.find(delays, from, k, small.leastNoise) == null
        && FloorMass.find(delays, k, to, small.leastNoise) == null;
  }

  private static void noteRoute(SmallProbes small, int k, double seconds) {
    if (Math.abs(seconds) >= LEAST_ROUTE_CHANGE_SECONDS
        && small.routeChanges.subSet(k - FloorLevels.BLOCK, k + FloorLevels.BLOCK).isEmpty()) {
      small.routeChanges.add(k);
    }
  }
}
