package io.queuescope.collector.internal.evidence;

import io.queuescope.collector.internal.evidence.gaps.Capacity;
import io.queuescope.collector.internal.stats.Columns;
import io.queuescope.collector.internal.stats.Stats;
import io.queuescope.collector.internal.timeline.Series;
import java.util.function.IntToDoubleFunction;

/**
 * Tells a queue's delays from a medium's. Jitter is new for each packet; a queue keeps neighbours'
 * gaps sharp, or at least their delays alike.
 */
final class QueueOrJitter {
  /** A median wait within this many times the noise is neither. */
  private static final double LEAST_TIMES_NOISE = 5;

  /** A queue stands if even its shortest waits are this share of the median. */
  private static final double STANDING_SHARE = 0.2;

  /** Jitter as wide as the waits would blur the trains' gaps by more than this part of them. */
  private static final double TIMES_GAP_JITTER = 8;

  /** The closest samples: this share of all, but at least this many. */
  private static final double CLOSEST_SHARE = 0.02;

  private static final double LEAST_CLOSEST = 20;

  /** In a queue, their waits differ this many times less than those of samples far apart. */
  private static final double TIMES_MORE_ALIKE = 3;

  private QueueOrJitter() {}

  static boolean isQueue(Series series, Waits waits, Capacity measured) {
    double typicalWait = waits.quantile(0.5);
    if (typicalWait <= LEAST_TIMES_NOISE * waits.noise) {
      return false;
    }
    if (waits.floor != Waits.Floor.SEEN) {
      double shortWait = waits.quantile(CLOSEST_SHARE);
      if (shortWait > STANDING_SHARE * typicalWait && Overflow.trainsLoseAtTheBack(series)) {
        return true;
      }
      // A queue that is often short is sometimes empty. Many short delays without a floor are the
      // medium's.
      double service = measured.bps().known() ? measured.serviceSeconds() : Double.MAX_VALUE;
      if (shortWait < Math.min(STANDING_SHARE * typicalWait, 2 * service)) {
        return false;
      }
    }
    if (measured.bps().known()
        && (measured.severalQueues() || typicalWait > TIMES_GAP_JITTER * measured.jitter())) {
      return true;
    }
    return neighboursAreAlike(series, waits);
  }

  private static boolean neighboursAreAlike(Series series, Waits waits) {
    int[] samples = waits.samples;
    int pairs = samples.length - 1;
    IntToDoubleFunction apart = k -> series.time[samples[k + 1]] - series.time[samples[k]];
    double close =
        Stats.roughQuantile(pairs, apart, Math.max(CLOSEST_SHARE, LEAST_CLOSEST / samples.length));
    int[] neighbours = Columns.where(pairs, k -> apart.applyAsDouble(k) <= close);
    return TIMES_MORE_ALIKE * Stats.roughQuantile(neighbours, differenceAt(waits, 1), 0.5)
        < Stats.roughQuantile(pairs, differenceAt(waits, samples.length / 3), 0.5);
  }

  private static IntToDoubleFunction differenceAt(Waits waits, int lag) {
    double[] seconds = waits.ofSamples;
    return k -> Math.abs(seconds[(k + lag) % seconds.length] - seconds[k]);
  }
}
