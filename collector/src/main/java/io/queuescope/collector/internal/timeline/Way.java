package io.queuescope.collector.internal.timeline;

/** What a series of delays covers. */
public enum Way {
  FORWARD,
  REVERSE,
  /** Both, where the far end's times are not known. */
  ROUND_TRIP
}
