package io.queuescope.models;

/**
 * A model declines its input: it is invalid, overloaded, unsolvable or too large for the method.
 * The message is one line for the user and names the cause.
 */
public final class RefusedException extends IllegalArgumentException {
  public RefusedException(String message) {
    super(message);
  }
}
