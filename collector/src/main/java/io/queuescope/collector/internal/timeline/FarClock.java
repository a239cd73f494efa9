package io.queuescope.collector.internal.timeline;

import io.queuescope.collector.internal.window.Probes;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * The far clock minus the sender's, at the last probe. A figure that is not known is NaN.
 *
 * @param offsetError the most that an asymmetric path can put the offset off, in seconds
 * @param skewError the half-width of the skew's interval
 */
public record FarClock(double offset, double offsetError, double skew, double skewError) {
  public static final FarClock UNKNOWN =
      new FarClock(Double.NaN, Double.NaN, Double.NaN, Double.NaN);

  /**
   * Neither direction's delay is below 0, which brackets the offset; the middle is right if the
   * empty path is symmetric. A known base delay keeps one direction's standing queue out of it.
   *
   * @param since the first probe after the latest step or change of route
   * @param atFloor the directions whose queues were seen empty
   */
  static FarClock of(
      Probes probes,
      CorrectedDelays delays,
      int since,
      Set<Way> atFloor,
      @Nullable Double baseDelay) {
    double drift = Double.isNaN(delays.skew()) ? 0 : delays.skew();
    double most = Double.POSITIVE_INFINITY;
    double least = Double.NEGATIVE_INFINITY;
    for (int i = probes.count - 1, used = 0; i >= since && used < FloorLevels.BLOCK; i--) {
      if (probes.instant[i] && !Double.isNaN(delays.back()[i])) {
        double now = probes.forward[i] + drift * (probes.time[probes.count - 1] - probes.time[i]);
        most = Math.min(most, now);
        least = Math.max(least, now - probes.roundTrip[i]);
        used++;
      }
    }
    if (baseDelay != null && atFloor.contains(Way.REVERSE)) {
      most = Math.min(most, least + baseDelay);
    } else if (baseDelay != null && atFloor.contains(Way.FORWARD)) {
      least = Math.max(least, most - baseDelay);
    }
    return new FarClock(
        probes.forwardOrigin() + (most + least) / 2,
        Math.abs(most - least) / 2,
        delays.skew(),
        delays.skewError());
  }
}
