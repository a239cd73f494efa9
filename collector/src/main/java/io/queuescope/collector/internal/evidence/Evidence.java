package io.queuescope.collector.internal.evidence;

import io.queuescope.collector.Estimate;
import io.queuescope.collector.internal.evidence.gaps.Capacity;
import io.queuescope.collector.internal.evidence.gaps.Gaps;
import io.queuescope.collector.internal.evidence.gaps.RoughFloor;
import io.queuescope.collector.internal.evidence.gaps.Train;
import io.queuescope.collector.internal.timeline.Segment;
import io.queuescope.collector.internal.timeline.Series;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * All that one segment shows, before any kind of link is assumed.
 *
 * @param capacity that of {@code gaps}, unless the user gave one
 * @param queueShown whether the waits are known to be a queue's, and not a medium's or a sender's
 */
public record Evidence(
    Segment segment,
    List<Train> trains,
    Gaps gaps,
    Capacity capacity,
    Waits waits,
    Overflow overflow,
    boolean queueShown) {
  /** Fewer samples than this show no floor and no share worth an interval. */
  public static final int LEAST_SAMPLES = 30;

  /** Null if too few samples have a delay. */
  public static @Nullable Evidence of(Segment segment, List<Train> trains) {
    Series series = segment.series();
    if (series.timedSamples().length < LEAST_SAMPLES || !(segment.seconds() > 0)) {
      return null;
    }
    Gaps gaps = Gaps.of(segment, trains, RoughFloor.of(segment));
    Double givenBps = segment.hints().capacityBps();
    Capacity capacity =
        givenBps == null ? gaps.capacity() : gaps.capacity().with(Estimate.given(givenBps));
    Waits waits = FloorFinder.waits(segment, capacity, gaps.cardSeconds() > 0);
    boolean probes = segment.sampling().probes();
    boolean queueing = probes && QueueOrJitter.isQueue(series, waits, gaps.capacity());
    Overflow overflow = OverflowFinder.find(series, waits, queueing);
    // A stream's own pacing and jitter look just like a queue, until packets are lost with it.
    boolean queueShown =
        overflow.followsQueue() || (probes && (waits.floor == Waits.Floor.SEEN || queueing));
    return new Evidence(segment, trains, gaps, capacity, waits, overflow, queueShown);
  }

  public Series series() {
    return segment.series();
  }

  /** The share of the link that the probing itself takes; 0 if the capacity is not known. */
  public double ownLoad() {
    return segment.ownBitsPerSecond() * capacity.secondsPerBit();
  }
}
