package io.queuescope.probe.transfer.internal;

/** Tells whether a connection's data fills the window that its receiver offers. */
final class ReceiveWindow {
  /** A sender with offload waits for room for a large frame, and so leaves some of it unused. */
  private static final double FULL_SHARE = 0.8;

  /** A guessed scale makes any largest flight over half the window, so it must come closer. */
  private static final double FULL_SHARE_IF_GUESSED = 0.95;

  private static final int MOST_SCALE = 14;

  private int scale;
  private boolean scaleKnown;
  private boolean closed;

  /** Takes the scale that the handshake agreed on. */
  void agree(int agreedScale) {
    scale = agreedScale;
    scaleKnown = true;
  }

  void onAck(int window, int segmentBytes) {
    closed |= window == 0 || (scaleKnown && ((long) window << scale) < segmentBytes);
  }

  /**
   * Takes new data that makes {@code flightBytes} unacknowledged. Without the handshake, the scale
   * is the least under which the sender never overran the window.
   */
  boolean filledBy(int flightBytes, int window, int segmentBytes) {
    boolean waited = closed;
    closed = false;
    if (window <= 0) {
      return waited;
    }
    // The slack allows for a view of the window that is a little older than the sender's.
    while (!scaleKnown && scale < MOST_SCALE && FULL_SHARE * flightBytes > (long) window << scale) {
      scale++;
    }
    long windowBytes = (long) window << scale;
    return waited
        || flightBytes + segmentBytes > windowBytes
        || flightBytes >= windowBytes * (scaleKnown ? FULL_SHARE : FULL_SHARE_IF_GUESSED);
  }
}
