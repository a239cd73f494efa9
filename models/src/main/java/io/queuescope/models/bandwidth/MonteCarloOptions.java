package io.queuescope.models.bandwidth;

import io.queuescope.models.RefusedException;
import org.jspecify.annotations.Nullable;

/**
 * Settings of the Monte Carlo sums.
 *
 * @param relativeError the 95 % half-width that every throughput must reach
 * @param maxFlows where to cut the series; null to add terms until the last one moves every
 *     throughput by less than {@code relativeError}
 */
public record MonteCarloOptions(long seed, double relativeError, @Nullable Integer maxFlows) {
  public static final MonteCarloOptions DEFAULT = new MonteCarloOptions(1, 0.01, null);

  /** The highest {@code maxFlows}. */
  public static final int MOST_FLOWS = 1000;

  public MonteCarloOptions {
    if (!(relativeError > 0 && relativeError < 1)) {
      throw new RefusedException("relative_error must be above 0 and below 1");
    }
    if (maxFlows != null && (maxFlows < 1 || maxFlows > MOST_FLOWS)) {
      throw new RefusedException("max_flows must be from 1 to " + MOST_FLOWS);
    }
  }
}
