package io.queuescope.collector;

import java.util.function.IntToDoubleFunction;

/**
 * The share of the time that the bottleneck is busy: by PASTA, the share of instants that find work
 * ahead.
 *
 * @param seen the plain figure, for the schemes, even where {@code estimate} is only a bound; NaN
 *     if there is none
 */
record Utilization(Estimate estimate, double seen) {
  /**
   * With several queues a probe waits if any is busy. The busiest is at least as busy as if this
   * many were alike.
   */
  private static final int MOST_QUEUES = 5;

  /** Periodic packets can lock on to the cross traffic's rhythm. */
  private static final double NOT_POISSON_SHARE = 0.15;

  private static final String MAYBE_SHAPED =
      "a shaper would let small probes pass while it is busy; only trains that it holds back can tell";

  private static final String TOO_COARSE =
      "a wait behind one packet is shorter than the timestamps' noise, so short queues go unseen";

  static final Utilization UNDER_JITTER =
      new Utilization(
          Estimate.unknown(
              "the delays have no sharp floor, as on a radio link, so jitter cannot be told from a queue; the base delay, trains or a longer run may help"),
          Double.NaN);

  static final Utilization OF_A_STREAM =
      new Utilization(
          Estimate.unknown(
              "a stream's own jitter cannot be told from a queue that does not overflow; probe the path"),
          Double.NaN);

  static Utilization of(
      Segment segment, Capacity capacity, Waits waits, Overflow overflow, PacketSize size) {
    double admitted = 1 - overflow.ofSmallPackets.value();
    IntToDoubleFunction wait = i -> waits.seconds[i];
    if (waits.floor == Waits.Floor.SEEN && !waits.resolved) {
      return unresolved(waits, admitted);
    }
    BusyShare share = new BusyShare(waits.samples, wait, admitted, segment.leastNoise());
    Estimate busy = share.above(waits.noise, 1);
    if (waits.shaped) {
      Estimate ofTrains = ShapedUtilization.of(segment, capacity, waits, overflow);
      if (!ofTrains.known()) {
        return new Utilization(
            Intervals.bound(Intervals.low(busy), Intervals.reason(ofTrains)), Double.NaN);
      }
      busy =
          Estimate.estimated(
              Math.max(Intervals.value(busy), Intervals.value(ofTrains)),
              Math.max(Intervals.low(busy), Intervals.low(ofTrains)),
              Math.max(Intervals.high(busy), Intervals.high(ofTrains)));
    }
    double seen = Intervals.value(busy);
    double value = seen;
    double low = Intervals.low(busy);
    double high = Intervals.high(busy);
    if (capacity.severalQueues() && overflow.present) {
      low = (ofAlikeQueues(low, MOST_QUEUES) + 2 * low) / 3;
    } else if (capacity.severalQueues()
        || (!overflow.present
            && !waits.shaped
            && waitsTooShortForOneQueue((2 * seen + low) / 3, capacity, waits, size))) {
      value = capacity.severalQueues() && !waits.shaped ? ofAlikeQueues(seen, 2) : seen;
      low = ofAlikeQueues(Math.min(low, 0.98), MOST_QUEUES);
    }
    double shortWait = BusyShare.shortWait(capacity);
    if (!waits.shaped && shortWait > waits.noise) {
      // Waits much shorter than one packet may be a faster hop's, and some of those last longer.
      double ofLongWaits = Intervals.value(share.above(shortWait, 1));
      low = Math.min(low, Math.max(0, ofLongWaits - Math.max(0, seen - ofLongWaits) / 2));
    }
    if (!segment.poisson()) {
      low = Math.max(0, low - NOT_POISSON_SHARE);
      high = Math.min(1, high + NOT_POISSON_SHARE);
    }
    boolean couldBeShaped =
        segment.twoWay()
            && waits.floor == Waits.Floor.SEEN
            && seen < 0.9
            && (!capacity.bps().known() || Pairs.inTrains(segment.probes()).count == 0);
    return new Utilization(
        couldBeShaped ? Intervals.bound(low, MAYBE_SHAPED) : Estimate.estimated(value, low, high),
        seen);
  }

  /**
   * How busy each of several alike queues is, if a probe waits at any of them with probability
   * {@code any}.
   */
  private static double ofAlikeQueues(double any, int queues) {
    return 1 - Math.pow(1 - any, 1.0 / queues);
  }

  /**
   * Whether the mean wait is well below M/D/1's, as when several lighter queues add up, or the
   * traffic is paced.
   */
  private static boolean waitsTooShortForOneQueue(
      double busy, Capacity capacity, Waits waits, PacketSize size) {
    double bits =
        size.meanBytes().known() ? 8 * Intervals.value(size.meanBytes()) : Segment.FULL_PACKET_BITS;
    double meanWait = Mean.of(waits.samples, i -> waits.seconds[i]).value();
    // Nearer to 1, a run is too short for the waits to reach their mean.
    double capped = Math.min(busy, 0.97);
    return waits.floor == Waits.Floor.SEEN
        && meanWait < 0.75 * bits * capacity.secondsPerBit() * capped / (2 * (1 - capped));
  }

  private static Utilization unresolved(Waits waits, double admitted) {
    Mean quiet = Mean.share(waits.samples, i -> waits.seconds[i] <= 2 * waits.noise);
    double least = 1 - admitted * (quiet.value() + quiet.halfWidth());
    if (least >= 0.85) {
      return new Utilization(Estimate.estimated((1 + least) / 2, least, 1), (1 + least) / 2);
    }
    return new Utilization(
        Intervals.bound(least - 2 * BusyShare.HOST_DELAY_SHARE, TOO_COARSE), Double.NaN);
  }
}
