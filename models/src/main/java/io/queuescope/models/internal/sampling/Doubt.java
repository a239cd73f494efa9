package io.queuescope.models.internal.sampling;

import io.queuescope.models.Interval;
import java.util.Optional;

/** Says how far off an approximate probability can be. */
public final class Doubt {
  private Doubt() {}

  /** The least range that holds the value and a simulation's interval; without one, 0 to 1. */
  public static Interval around(double value, Optional<Interval> simulated) {
    return new Interval(
        value,
        simulated.map(seen -> Math.min(value, seen.low())).orElse(0.0),
        simulated.map(seen -> Math.min(1, Math.max(value, seen.high()))).orElse(1.0));
  }
}
