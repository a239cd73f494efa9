package io.queuescope.models.queue;

import java.util.ArrayList;
import java.util.List;
import java.util.function.DoubleFunction;

/**
 * The M/M/1/K queues that share one value of a metric, as a curve over one real parameter. Fixing t
 * = K ln(load) instead of K makes the load explicit, and keeps K recoverable under overload.
 *
 * @param grid rising parameters that cover the curve, close enough to separate the roots of another
 *     metric
 */
record Contour(DoubleFunction<ExponentialQueue> queueAt, List<Double> grid) {
  private static final double LOG_MOST_BUFFER = Math.log(1e12);

  /** Steps in ln(K) at a small buffer: where two roots can lie close, and where they cannot. */
  static final double FINE = 0.2;

  static final double COARSE = 1;

  /** From a buffer of 1 upward. */
  static Contour ofLossOdds(double odds, double fineness) {
    double logOdds = Math.log(odds);
    return byRisingBuffer(z -> withLossOdds(odds, logOdds, Math.exp(z)), logOdds, fineness);
  }

  /** From a buffer of 1 upward. The free places of a queue are a queue at the inverse load. */
  static Contour ofUtilization(double utilization) {
    double odds = (1 - utilization) / utilization;
    double logOdds = Math.log(odds);
    return byRisingBuffer(
        z -> {
          ExponentialQueue mirror = withLossOdds(odds, logOdds, Math.exp(z));
          return new ExponentialQueue(-mirror.logLoad(), mirror.buffer());
        },
        logOdds,
        COARSE);
  }

  /** From a practically unlimited buffer downward, for a response of more than one service. */
  static Contour ofResponse(double services) {
    List<Double> grid = new ArrayList<>();
    double last = Math.log(100 * services);
    for (double z = -7; z < last; z += 2) {
      grid.add(z);
    }
    grid.add(last);
    return new Contour(z -> withResponse(services, Math.sinh(z)), grid);
  }

  /** With t = s + ln(odds), the loss formula solves to load = odds + 1 - exp(-s). */
  private static ExponentialQueue withLossOdds(double odds, double logOdds, double s) {
    double t = s + logOdds;
    double excess = -odds * Math.expm1(-t);
    double logLoad = excess > -0.5 ? Math.log1p(excess) : Math.log(odds - Math.expm1(-s));
    return new ExponentialQueue(logLoad, logLoad == 0 ? 1 / odds : t / logLoad);
  }

  private static ExponentialQueue withResponse(double services, double t) {
    double share = Geometric.unitMean(t);
    double buffer =
        Roots.between(
            k -> 1 + k * share - Geometric.unitMean(t / k) - services,
            Math.max(1, (services - 1) / share),
            services / share);
    return new ExponentialQueue(t / buffer, buffer);
  }

  /** Takes short steps at small buffers, where roots lie close, and ever longer ones beyond. */
  private static Contour byRisingBuffer(
      DoubleFunction<ExponentialQueue> queueAt, double logOdds, double fineness) {
    double z = Math.min(0, logOdds) - 4;
    // The second point gives the slope at a buffer of 1, which shows a dip inside the first step.
    List<Double> grid = new ArrayList<>(List.of(z - 28, z - 7, z));
    double logBuffer = Math.log(queueAt.apply(z).buffer());
    double step = 1;
    for (int tries = 0; tries < 300 && logBuffer < LOG_MOST_BUFFER; tries++) {
      double wanted = fineness + 0.012 * logBuffer * logBuffer;
      double rise = Math.log(queueAt.apply(z + step).buffer()) - logBuffer;
      if (rise <= 2 * wanted) {
        z += step;
        logBuffer += rise;
        grid.add(z);
        step *= Math.min(2, wanted / Math.max(rise, 1e-9));
      } else {
        step /= 2;
      }
    }
    return new Contour(queueAt, grid);
  }
}
