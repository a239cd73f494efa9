package io.queuescope.probe.transfer.internal;

import io.queuescope.collector.Estimate;
import io.queuescope.probe.transfer.internal.Sample.Cluster;
import org.jspecify.annotations.Nullable;

/**
 * Recognises a policer. It drops when its tokens have run out, so what gets through from one loss
 * to another is its rate times the time between them, or a little less if its bucket overflowed
 * meanwhile. Under random loss that rate wanders with the sender's window, and each segment is as
 * likely to be lost as any other.
 */
final class Policing {
  private static final int FEWEST_SPANS = 5;
  private static final double PRECISION = 0.03;

  /** Most spans' rates lie within this share of one rate, and hardly any above. */
  private static final double WIDTH = 0.08;

  private static final double LEAST_SHARE_AT_RATE = 0.6;
  private static final double MOST_SHARE_ABOVE = 0.1;

  /** A policer passes some segments far faster than its rate. A link with a small buffer cannot. */
  private static final double BURST_SPEED = 1.5;

  private static final double LEAST_SHARE_IN_BURSTS = 0.01;

  /** Where no queue could show, only loss this heavy is unlike that of a buffer. */
  private static final double HEAVY_LOSS = 0.02;

  /** Under this much random loss TCP lives on timeouts, and keeps no rate at all. */
  private static final double CRIPPLING_LOSS = 0.15;

  /** Kolmogorov and Smirnov's distance that chance passes once in 100, times the count's root. */
  private static final double CHANCE_DISTANCE = 1.63;

  /** With many losses, less than this may come from offload or from how losses are seen. */
  private static final double LEAST_DISTANCE = 0.15;

  private Policing() {}

  /** The policer's rate, or null if there is no sign of one. */
  static @Nullable Estimate rateBps(Evidence evidence, Queue queue) {
    Losses losses = evidence.losses;
    Sample ratesBps = losses.ratesBetweenBps.sample();
    Cluster usual = ratesBps.densest(WIDTH);
    Sample gapRatesBps = evidence.gapRatesBps.sample();
    boolean policed =
        usual.count() >= Math.max(FEWEST_SPANS, LEAST_SHARE_AT_RATE * ratesBps.size())
            && shareAbove(ratesBps, usual.centre() * (1 + 2 * WIDTH)) <= MOST_SHARE_ABOVE
            && shareAbove(gapRatesBps, usual.centre() * BURST_SPEED) >= LEAST_SHARE_IN_BURSTS
            && (evidence.lossShare() >= CRIPPLING_LOSS || !byChance(evidence))
            && !queue.comesWithLosses()
            && (evidence.legs.showEveryQueue() || evidence.lossShare() >= HEAVY_LOSS);
    if (!policed) {
      return null;
    }
    // Just before a loss the bucket was draining, so the data came at its rate or faster.
    double leastBps = usual.centre();
    double mostBps = Math.max(leastBps, losses.ratesBeforeBps.sample().quantile(0.1));
    return Estimate.estimated(leastBps, leastBps * (1 - PRECISION), mostBps * (1 + PRECISION));
  }

  private static double shareAbove(Sample sample, double level) {
    return sample.count(level, Double.MAX_VALUE) / Math.max(1.0, sample.size());
  }

  /** Whether the counts of segments between losses follow the geometric law of chance. */
  static boolean byChance(Evidence evidence) {
    Sample counts = evidence.losses.passedBetween.sample();
    double lossShare = evidence.lossShare();
    double distance = 0;
    for (int percent = 0; percent <= 100; percent++) {
      double count = counts.quantile(percent / 100.0);
      for (double bound = count; bound <= count + 1; bound++) {
        double expected = Math.pow(1 - lossShare, bound);
        distance = Math.max(distance, Math.abs(shareAbove(counts, bound) - expected));
      }
    }
    return distance < Math.max(LEAST_DISTANCE, CHANCE_DISTANCE / Math.sqrt(counts.size()));
  }
}
