package io.queuescope.collector.internal.link;

import io.queuescope.collector.Estimate;
import io.queuescope.collector.internal.evidence.Evidence;
import io.queuescope.collector.internal.evidence.Overflow;
import io.queuescope.collector.internal.evidence.Waits;
import io.queuescope.collector.internal.stats.Intervals;
import io.queuescope.collector.internal.stats.Mean;
import io.queuescope.collector.internal.timeline.Series;

/**
 * Whatever the queue, the link carries what is offered and not dropped: load = U / (1 - loss). The
 * probes' loss stands in for the traffic's, which holds for Poisson traffic; the interval allows
 * for other kinds.
 */
final class OfferedLoad {
  /** A slice must be short against a burst, and long enough to have a loss rate. */
  private static final int SLICE_SAMPLES = 24;

  /** Close probes share their fate, which makes slices differ enough to add this share of loss. */
  private static final double SLICE_BIAS = 0.025;

  /** Bursts shorter than a slice lose up to this many times what the slices show. */
  private static final double MOST_TIMES_SLICES = 1.5;

  /** A buffer counted in packets is often full below its longest wait, so clumps lose more too. */
  private static final double MOST_TIMES_CLUMPS = 2.3;

  /** TCP loses less than Poisson probes do: by this share of their loss, within these limits. */
  private static final double RESPONSIVE_SHARE = 0.25;

  private static final double RESPONSIVE_LEAST = 0.015;
  private static final double RESPONSIVE_MOST = 0.07;

  /** Traffic loses more than the probes by up to this, and this share of their loss. */
  private static final double LEAST_EXCESS = 0.005;

  private static final double EXCESS_SHARE = 0.05;

  /**
   * In a buffer counted in bytes, full packets are larger than a train's and lose this much more.
   */
  private static final double EXCESS_BY_SIZE = 0.02;

  /** Above this utilization, losses too few to place may be overflow all the same. */
  private static final double NEARLY_FULL = 0.85;

  /** Keeps 1 / (1 - loss) finite. */
  private static final double MOST_LOSS = 0.99;

  private OfferedLoad() {}

  static Estimate of(Evidence evidence, Utilization utilization, PacketSize size) {
    Overflow overflow = evidence.overflow();
    if (!overflow.present()) {
      double unplaced = utilization.seen() > NEARLY_FULL ? overflow.random().value() : 0;
      return Intervals.times(
          utilization.estimate(), Estimate.estimated(1, 1, offeredPerCarried(unplaced)));
    }
    Mean loss = overflow.ofTraffic();
    if (utilization.seen() > NEARLY_FULL
        && Spacing.mayBeEven(evidence, offeredPerCarried(loss.value()), size)) {
      return Intervals.bound(
          Intervals.low(utilization.estimate()),
          "each free place in the buffer is retaken at once, as by evenly spaced traffic, which loses far less than the probes do");
    }
    double bursts =
        overflow.bySize()
            ? 0
            : Math.max(0, lossOfBursts(evidence, utilization) - (1 + SLICE_BIAS) * loss.value());
    double clumps = Spacing.lossOfClumps(evidence) - loss.value();
    double mostBursts = Math.max(MOST_TIMES_SLICES * bursts, MOST_TIMES_CLUMPS * clumps);
    bursts = Math.max(bursts, clumps);
    double responsive =
        Math.min(RESPONSIVE_MOST, RESPONSIVE_LEAST + RESPONSIVE_SHARE * loss.value());
    // In a buffer counted in bytes, the third of the traffic that is in small packets loses less.
    double bySize = (loss.value() - overflow.ofSmallPackets().value()) / 3;
    double least =
        evidence.segment().lossIsOwn()
                && !(utilization.seen() > NEARLY_FULL
                    && Spacing.hiddenByProbes(evidence, offeredPerCarried(loss.value()), size))
            ? Math.max(0, loss.value() - loss.halfWidth() - Math.max(responsive, bySize))
            : 0;
    double excess =
        overflow.bySize()
            ? EXCESS_BY_SIZE
            : LEAST_EXCESS + Math.max(EXCESS_SHARE * loss.value(), overflow.excessOfLarge());
    // On a full link, losses that seemed to be chance may be a managed queue's early drops.
    double early = utilization.seen() > NEARLY_FULL ? overflow.random().value() : 0;
    double most = loss.value() + mostBursts + loss.halfWidth() + excess + early;
    return Intervals.times(
        utilization.estimate(),
        Estimate.estimated(
            offeredPerCarried(loss.value() + bursts),
            offeredPerCarried(least),
            offeredPerCarried(most)));
  }

  /** A queue that drops early picks its victims by chance, or marks those that allow it instead. */
  static Estimate withEarlyDrops(Utilization utilization, Mean loss) {
    return Intervals.times(
        utilization.estimate(),
        Estimate.estimated(
            offeredPerCarried(loss.value()),
            1,
            offeredPerCarried(loss.value() + loss.halfWidth() + LEAST_EXCESS)));
  }

  private static double offeredPerCarried(double loss) {
    return 1 / (1 - Math.min(MOST_LOSS, loss));
  }

  /**
   * Probes see how often the buffer is full, but traffic that comes in bursts loses more than that,
   * since more of it arrives then. So the identity is applied to short slices of time, and what
   * they dropped is added up.
   */
  private static double lossOfBursts(Evidence evidence, Utilization utilization) {
    Series series = evidence.series();
    Waits waits = evidence.waits();
    int[] instants = series.samples();
    int slices = instants.length / SLICE_SAMPLES;
    double kept = 1 - evidence.overflow().random().value();
    double carried = 0;
    double dropped = 0;
    for (int slice = 0; slice < slices; slice++) {
      int passed = 0;
      int idle = 0;
      for (int k = slice * SLICE_SAMPLES; k < (slice + 1) * SLICE_SAMPLES; k++) {
        passed += series.lost(instants[k]) ? 0 : 1;
        idle += waits.seconds[instants[k]] <= waits.noise ? 1 : 0;
      }
      double busy = 1 - Math.min(1, idle / (kept * SLICE_SAMPLES));
      carried += busy;
      // Adding one to both counts takes the bias out of the inverse of a share.
      dropped += busy * (kept * (SLICE_SAMPLES + 1) / (passed + 1) - 1);
    }
    double allCarried =
        waits.shaped && utilization.seen() > 0 ? slices * utilization.seen() : carried;
    return dropped <= 0 ? 0 : dropped / (allCarried + dropped);
  }
}
