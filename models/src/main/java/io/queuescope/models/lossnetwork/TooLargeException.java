package io.queuescope.models.lossnetwork;

/** One method cannot take this network, though another may. */
final class TooLargeException extends RuntimeException {
  TooLargeException(String message) {
    super(message);
  }
}
