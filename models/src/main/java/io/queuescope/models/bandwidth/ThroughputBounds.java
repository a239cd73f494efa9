package io.queuescope.models.bandwidth;

/**
 * What a class's throughput is certain to lie between, whatever the method.
 *
 * @param leastBps 0 where the network's limits are not linear, or not all known
 */
public record ThroughputBounds(double leastBps, double mostBps) {
  double confine(double throughputBps) {
    return Math.max(leastBps, Math.min(mostBps, throughputBps));
  }
}
