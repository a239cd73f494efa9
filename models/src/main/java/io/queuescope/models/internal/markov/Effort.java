package io.queuescope.models.internal.markov;

import io.queuescope.models.Execution;
import org.jspecify.annotations.Nullable;

/**
 * An allowance of arithmetic. It bounds run time without reading a clock, so a result never depends
 * on how busy the machine is. Not thread-safe.
 */
public final class Effort {
  /** Multiplications by sparse entries that an ordinary core does in a second. */
  private static final double OPERATIONS_PER_SECOND = 8e8;

  private final @Nullable Effort whole;
  private double left;

  private Effort(double operations, @Nullable Effort whole) {
    this.whole = whole;
    left = operations;
  }

  /** Roughly what one core does in this time. */
  public static Effort seconds(double seconds) {
    return new Effort(seconds * OPERATIONS_PER_SECOND, null);
  }

  /** A share of what is left. What the share does not use stays here. */
  public Effort share(double share) {
    return new Effort(share * left, this);
  }

  double left() {
    return left;
  }

  void spend(double operations) {
    Execution.checkCancelled();
    left -= operations;
    if (whole != null) {
      whole.left -= operations;
    }
    if (left < 0) {
      throw new NotSolvedException("the equations need more work than is allowed");
    }
  }
}
