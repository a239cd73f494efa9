package io.queuescope.collector.internal.evidence.gaps;

import io.queuescope.collector.internal.stats.FloorMass;
import io.queuescope.collector.internal.stats.Mean;
import io.queuescope.collector.internal.stats.Stats;
import io.queuescope.collector.internal.timeline.Segment;
import io.queuescope.collector.internal.timeline.Series;

/**
 * A first look at the single probes' delays, which needs no capacity.
 *
 * @param level the delay of the empty path, or the least delay if that never showed
 * @param noise how far above it a delay is not yet a wait
 * @param waits each single probe's delay above {@code level}
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared, and too long to box.
public record RoughFloor(double level, double noise, double[] waits) {

  /** A floor this many times wider than the hosts' noise is the wait for a packet in service. */
  private static final double MOST_TIMES_HOST_NOISE = 8;

  public static RoughFloor of(Segment segment) {
    Series series = segment.series();
    double[] delays = series.delaysOfSingles();
    FloorMass mass = FloorMass.findAboveTail(delays, 0, delays.length, segment.stamps().noise());
    double level = mass == null ? Stats.min(delays) : mass.level();
    for (int k = 0; k < delays.length; k++) {
      delays[k] -= level;
    }
    double hostNoise = segment.stamps().noise();
    double widest = segment.answered() ? MOST_TIMES_HOST_NOISE * hostNoise : Double.MAX_VALUE;
    return new RoughFloor(
        level, mass == null || mass.noise() > widest ? hostNoise : mass.noise(), delays);
  }

  /** The share of the single probes that waited at any hop. */
  public double busyShare() {
    return shareAbove(noise);
  }

  public double shareAbove(double seconds) {
    return waits.length == 0 ? 0 : 1 - Mean.shareUpTo(waits, seconds).value();
  }
}
