package io.queuescope.collector;

import java.util.Locale;

/** How a path, or one direction of it, is doing. The order is from best to worst. */
public enum PathState {
  /** Too few probes so far. */
  UNKNOWN,
  /** Little queue and little loss, whether or not the capacity is known. */
  CLEAR,
  /** A link is used heavily, or queues build up at times. */
  BUSY,
  /** About 1 % or more is lost, and congestion does not explain it. */
  LOSSY,
  /** A link is full, overflows or is policed. */
  CONGESTED,
  /** Nothing comes back. */
  DOWN;

  /** Prints as in reports. */
  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT);
  }
}
