package io.queuescope.collector.internal.timeline;

import io.queuescope.collector.Hints;

/** What a series of delays covers. */
public enum Way {
  FORWARD,
  REVERSE,
  /** Both, where the far end's times are not known. */
  ROUND_TRIP;

  /** Those of the user's hints that hold for it. A line is seldom as fast in both directions. */
  public Hints share(Hints given) {
    return this == REVERSE ? new Hints(null, null, given.baseDelaySeconds()) : given;
  }
}
