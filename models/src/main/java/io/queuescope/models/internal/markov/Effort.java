package io.queuescope.models.internal.markov;

import io.queuescope.models.Execution;

/**
 * An allowance of arithmetic. It bounds run time without reading a clock, so a result never depends
 * on how busy the machine is. Not thread-safe.
 */
public final class Effort {
  /** Multiplications by sparse entries that an ordinary core does in a second. */
  private static final double OPERATIONS_PER_SECOND = 5e8;

  private double left;

  private Effort(double operations) {
    left = operations;
  }

  /** Roughly what one core does in this time. */
  public static Effort seconds(double seconds) {
    return new Effort(seconds * OPERATIONS_PER_SECOND);
  }

  double left() {
    return left;
  }

  void spend(double operations) {
    Execution.checkCancelled();
    left -= operations;
    if (left < 0) {
      throw new NotSolvedException("the equations need more work than is allowed");
    }
  }
}
