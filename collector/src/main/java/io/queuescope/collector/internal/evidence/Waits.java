package io.queuescope.collector.internal.evidence;

import io.queuescope.collector.internal.stats.Columns;
import io.queuescope.collector.internal.stats.Envelope;
import io.queuescope.collector.internal.stats.Mean;
import io.queuescope.collector.internal.stats.Stats;
import io.queuescope.collector.internal.timeline.Series;

/** Each packet's time in the queue: its delay above that of the empty path for its size. */
public final class Waits {
  /** Where the floor comes from. */
  public enum Floor {
    /** Probes met an empty queue. */
    SEEN,
    /** The base delay was given, or seen in an earlier window. */
    KNOWN,
    /** Only the least delay is known, and a standing queue may hide in it. */
    UNCERTAIN
  }

  /** In seconds, NaN for a packet without a delay; a little below 0 for some, from noise. */
  public final double[] seconds;

  /** The samples with a delay: those of the usual size if there is one. */
  public final int[] samples;

  /** The waits of those samples. */
  public final double[] ofSamples;

  /** Their mean, with none below 0. */
  public final Mean mean;

  /** The size of the smallest of them. */
  public final double leastBits;

  public final Floor floor;

  /** A wait up to this cannot be told from none. */
  public final double noise;

  /** Whether {@code noise} is short enough for a wait behind one packet to show. */
  public final boolean resolved;

  /** The empty path's delay for a packet of no size, and its growth with each bit. */
  public final double level;

  public final double secondsPerBit;

  /** Whether a token bucket lets the front of a train through faster than the capacity. */
  public final boolean shaped;

  Waits(
      Series series,
      int[] samples,
      double leastBits,
      Floor floor,
      double noise,
      boolean resolved,
      Envelope empty,
      boolean shaped) {
    this.samples = samples;
    this.floor = floor;
    this.noise = noise;
    this.resolved = resolved;
    this.shaped = shaped;
    level = empty.intercept();
    secondsPerBit = empty.slope();
    seconds = new double[series.count];
    for (int i = 0; i < seconds.length; i++) {
      seconds[i] = series.delay[i] - level - secondsPerBit * series.bits(i);
    }
    ofSamples = Columns.pick(seconds, samples);
    mean = Mean.of(notBelowZero(samples));
    this.leastBits = leastBits;
  }

  /** The wait that {@code share} of the samples do not exceed. */
  public double quantile(double share) {
    return Stats.roughQuantile(ofSamples, share);
  }

  /** The waits at {@code indexes}, with those that noise put below 0 raised to it. */
  public double[] notBelowZero(int[] indexes) {
    double[] waits = Columns.pick(seconds, indexes);
    for (int k = 0; k < waits.length; k++) {
      waits[k] = waits[k] <= 0 ? 0 : waits[k];
    }
    return waits;
  }

  /** Whether the floor is sharp enough to tell an empty queue from a short one. */
  public boolean sharp() {
    return floor == Floor.SEEN && resolved;
  }
}
