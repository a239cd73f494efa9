package io.queuescope.agent.history;

/** How many events of one kind a path may still have: a token bucket that stops floods. */
final class Allowance {
  /** Enough for an incident that passes through several states and back. */
  static final int BURST = 8;

  static final double SECONDS_PER_EVENT = 300;

  private double left = BURST;

  void pass(double seconds) {
    left = Math.min(BURST, left + seconds / SECONDS_PER_EVENT);
  }

  /** Uses up one event, if one is left. */
  boolean take() {
    boolean any = left >= 1;
    left -= any ? 1 : 0;
    return any;
  }

  boolean spent() {
    return left < 1;
  }
}
