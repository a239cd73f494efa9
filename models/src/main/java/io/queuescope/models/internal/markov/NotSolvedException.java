package io.queuescope.models.internal.markov;

/** Equations were singular, or their solution would have taken more work than was allowed. */
public final class NotSolvedException extends RuntimeException {
  NotSolvedException(String message) {
    super(message);
  }
}
