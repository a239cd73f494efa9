package io.queuescope.collector.internal.link;

import io.queuescope.collector.Estimate;
import io.queuescope.collector.internal.evidence.gaps.Capacity;
import io.queuescope.collector.internal.stats.Mean;

/** The share of samples that had to wait, where the shortest waits hide in noise. */
final class BusyShare {
  /** A host's rare delays look like a queue on an idle path. */
  static final double HOST_DELAY_SHARE = 0.02;

  /** Noise this many times the stamps' resolution comes from real hosts, and not a simulator. */
  private static final double REAL_HOST_FACTOR = 8;

  private final double[] waitSeconds;
  private final double admitted;
  private final double leastNoise;

  /** {@code admitted} is the share that the buffer took; the others found the link busy. */
  BusyShare(double[] waitSeconds, double admitted, double leastNoise) {
    this.waitSeconds = waitSeconds;
    this.admitted = admitted;
    this.leastNoise = leastNoise;
  }

  /** Up to this, one queue's waits are spread evenly enough to be extrapolated to none. */
  static double shortWait(Capacity capacity) {
    return capacity.serviceSeconds() / 3;
  }

  /**
   * As many waits hide below {@code noise} as lie just above it, so taking those off extrapolates
   * to a wait of none.
   *
   * @param tailShare at most this share of those just above may instead be the noise's tail
   */
  Estimate above(double noise, double tailShare) {
    double[] counts = new double[waitSeconds.length];
    for (int k = 0; k < counts.length; k++) {
      counts[k] = waitSeconds[k] <= noise ? 1 : waitSeconds[k] <= 2 * noise ? -1 : 0;
    }
    Mean idle = Mean.of(counts).asShare();
    double quiet = Mean.shareUpTo(waitSeconds, noise).value();
    double empty = Math.max(0, idle.value());
    double mostEmpty =
        empty
            + 2 * tailShare * (quiet - empty)
            + idle.halfWidth()
            + (noise > REAL_HOST_FACTOR * leastNoise ? HOST_DELAY_SHARE * quiet : 0);
    double leastEmpty = empty - idle.halfWidth() - (quiet - empty) / 2;
    return Estimate.estimated(
        1 - admitted * empty,
        Math.max(0, 1 - admitted * mostEmpty),
        Math.min(1, 1 - admitted * leastEmpty));
  }
}
