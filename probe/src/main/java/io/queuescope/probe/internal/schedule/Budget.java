package io.queuescope.probe.internal.schedule;

import io.queuescope.probe.internal.protocol.Sizes;
import io.queuescope.probe.live.PathSettings;

/**
 * What a path may send: the settings' load, or less so as to fit a small capacity.
 *
 * @param rate Poisson instants a second
 * @param trainBps what trains may add, in each direction, to the single probes that they replace
 * @param burstBits how far chance may put short trains ahead of their mean
 * @param scarce whether trains are so few that all are saved up for, and so leave regularly
 */
record Budget(double rate, double trainBps, double burstBits, boolean scarce) {
  /** A little under a twentieth, which leaves room for the spread of a Poisson count. */
  private static final double SHARE_OF_CAPACITY = 0.045;

  /** Trains back off first, but keep this much of the load, since they measure the capacity. */
  private static final double LEAST_TRAIN_SHARE = 1.0 / 3;

  /** However slow the link is thought to be, the path is still watched. */
  private static final double SLOWEST_BACKED_OFF_RATE = 1;

  /**
   * Only a train can show that the link is faster again, so they may take half to be this often.
   */
  private static final double LEAST_TRAIN_RATE = 0.1;

  /** Below this, trains left to chance would leave long spells without one. */
  private static final double SCARCE_TRAIN_RATE = 1;

  private static final double BURST_SECONDS = 2;
  private static final double SMALLEST_BURST_TRAINS = 6;

  /**
   * The budget on a link.
   *
   * @param capacityBps infinite if unknown
   * @param bitsPerTrain the budget that one short train on the way out takes; 0 if there are none
   */
  static Budget of(PathSettings settings, double capacityBps, double bitsPerTrain) {
    double linkBps = SHARE_OF_CAPACITY * capacityBps;
    double usualBits = Sizes.extraBits(settings, Sizes.trainBits(settings));
    double rate = settings.rate();
    double trainBps = settings.trainRate() * usualBits;
    boolean backedOff = settings.bitsPerSecond() > linkBps;
    if (backedOff) {
      double leastBps =
          Math.max(
              LEAST_TRAIN_SHARE * linkBps, Math.min(LEAST_TRAIN_RATE * bitsPerTrain, linkBps / 2));
      trainBps = Math.min(trainBps, Math.max(leastBps, linkBps - rate * Sizes.probeBits(settings)));
      double affordable = (linkBps - trainBps) / Sizes.probeBits(settings);
      rate = Math.min(rate, Math.max(affordable, SLOWEST_BACKED_OFF_RATE));
    }
    double burstBits = Math.max(SMALLEST_BURST_TRAINS * usualBits, BURST_SECONDS * trainBps);
    return new Budget(
        rate,
        trainBps,
        Math.min(BURST_SECONDS * linkBps, burstBits),
        backedOff && trainBps < SCARCE_TRAIN_RATE * bitsPerTrain);
  }
}
