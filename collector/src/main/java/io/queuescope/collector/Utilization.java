package io.queuescope.collector;

import java.util.Arrays;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;

/**
 * The share of the time that the bottleneck is busy: by PASTA, the share of instants that find work
 * ahead.
 *
 * @param seen the plain figure, for the schemes, even where {@code estimate} is only a bound; NaN
 *     if there is none
 */
record Utilization(Estimate estimate, double seen) {
  /** A host's rare delays look like a queue on an idle path. */
  private static final double HOST_DELAY_SHARE = 0.02;

  /**
   * With several queues a probe waits if any is busy. The busiest is at least as busy as if this
   * many were alike.
   */
  private static final int ASSUMED_QUEUES = 3;

  private static final String TOO_COARSE =
      "a wait behind one packet is shorter than the timestamps' noise, so short queues go unseen";

  /**
   * @param queueing whether the delays are known to be a queue's rather than jitter
   */
  static Utilization of(
      Segment segment, Capacity capacity, Waits waits, Overflow overflow, boolean queueing) {
    if (waits.floor != Waits.Floor.SEEN && !queueing) {
      return new Utilization(
          Estimate.unknown(
              "the delays have no sharp floor, and jitter cannot be told from a queue yet; trains, or a longer run, would help"),
          Double.NaN);
    }
    double admitted = 1 - overflow.ofSmallPackets.value();
    IntToDoubleFunction wait = i -> waits.seconds[i];
    if (waits.floor == Waits.Floor.SEEN && !waits.resolved) {
      return unresolved(waits, admitted);
    }
    Estimate busy = busyShare(waits.samples, wait, waits.noise, admitted, segment.leastNoise());
    if (waits.shaped) {
      Estimate ofTrains = behindShaper(segment, waits, overflow);
      busy =
          ofTrains.known() && Intervals.value(ofTrains) > Intervals.value(busy)
              ? Estimate.estimated(
                  Intervals.value(ofTrains),
                  Math.max(Intervals.low(busy), Intervals.low(ofTrains)),
                  Intervals.high(ofTrains))
              : ofTrains.known()
                  ? Estimate.estimated(
                      Intervals.value(busy),
                      Intervals.low(busy),
                      Math.max(Intervals.high(busy), Intervals.high(ofTrains)))
                  : ofTrains;
    }
    double seen = busy.known() ? Intervals.value(busy) : Double.NaN;
    boolean couldBeShaped =
        segment.twoWay()
            && waits.floor == Waits.Floor.SEEN
            && seen < 0.9
            && (!capacity.bps().known() || Pairs.inTrains(segment.probes()).count == 0);
    if (couldBeShaped) {
      return new Utilization(
          Intervals.bound(
              Intervals.low(busy),
              "a shaper would let small probes pass while it is busy; only trains that it holds back can tell"),
          seen);
    }
    if (busy.known() && capacity.severalQueues()) {
      double alike = 1 - Math.pow(1 - Intervals.low(busy), 1.0 / ASSUMED_QUEUES);
      busy =
          overflow.present
              ? Estimate.estimated(
                  seen, (alike + 2 * Intervals.low(busy)) / 3, Intervals.high(busy))
              : Estimate.estimated(seen, alike, Intervals.high(busy));
    }
    if (busy.known() && !segment.poisson()) {
      busy =
          Estimate.estimated(
              seen,
              Math.max(0, Intervals.low(busy) - 0.15),
              Math.min(1, Intervals.high(busy) + 0.15));
    }
    return new Utilization(busy, seen);
  }

  /**
   * Short waits hide in the noise. As many lie just above it, so taking those off extrapolates to a
   * wait of none.
   */
  private static Estimate busyShare(
      int[] samples, IntToDoubleFunction wait, double noise, double admitted, double leastNoise) {
    Mean idle =
        Mean.of(
                samples,
                i -> {
                  double seconds = wait.applyAsDouble(i);
                  return seconds <= noise ? 1 : seconds <= 2 * noise ? -1 : 0;
                })
            .asShare();
    double quiet = Mean.share(samples, i -> wait.applyAsDouble(i) <= noise).value();
    double empty = Math.max(0, idle.value());
    // Those just above the noise may instead be its tail.
    double mostEmpty =
        2 * quiet
            - empty
            + idle.halfWidth()
            + (noise > 8 * leastNoise ? HOST_DELAY_SHARE * quiet : 0);
    double leastEmpty = empty - idle.halfWidth() - (quiet - empty) / 2;
    return Estimate.estimated(
        1 - admitted * empty,
        Math.max(0, 1 - admitted * mostEmpty),
        Math.min(1, 1 - admitted * leastEmpty));
  }

  private static Utilization unresolved(Waits waits, double admitted) {
    Mean quiet = Mean.share(waits.samples, i -> waits.seconds[i] <= 2 * waits.noise);
    double least = 1 - admitted * (quiet.value() + quiet.halfWidth());
    if (least >= 0.85) {
      return new Utilization(Estimate.estimated((1 + least) / 2, least, 1), (1 + least) / 2);
    }
    return new Utilization(Intervals.bound(least - 2 * HOST_DELAY_SHARE, TOO_COARSE), Double.NaN);
  }

  /**
   * Small probes pass a token bucket that is short of tokens. A train's last packet waits for every
   * missing one.
   */
  private static Estimate behindShaper(Segment segment, Waits waits, Overflow overflow) {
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
    IntToDoubleFunction delay =
        i -> probes.time[probes.tailOf(i)] - probes.time[i] + probes.forward[probes.tailOf(i)];
    double[] delays = Stats.map(whole, delay);
    FloorMass mass = FloorMass.find(delays, waits.noise);
    double level = mass == null ? Stats.min(delays) : mass.level();
    return busyShare(
        whole,
        i -> delay.applyAsDouble(i) - level,
        mass == null ? waits.noise : mass.noise(),
        (double) whole.length / (whole.length + overflowed),
        segment.leastNoise());
  }
}
