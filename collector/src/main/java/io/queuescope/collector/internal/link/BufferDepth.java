package io.queuescope.collector.internal.link;

import io.queuescope.collector.Estimate;
import io.queuescope.collector.internal.evidence.Evidence;
import io.queuescope.collector.internal.evidence.Overflow;
import io.queuescope.collector.internal.evidence.Waits;
import io.queuescope.collector.internal.stats.Columns;
import io.queuescope.collector.internal.stats.Intervals;
import io.queuescope.collector.internal.stats.Mean;
import io.queuescope.collector.internal.stats.Stats;

/**
 * How long a full buffer takes to drain.
 *
 * @param seconds the buffer
 * @param freeSeconds the part of it that an arriving packet finds empty, on average
 */
record BufferDepth(Estimate seconds, Estimate freeSeconds) {
  /** The error of the method itself, as simulations with known buffers show it. */
  private static final double SYSTEMATIC_SHARE = 0.025;

  /** Other queues on the path add to the wait at an overflow, by up to this share. */
  private static final double OTHER_QUEUES_SHARE = 0.35;

  /** The very longest waits may be a host's stall: this many, and this share, are left out. */
  private static final int STALLS = 3;

  private static final double STALL_SHARE = 0.005;

  /** Near an overflow they may be a run of unusually large packets, so more are left out. */
  private static final double LARGE_RUN_SHARE = 0.05;

  /**
   * @param service the mean time that one packet takes at the bottleneck, in seconds
   */
  static BufferDepth of(Evidence evidence, Estimate service) {
    Waits waits = evidence.waits();
    Overflow overflow = evidence.overflow();
    Mean full = overflow.present() ? WaitAtLoss.of(evidence, Intervals.value(service)) : null;
    if (full == null) {
      return atLeast(
          evidence,
          0,
          overflow.present()
              ? "too few probes were close to an overflow; a longer run would help"
              : "no probe was seen to find it full, so only the longest waits are known; it shows under heavier load");
    }
    Mean wait = waits.mean;
    double error = full.halfWidth() + Intervals.high(service) / 2 + waits.noise / 4;
    double value = full.value() + Intervals.value(service);
    double low = full.value() + Intervals.low(service) - error;
    double high = full.value() + Intervals.high(service) + error;
    double admitted = 1 - overflow.ofSmallPackets().value();
    Estimate free =
        Intervals.rising(
            Estimate.estimated(value, low - wait.halfWidth(), high + wait.halfWidth()),
            buffer -> admitted * Math.max(0, buffer - wait.value()));
    low = Math.max(0, low - value * (SYSTEMATIC_SHARE + otherQueuesShare(evidence)));
    if (waits.floor == Waits.Floor.UNCERTAIN
        || (waits.floor == Waits.Floor.SEEN && !waits.resolved)) {
      return new BufferDepth(
          Intervals.bound(
              low,
              "the queue was never seen empty, so part of it looks like propagation; give the base delay"),
          free);
    }
    return new BufferDepth(Estimate.estimated(value, low, high + SYSTEMATIC_SHARE * value), free);
  }

  /** A bound from the longest waits, of which {@code mediumSeconds} may be no queue. */
  static BufferDepth atLeast(Evidence evidence, double mediumSeconds, String reason) {
    Waits waits = evidence.waits();
    double[] all = Columns.pick(waits.seconds, OwnQueue.samplesOutside(evidence, 2));
    int leftOut =
        STALLS
            + (int) (all.length * (evidence.overflow().present() ? LARGE_RUN_SHARE : STALL_SHARE));
    double longest =
        all.length == 0
            ? 0
            : Stats.select(all, Math.max(0, all.length - leftOut)) - waits.noise - mediumSeconds;
    longest *= 1 - otherQueuesShare(evidence);
    Mean wait = waits.mean;
    boolean shown = longest > waits.noise;
    return new BufferDepth(
        Intervals.bound(shown ? longest : 0, reason),
        Intervals.bound(shown ? longest - wait.value() - wait.halfWidth() : 0, reason));
  }

  private static double otherQueuesShare(Evidence evidence) {
    return evidence.capacity().severalQueues() ? OTHER_QUEUES_SHARE : 0;
  }
}
