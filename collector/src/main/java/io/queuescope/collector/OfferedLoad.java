package io.queuescope.collector;

import java.util.Arrays;

/** Whatever the queue, the link carries what is offered and not dropped: load = U / (1 - loss). */
final class OfferedLoad {
  private static final int SLICE_SAMPLES = 24;

  /**
   * Close probes share their fate, which by itself makes slices differ enough to add this share to
   * the loss.
   */
  private static final double SLICE_BIAS = 0.025;

  /**
   * Traffic that backs off loses less than Poisson probes do: by up to this share of their loss,
   * and a little more.
   */
  private static final double RESPONSIVE_SHARE = 0.25;

  private static final double RESPONSIVE_LEAST = 0.015;
  private static final double RESPONSIVE_MOST = 0.07;

  private OfferedLoad() {}

  static Estimate of(Segment segment, Waits waits, Overflow overflow, Utilization utilization) {
    Mean loss = overflow.ofTraffic;
    if (!overflow.present) {
      // On a nearly busy link, losses too few to place may be overflow all the same.
      double unplaced = utilization.seen() > 0.85 ? Math.min(0.99, overflow.random.value()) : 0;
      return Intervals.times(utilization.estimate(), Estimate.estimated(1, 1, 1 / (1 - unplaced)));
    }
    double bursts =
        overflow.bySize
            ? 0
            : Math.max(
                0,
                lossOfBursts(segment.probes(), waits, overflow, utilization)
                    - (1 + SLICE_BIAS) * loss.value());
    double responsive =
        Math.min(RESPONSIVE_MOST, RESPONSIVE_LEAST + RESPONSIVE_SHARE * loss.value());
    // In a buffer counted in bytes, traffic of smaller packets than the trains' loses less.
    double bySize = (loss.value() - overflow.ofSmallPackets.value()) / 3;
    boolean returnMayLose =
        segment.twoWay()
            && Double.isNaN(segment.returnNoise())
            && Arrays.asList(segment.probes().fate).contains(Fate.LOST_UNKNOWN);
    double least =
        returnMayLose
            ? 0
            : Math.max(0, loss.value() - loss.halfWidth() - Math.max(responsive, bySize));
    double most =
        loss.value()
            + 1.5 * bursts
            + loss.halfWidth()
            + (overflow.bySize
                ? 0.02
                : 0.005 + Math.max(0.05 * loss.value(), overflow.excessOfLarge));
    Estimate offeredPerCarried =
        Estimate.estimated(
            1 / (1 - Math.min(0.99, loss.value() + bursts)),
            1 / (1 - Math.min(0.99, least)),
            1 / (1 - Math.min(0.99, most)));
    return Intervals.times(utilization.estimate(), offeredPerCarried);
  }

  /**
   * Probes see how often the buffer is full, but traffic that comes in bursts loses more than that,
   * since more of it arrives then. So the identity is applied to short slices of time, and what
   * they dropped is added up.
   */
  private static double lossOfBursts(
      Probes probes, Waits waits, Overflow overflow, Utilization utilization) {
    int[] instants = probes.where(i -> !probes.follower[i]);
    int slices = instants.length / SLICE_SAMPLES;
    double carried = 0;
    double dropped = 0;
    for (int slice = 0; slice < slices; slice++) {
      int passed = 0;
      int idle = 0;
      for (int k = slice * SLICE_SAMPLES; k < (slice + 1) * SLICE_SAMPLES; k++) {
        passed += probes.lost(instants[k]) ? 0 : 1;
        idle += waits.seconds[instants[k]] <= waits.noise ? 1 : 0;
      }
      double kept = 1 - overflow.random.value();
      double busy = 1 - Math.min(1, idle / (kept * SLICE_SAMPLES));
      carried += busy;
      // Adding one to both counts takes the bias out of the inverse of a share.
      dropped += busy * (kept * (SLICE_SAMPLES + 1) / (passed + 1) - 1);
    }
    return dropped <= 0
        ? 0
        : dropped
            / ((waits.shaped && utilization.seen() > 0 ? slices * utilization.seen() : carried)
                + dropped);
  }
}
