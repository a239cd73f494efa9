package io.queuescope.models;

/**
 * When a simulation stops.
 *
 * @param seed equal seeds give equal results
 * @param relativeError the half-width of the 95 % interval over the estimate, from 0 to 1
 * @param effort multiplies the work after which the simulation gives up, which at 1 is some seconds
 *     of one core. Work is counted, not timed, so results do not depend on the machine.
 */
public record Precision(long seed, double relativeError, double effort) {
  public static final Precision DEFAULT = new Precision(1, 0.05, 1);

  private static final double STEPS_PER_EFFORT = 8e8;

  public Precision {
    if (!(relativeError > 0 && relativeError <= 1)) {
      throw new RefusedException("relative_error must be above 0 and at most 1");
    }
    if (!(effort > 0 && effort <= 1e6)) {
      throw new RefusedException("effort must be above 0 and at most 1e6");
    }
  }

  /** The work limit, in steps that each cost about as much as one logarithm. */
  public long mostSteps() {
    return (long) (effort * STEPS_PER_EFFORT);
  }
}
