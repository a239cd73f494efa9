package io.queuescope.models.scheduling;

import io.queuescope.models.Execution;
import io.queuescope.models.RefusedException;
import io.queuescope.models.sizes.SizeDistribution;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;

/**
 * One link with Poisson flow arrivals (M/G/1) that schedules flows by the bytes they have sent. The
 * formulas are Kleinrock's for multilevel processor sharing.
 */
public record ScheduledLink(double capacityBps, double trafficBps, SizeDistribution sizes) {
  /**
   * What a policy gives.
   *
   * @param transferSeconds the mean time of a flow of each size asked for, in order
   * @param firstLevelFlowFraction the flows that end in the first level
   * @param firstLevelByteFraction the bytes sent in the first level, by all flows
   */
  public record Performance(
      double meanTransferSeconds,
      List<Double> transferSeconds,
      double firstLevelFlowFraction,
      double firstLevelByteFraction) {}

  public ScheduledLink {
    if (!(capacityBps >= 1e-6 && capacityBps <= 1e18)) {
      throw new RefusedException("capacity must be from 1e-6 to 1e18 bit/s");
    }
    if (!(trafficBps >= 0)) {
      throw new RefusedException("traffic must not be negative");
    }
    if (trafficBps / capacityBps >= 1 - 1e-12) {
      throw new RefusedException(
          String.format(
              Locale.ROOT,
              "overload: the traffic is %.4g %% of the link's capacity, and must stay below 100 %%",
              100 * trafficBps / capacityBps));
    }
  }

  static void checkSize(double bytes, String what) {
    if (!(bytes >= 1e-9 && bytes <= 1e21)) {
      throw new RefusedException(what + " must be from 1e-9 to 1e21 bytes");
    }
  }

  public double load() {
    return trafficBps / capacityBps;
  }

  /** The mean transfer time of all flows, and of flows of the given sizes. */
  public Performance evaluate(Policy policy, List<Double> atSizesBytes) {
    atSizesBytes.stream().filter(bytes -> bytes != 0).forEach(size -> checkSize(size, "at_sizes"));
    Workload workload = new Workload(sizes, load());
    double secondsPerByte = 8 / capacityBps;
    double largestAsked = atSizesBytes.stream().mapToDouble(size -> size).max().orElse(0);
    double[] times = new double[atSizesBytes.size()];
    double mean = 0;
    List<Double> thresholds = policy.thresholdsBytes();
    for (int i = 0; i < policy.levels().size(); i++) {
      Execution.checkCancelled();
      double from = i == 0 ? 0 : thresholds.get(i - 1);
      double to = i < thresholds.size() ? thresholds.get(i) : Double.POSITIVE_INFINITY;
      Level level = workload.level(policy.levels().get(i), from, to, largestAsked);
      mean += level.shareOfMean();
      for (int at = 0; at < times.length; at++) {
        double size = atSizesBytes.get(at);
        if (size > from && size <= to) {
          times[at] = level.time(size) * secondsPerByte;
        }
      }
    }
    double first = thresholds.isEmpty() ? Double.POSITIVE_INFINITY : thresholds.get(0);
    return new Performance(
        mean * secondsPerByte,
        Arrays.stream(times).boxed().toList(),
        1 - sizes.survival(first),
        sizes.truncatedMean(first) / sizes.meanBytes());
  }

  /** The threshold at which two levels of processor sharing give the least mean transfer time. */
  public double bestThresholdBytes(Execution execution) {
    return new ThresholdSearch(new Workload(sizes, load())).best(execution);
  }
}
