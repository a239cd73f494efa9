package io.queuescope.collector.internal.window;

import io.queuescope.collector.Fate;
import java.util.concurrent.atomic.AtomicLongArray;

/**
 * Running means of the round trip and the loss, which say cheaply that a path is no longer what its
 * last report says. One thread records; any thread marks and asks.
 */
public final class Movement {
  /** The weight of a new probe. The means then cover a few seconds even at 10 probes a second. */
  private static final double WEIGHT = 1.0 / 32;

  /** Two losses among the last few dozen probes; a single one is too often chance. */
  private static final double LEAST_LOSS_CHANGE = 0.045;

  /** Less than this, or than the share below, changes no state. */
  private static final double LEAST_DELAY_CHANGE_SECONDS = 0.003;

  private static final double LEAST_DELAY_CHANGE_SHARE = 0.1;

  private static final int LOSS = 0;
  private static final int ROUND_TRIP = 1;

  /** The bits of two doubles. */
  private final AtomicLongArray means = new AtomicLongArray(2);

  private volatile double markedLoss;
  private volatile double markedRoundTripSeconds;

  /** Takes a probe sent at a Poisson instant. A negative round trip is none. */
  public void record(Fate fate, long roundTripNs) {
    blend(LOSS, fate == Fate.RECEIVED ? 0 : 1, WEIGHT);
    if (roundTripNs >= 0) {
      blend(ROUND_TRIP, roundTripNs / 1e9, mean(ROUND_TRIP) == 0 ? 1 : WEIGHT);
    }
  }

  /** Notes the present means as those of the latest report. */
  public void mark() {
    markedLoss = mean(LOSS);
    markedRoundTripSeconds = mean(ROUND_TRIP);
  }

  public boolean moved() {
    double before = markedRoundTripSeconds;
    return Math.abs(mean(LOSS) - markedLoss) > LEAST_LOSS_CHANGE
        || Math.abs(mean(ROUND_TRIP) - before)
            > Math.max(LEAST_DELAY_CHANGE_SECONDS, LEAST_DELAY_CHANGE_SHARE * before);
  }

  private double mean(int which) {
    return Double.longBitsToDouble(means.getAcquire(which));
  }

  private void blend(int which, double value, double weight) {
    // Rounding through a float keeps a decaying mean out of the slow subnormal range.
    double blended = (float) (mean(which) + weight * (value - mean(which)));
    means.setRelease(which, Double.doubleToRawLongBits(blended));
  }
}
