package io.queuescope.models.lossnetwork;

/**
 * Exact results by class. The mean number of calls is found apart from the blocking, since either
 * may be too small to be had from the other by subtraction.
 */
final class Exact {
  private final double[] blocking;
  private final double[] meanCalls;

  Exact(int classes) {
    blocking = new double[classes];
    meanCalls = new double[classes];
  }

  double[] blocking() {
    return blocking;
  }

  double[] meanCalls() {
    return meanCalls;
  }
}
