package io.queuescope.models.bandwidth;

import io.queuescope.models.Execution;
import io.queuescope.models.internal.capacity.CapacitySet;
import java.util.Arrays;

/** Traffic in fixed proportions, from none up to the boundary of a capacity set. Immutable. */
final class LoadLine {
  /** A class without traffic gets this share of its rate alone, so its throughput is defined. */
  private static final double TRACE = 1e-18;

  private final double[] aloneBps;
  private final double[] trafficBps;
  private final double load;

  LoadLine(CapacitySet set, double[] offeredBps) {
    aloneBps = new double[offeredBps.length];
    CapacitySet.Gauge gauge = set.newGauge();
    for (int k = 0; k < aloneBps.length; k++) {
      Execution.checkCancelled();
      aloneBps[k] = 1 / gauge.of(new int[] {k}, new double[] {1}, 1);
    }
    trafficBps = new double[offeredBps.length];
    Arrays.setAll(trafficBps, k -> Math.max(offeredBps[k], TRACE * aloneBps[k]));
    load = set.load(trafficBps);
  }

  int classes() {
    return aloneBps.length;
  }

  /** The given traffic's place on the line: above 0, and 1 at the boundary. */
  double load() {
    return load;
  }

  /** What a flow of each class gets in an empty network. */
  double[] aloneBps() {
    return aloneBps.clone();
  }

  double[] trafficAt(double otherLoad) {
    return Arrays.stream(trafficBps).map(bps -> bps * (otherLoad / load)).toArray();
  }

  double[] traffic() {
    return trafficBps.clone();
  }

  /** The mean flows of each class if every flow had the network to itself. */
  double[] unhinderedFlows() {
    double[] flows = new double[classes()];
    Arrays.setAll(flows, k -> trafficBps[k] / aloneBps[k]);
    return flows;
  }
}
