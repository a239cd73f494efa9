package io.queuescope.models.queue;

import io.queuescope.models.RefusedException;
import org.jspecify.annotations.Nullable;

/**
 * One server with a finite buffer, fed by Poisson cross traffic and Poisson probes.
 *
 * @param bufferPackets counts the packet in service
 */
public record FiniteQueue(
    Service service,
    double serviceRatePps,
    double crossRatePps,
    double probeRatePps,
    long bufferPackets) {

  private static final double MOST_LOAD = 1e100;

  /**
   * What an arriving packet sees in the long run.
   *
   * @param responseTimeSeconds of admitted packets, service included
   * @param lossAfterLoss between successive probes; null without probes or exponential service, as
   *     is {@code successAfterSuccess}
   */
  public record Metrics(
      double load,
      double loss,
      double utilization,
      double responseTimeSeconds,
      @Nullable Double lossAfterLoss,
      @Nullable Double successAfterSuccess) {}

  public FiniteQueue {
    if (!(serviceRatePps > 0 && Double.isFinite(bufferPackets / serviceRatePps))
        || Double.isInfinite(serviceRatePps)) {
      throw new RefusedException("the service rate must be above 0 and finite");
    }
    if (!(crossRatePps >= 0 && probeRatePps >= 0)) {
      throw new RefusedException("the cross rate and the probe rate must not be negative");
    }
    if (!((crossRatePps + probeRatePps) / serviceRatePps <= MOST_LOAD)) {
      throw new RefusedException("the load is past the limit of 1e100");
    }
    if (bufferPackets < 1) {
      throw new RefusedException("the buffer must hold at least the packet in service");
    }
  }

  /** The metrics, each to its relative accuracy at any load, at a cost that no input changes. */
  public Metrics metrics() {
    double load = (crossRatePps + probeRatePps) / serviceRatePps;
    if (load < Double.MIN_NORMAL) {
      return new Metrics(load, 0, 0, 1 / serviceRatePps, null, null);
    }
    if (service == Service.DETERMINISTIC) {
      DeterministicQueue queue = new DeterministicQueue(load);
      return new Metrics(
          load,
          queue.loss(bufferPackets),
          queue.utilization(bufferPackets),
          queue.responseServices(bufferPackets) / serviceRatePps,
          null,
          null);
    }
    ExponentialQueue queue = new ExponentialQueue(Math.log(load), (double) bufferPackets);
    double probeLoad = probeRatePps / serviceRatePps;
    return new Metrics(
        load,
        queue.loss(),
        queue.utilization(),
        queue.responseServices() / serviceRatePps,
        probeLoad > 0 ? 1 / (1 + queue.recoveryOdds(probeLoad)) : null,
        probeLoad > 0 ? Math.max(0, 1 - queue.lossAfterSuccess(probeLoad)) : null);
  }
}
