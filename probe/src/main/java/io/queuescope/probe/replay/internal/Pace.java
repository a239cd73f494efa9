package io.queuescope.probe.replay.internal;

/**
 * How the input's time is cut up.
 *
 * @param stepNs 0 for not at all
 * @param profiled whether each window of a capture gets a traffic profile of its own
 */
public record Pace(long stepNs, long stepsPerWindow, boolean profiled) {
  public static final Pace NONE = new Pace(0, 1, false);

  /** Windows of {@code windowNs}, each in equal steps of at most {@code longestStepNs}. */
  public static Pace of(long windowNs, long longestStepNs, boolean profiled) {
    long steps = (windowNs + longestStepNs - 1) / longestStepNs;
    return new Pace(windowNs / steps, steps, profiled);
  }

  long windowNs() {
    return stepNs * stepsPerWindow;
  }
}
