package io.queuescope.collector.internal.evidence.gaps;

import io.queuescope.collector.Estimate;
import io.queuescope.collector.internal.stats.Intervals;
import io.queuescope.collector.internal.timeline.Segment;

/**
 * The bottleneck's capacity, from the arrival gaps of packets that queued one behind the other.
 *
 * @param jitter the standard deviation of such a gap, in seconds; NaN if none was measured
 */
public record Capacity(Estimate bps, double jitter, Basis basis) {
  /** For clocks' rates, and for headers that the link carries and we do not count. */
  static final double SYSTEMATIC_SHARE = 0.005;

  static final String TOO_FAST =
      "the link is too fast for the timestamps or the sender, or a shaper lets whole trains pass; longer trains would help";

  /** What the figure rests on. */
  public enum Basis {
    /** One sharp mode of the gaps, or nothing at all. */
    PAIRS,
    /** Gaps that are blurred, by a second busy hop or a shaper's erratic timer. */
    BLURRED_PAIRS,
    /** Gaps that hold whole packets of other traffic, so trains do not fill this link alone. */
    LATTICE,
    /** The rate over whole trains. */
    TRAINS
  }

  public static Capacity unmeasured(Estimate bps) {
    return new Capacity(bps, Double.NaN, Basis.PAIRS);
  }

  public boolean severalQueues() {
    return basis == Basis.BLURRED_PAIRS;
  }

  /** Seconds on the wire for each bit; 0 if the capacity is not known. */
  public double secondsPerBit() {
    return bps.known() ? 1 / Intervals.value(bps) : 0;
  }

  /** The time that a full packet takes; 0 if the capacity is not known. */
  public double serviceSeconds() {
    return Segment.FULL_PACKET_BITS * secondsPerBit();
  }

  public Capacity with(Estimate otherBps) {
    return new Capacity(otherBps, jitter, basis);
  }

  /** Only that the link is no slower than the lower end of this. */
  public Capacity asBound(String reason) {
    return bps.known() ? with(Intervals.bound(Intervals.low(bps), reason)) : this;
  }
}
