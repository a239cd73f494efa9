package io.queuescope.collector.internal.timeline;

import io.queuescope.collector.internal.stats.Stats;
import java.util.List;
import java.util.stream.IntStream;

/** Takes out the steps of a clock that stand out from probe to probe, with or without a floor. */
final class ClockSteps {
  /** Probes in flight when the sender's clock steps meet the step in one direction only. */
  private static final int MOST_STRADDLING = 512;

  /** A queue's delay can outrun the time between two probes by a burst, but hardly by this. */
  private static final double BEYOND_A_BURST_SECONDS = 0.1;

  /** How many probes on each side show that the louder direction stays where it jumped. */
  private static final int LOUD_SIDE = 3;

  /** How many on each side give the floor, at the least. */
  private static final int FLOOR_SIDE = 32;

  /** A stall's delays fall as fast as time passes, so after this many of its lengths it is over. */
  private static final double STALL_LENGTHS = 2;

  /** A jump longer than this is no stall; the probes would have been given up. */
  private static final double LONGEST_STALL_SECONDS = 10;

  private ClockSteps() {}

  static void remove(SmallProbes small, boolean backQuieter) {
    double[] quiet = backQuieter ? small.back : small.out;
    double[] loud = backQuieter ? small.out : small.back;
    List<Integer> loudJumps = Jumps.find(loud, Jumps.usualChange(loud));
    for (int k : Jumps.find(quiet, Jumps.usualChange(quiet))) {
      double jump = quiet[k] - quiet[k - 1];
      int partner = partner(small, loud, loudJumps, k, jump);
      if (partner >= 0 && outlastsAStall(small, quiet, k, jump)) {
        double size = floorShift(quiet, k, jump);
        SmallProbes.addFrom(quiet, k, -size);
        SmallProbes.addFrom(loud, partner, size);
        small.steps.add(backQuieter ? partner : k);
        IntStream.range(Math.min(k, partner), Math.max(k, partner)).forEach(small.straddling::add);
      }
    }
  }

  /** Where the louder direction makes the opposite of the jump at {@code k}; -1 if nowhere. */
  private static int partner(
      SmallProbes small, double[] loud, List<Integer> loudJumps, int k, double jump) {
    if (Jumps.about(loud[k - 1] - loud[k], jump)
        && Jumps.about(-Jumps.shift(loud, k, LOUD_SIDE), jump)) {
      return k;
    }
    for (int other : loudJumps) {
      // At different probes, only a jump that no queue could make is taken for a step.
      if (Math.abs(other - k) <= MOST_STRADDLING
          && Math.abs(jump) > Math.abs(small.time[other] - small.time[k]) + BEYOND_A_BURST_SECONDS
          && Jumps.about(loud[other - 1] - loud[other], jump)) {
        return other;
      }
    }
    return -1;
  }

  /** Whether the least delays on the two sides, over longer than a stall would last, differ too. */
  private static boolean outlastsAStall(SmallProbes small, double[] delays, int k, double jump) {
    if (Math.abs(jump) > LONGEST_STALL_SECONDS) {
      return true;
    }
    double reach = STALL_LENGTHS * Math.abs(jump);
    int from = Math.max(0, k - FLOOR_SIDE);
    int to = Math.min(small.count, k + FLOOR_SIDE);
    while (from > 0 && small.time[k - 1] - small.time[from] < reach) {
      from--;
    }
    while (to < small.count && small.time[to - 1] - small.time[k] < reach) {
      to++;
    }
    return Jumps.about(Stats.min(delays, k, to) - Stats.min(delays, from, k), jump);
  }

  /** The size of a jump as the minima on its two sides give it, unless a queue spoils those. */
  private static double floorShift(double[] delays, int k, double jump) {
    double shift =
        Stats.min(delays, k, Math.min(delays.length, k + FLOOR_SIDE))
            - Stats.min(delays, Math.max(0, k - FLOOR_SIDE), k);
    return Jumps.about(shift, jump) && Math.abs(shift - jump) < BEYOND_A_BURST_SECONDS
        ? shift
        : jump;
  }
}
