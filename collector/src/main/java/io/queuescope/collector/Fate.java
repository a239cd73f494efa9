package io.queuescope.collector;

/** What finally became of a probe. */
public enum Fate {
  RECEIVED,
  /** It never reached the far end. */
  LOST_FORWARD,
  /** It reached the reflector, whose reply did not come back. */
  LOST_REVERSE,
  /** No reply came, and nothing tells which way it was lost. */
  LOST_UNKNOWN,
  /** Our own socket or capture buffer dropped it, so it says nothing about the path. */
  LOST_LOCAL
}
