package io.queuescope.models.bandwidth;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What each class gets under balanced fairness.
 *
 * @param classes in the order given
 * @param states how many states had their weight computed
 * @param sampling only from Monte Carlo
 * @param capacitySetError null if the capacity set was used in full. Otherwise it had too many
 *     limits, and this is the mean share by which those found understated the load of test states.
 */
public record Throughputs(
    Method method,
    List<OfClass> classes,
    long states,
    @Nullable Sampling sampling,
    @Nullable Double capacitySetError) {

  /** A way to evaluate the sums of balanced fairness. */
  public enum Method {
    EXACT,
    ASYMPTOTIC,
    MONTE_CARLO,
    /** Link by link, for wired networks of any size with one route for each class. */
    DECOMPOSITION
  }

  /**
   * One class's flow throughput: mean size over mean duration.
   *
   * @param lowBps with {@code highBps}, the 95 % interval of sampling, or how far off an
   *     approximation can be; for an exact result, the throughput
   * @param zeroLoadBps what a flow gets alone in the network
   * @param cubic only from the asymptotic method
   */
  public record OfClass(
      double throughputBps,
      double lowBps,
      double highBps,
      double zeroLoadBps,
      @Nullable Cubic cubic) {}

  /**
   * Throughput against load, from its value and derivatives at zero load.
   *
   * @param saturated whether the class cannot grow at the capacity limit; its curve ends at 0
   */
  public record Cubic(double zeroLoadBps, double slopeBps, double curvatureBps, boolean saturated) {
    public double throughputBps(double load) {
      double third = saturated ? -(zeroLoadBps + slopeBps + curvatureBps / 2) : 0;
      return Math.max(
          0, zeroLoadBps + load * (slopeBps + load * (curvatureBps / 2 + load * third)));
    }
  }

  /**
   * How the Monte Carlo sums were taken.
   *
   * @param maxFlows both series end with the sums over this many flows
   * @param samples 0 if the sums were small enough to enumerate
   * @param lastTermChange the largest share by which the last term moved a throughput
   * @param converged false if the work limit came before the precision asked for
   */
  public record Sampling(int maxFlows, long samples, double lastTermChange, boolean converged) {}
}
