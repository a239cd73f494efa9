package io.queuescope.models.bandwidth;

import io.queuescope.models.bandwidth.Throughputs.OfClass;
import io.queuescope.models.internal.capacity.CapacitySet;
import io.queuescope.models.internal.capacity.Facets;
import io.queuescope.models.internal.capacity.Polytope;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;

/**
 * What must hold of throughputs under balanced fairness. Let a limit have the load r, and let one
 * bit/s of a class take the share a of it: 1 / C on a wired link. The class's seconds per bit are
 * at least the greatest a / (1 - r), and at most the greatest a plus the sum of a r / (1 - r). The
 * second tightens that of store and forward.
 */
final class Bounds {
  private Bounds() {}

  static List<ThroughputBounds> of(Facets limits, double[] trafficBps) {
    double[] loads = limits.loads(trafficBps);
    List<ThroughputBounds> bounds = new ArrayList<>();
    for (int k = 0; k < trafficBps.length; k++) {
      int[] used = limits.limitsOf(k);
      double[] prices = limits.pricesOf(k);
      double alone = 0;
      double waiting = 0;
      double tightest = 0;
      for (int at = 0; at < used.length; at++) {
        double load = loads[used[at]];
        alone = Math.max(alone, prices[at]);
        waiting += prices[at] * load / (1 - load);
        tightest = Math.max(tightest, prices[at] / (1 - load));
      }
      bounds.add(new ThroughputBounds(1 / Math.max(tightest, alone + waiting), 1 / tightest));
    }
    return bounds;
  }

  /** For any network: a class gets no more than if it had the network to itself. */
  static List<ThroughputBounds> ofClassesAlone(double[] aloneBps, double[] trafficBps) {
    return IntStream.range(0, aloneBps.length)
        .mapToObj(k -> new ThroughputBounds(0, aloneBps[k] - trafficBps[k]))
        .toList();
  }

  /**
   * Whether a class could add this rate to all the traffic, as it must be able to add its
   * throughput where the limits are linear.
   */
  static boolean hasRoom(CapacitySet set, LoadLine line, int flowClass, double bps) {
    double[] rates = line.traffic();
    rates[flowClass] += bps;
    return !(set instanceof Polytope) || set.load(rates) <= 1;
  }

  static Throughputs confine(Throughputs found, List<ThroughputBounds> bounds) {
    List<OfClass> classes = new ArrayList<>();
    for (OfClass of : found.classes()) {
      ThroughputBounds range = bounds.get(classes.size());
      classes.add(
          new OfClass(
              range.confine(of.throughputBps()),
              range.confine(of.lowBps()),
              range.confine(of.highBps()),
              of.zeroLoadBps(),
              of.cubic()));
    }
    return new Throughputs(
        found.method(), classes, found.states(), found.sampling(), found.capacitySetError());
  }
}
