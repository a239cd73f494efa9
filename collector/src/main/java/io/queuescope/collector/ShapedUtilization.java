package io.queuescope.collector;

import java.util.Arrays;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;

/**
 * The utilization of a token bucket. Small probes pass one that is short of tokens, but a train's
 * last packet waits for every missing one.
 */
final class ShapedUtilization {
  /** Past the lateness that the trains measured, few waits are a timer's. */
  private static final double LATE_TAIL_SHARE = 0.3;

  private ShapedUtilization() {}

  static Estimate of(Segment segment, Capacity capacity, Waits waits, Overflow overflow) {
    Probes probes = segment.probes();
    int[] heads = probes.where(probes::head);
    double length = Stats.median(Stats.map(heads, i -> probes.tailOf(i) - i));
    int[] trains = Arrays.stream(heads).filter(i -> probes.tailOf(i) - i == length).toArray();
    int[] whole =
        Arrays.stream(trains)
            .filter(i -> IntStream.rangeClosed(i, probes.tailOf(i)).allMatch(probes::timed))
            .toArray();
    long overflowed =
        !overflow.present
            ? 0
            : Arrays.stream(trains)
                .filter(i -> IntStream.rangeClosed(i, probes.tailOf(i)).anyMatch(probes::lost))
                .count();
    if (whole.length < 10) {
      return Estimate.unknown(
          "behind a shaper only whole trains show the load, and too few arrived; a longer run would help");
    }
    double gap = probes.bits(whole[0]) * capacity.secondsPerBit();
    IntToDoubleFunction delay = head -> dueDelayOfTail(probes, head, gap);
    double[] delays = Stats.map(whole, delay);
    FloorMass mass = FloorMass.find(delays, waits.noise);
    double level = mass == null ? Stats.min(delays) : mass.level();
    double noise = mass == null ? waits.noise : mass.noise();
    double lateness = timerLateness(probes, whole, gap);
    double admitted = (double) whole.length / (whole.length + overflowed);
    Estimate busy =
        new BusyShare(whole, i -> delay.applyAsDouble(i) - level, admitted, segment.leastNoise())
            .above(
                Math.max(noise, Math.min(lateness, BusyShare.shortWait(capacity))),
                lateness > noise && lateness < BusyShare.shortWait(capacity) ? LATE_TAIL_SHARE : 1);
    // Trains are too few to find a nearly idle link busy, but the probes' own share is known.
    double own = Math.min(1, admitted * segment.probeBitsPerSecond() * capacity.secondsPerBit());
    return Estimate.estimated(
        Math.max(own, Intervals.value(busy)),
        Intervals.low(busy),
        Math.max(Math.min(1, 1.5 * own), Intervals.high(busy)));
  }

  /** How late the shaper's timer may be, from how far trains' last gaps are off their due. */
  private static double timerLateness(Probes probes, int[] heads, double gapSeconds) {
    int[] tails = Arrays.stream(heads).map(probes::tailOf).toArray();
    double[] slips =
        Stats.map(tails, i -> Math.abs(arrival(probes, i) - arrival(probes, i - 1) - gapSeconds));
    return 1.5 * Stats.roughQuantile(slips, 0.9);
  }

  /**
   * When a train's last packet would have arrived had no timer been late, from the sending of its
   * head. The shaper catches up after a late packet, so the most punctual one tells.
   */
  private static double dueDelayOfTail(Probes probes, int head, double gapSeconds) {
    int tail = probes.tailOf(head);
    double due = Double.POSITIVE_INFINITY;
    for (int i = head; i <= tail; i++) {
      due = Math.min(due, arrival(probes, i) + (tail - i) * gapSeconds);
    }
    return due - probes.time[head];
  }

  private static double arrival(Probes probes, int i) {
    return probes.time[i] + probes.forward[i];
  }
}
