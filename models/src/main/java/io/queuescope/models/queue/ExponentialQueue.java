package io.queuescope.models.queue;

/**
 * The M/M/1/K queue with time counted in mean services and a real K, which the inverse schemes
 * need. Nothing here overflows, or cancels at load 1.
 */
record ExponentialQueue(double logLoad, double buffer) {
  double load() {
    return Math.exp(logLoad);
  }

  double loss() {
    return 1 / Geometric.sum(-logLoad, buffer + 1);
  }

  double utilization() {
    return 1 / (1 + 1 / (load() * Geometric.sum(logLoad, buffer)));
  }

  double responseServices() {
    return 1 + Geometric.mean(logLoad, buffer);
  }

  /**
   * The odds that the probe after a lost one is admitted: (1 - q_L) / q_L.
   *
   * <p>With g the probe load, the chance that a probe comes before the queue climbs one place obeys
   * v' = (g + v) / (load + v). That map has the fixed points u and -w and contracts by r at each
   * place, which gives its K-th iterate in closed form. If probes exceed the load, the result
   * continues that of no cross traffic, so that a search can pass through there.
   */
  double recoveryOdds(double probeLoad) {
    double load = load();
    double excess = Math.expm1(logLoad);
    double spread = Math.sqrt(excess * excess + 4 * probeLoad);
    double larger = (spread + Math.abs(excess)) / 2;
    double w = excess >= 0 ? larger : probeLoad / larger;
    double u = excess >= 0 ? probeLoad / larger : larger;
    double oneMinusR = spread / (load + u);
    double logR =
        oneMinusR < 0.5
            ? Math.log1p(-oneMinusR)
            : Math.log(Math.max(0, load - probeLoad) / (load + u) / (load + u));
    return -Math.expm1(buffer * logR) / (w + u * Math.exp(buffer * logR));
  }

  /** 1 - q_N. Runs of losses begin as often as they end. */
  double lossAfterSuccess(double probeLoad) {
    double lossOdds = load() / Geometric.sum(-logLoad, buffer);
    return lossOdds / (1 + 1 / recoveryOdds(probeLoad));
  }
}
