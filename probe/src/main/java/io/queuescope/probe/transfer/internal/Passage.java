package io.queuescope.probe.transfer.internal;

import static io.queuescope.probe.transfer.internal.Segment.NO_DELAY;

import io.queuescope.probe.capture.internal.CaptureClock;
import io.queuescope.probe.transfer.internal.Legs.Place;
import io.queuescope.probe.transfer.internal.Segment.Sight;
import io.queuescope.probe.transfer.internal.Segment.State;

/** What one segment shows of its path, read for the place of capture. It is filled again. */
final class Passage {
  State fate = State.UNKNOWN;

  /** The whole round trip, or {@code NO_DELAY}. */
  long roundTripNs;

  /** When it is known to have left the bottleneck, give or take a constant; else 0. */
  long deliveredNs;

  private long latestUpstreamNs = NO_DELAY;
  private long latestUpstreamAtNs;

  void read(Segment segment, Legs legs, CaptureClock clock) {
    Place place = legs.place();
    boolean arrived = place == Place.RECEIVER && segment.passedTheCapture();
    fate = arrived ? State.DELIVERED : segment.state;
    if (arrived || !legs.hasAcks()) {
      deliveredNs = segment.sight == Sight.SEEN && fate == State.DELIVERED ? segment.seenNs : 0;
    } else {
      deliveredNs = segment.acknowledgedAtOnce ? segment.acknowledgedNs : 0;
    }
    if (segment.upstreamNs != NO_DELAY) {
      latestUpstreamNs = segment.upstreamNs;
      latestUpstreamAtNs = segment.seenNs;
    }
    roundTripNs = roundTripNs(segment, place, legs);
    if (roundTripNs != NO_DELAY && clock.blurs(legs.floorNs())) {
      roundTripNs = NO_DELAY;
    }
  }

  private long roundTripNs(Segment segment, Place place, Legs legs) {
    if (place == Place.RECEIVER) {
      return segment.upstreamNs == NO_DELAY
          ? NO_DELAY
          : segment.upstreamNs + legs.leastDownstreamNs();
    }
    if (!segment.acknowledgedAtOnce || !segment.passedTheCapture()) {
      return NO_DELAY;
    }
    boolean fresh =
        place == Place.BETWEEN && segment.seenNs - latestUpstreamAtNs <= latestUpstreamNs;
    return segment.acknowledgedNs
        - segment.seenNs
        + (fresh ? latestUpstreamNs : legs.leastUpstreamNs());
  }
}
