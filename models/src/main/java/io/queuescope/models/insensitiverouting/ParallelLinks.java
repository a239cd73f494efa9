package io.queuescope.models.insensitiverouting;

import io.queuescope.models.RefusedException;
import io.queuescope.models.internal.flows.FlowChecks;
import java.util.List;

/** Links side by side that admit a flow only if every flow can still have {@code minRateBps}. */
public record ParallelLinks(List<Link> links, double minRateBps, List<FlowClass> classes) {
  /** Exact ties are the rule, as with five flows at a fifth of a link; rounding must not decide. */
  static final double MARGIN = 1e-9;

  private static final int MOST_LINKS = 64;
  private static final int MOST_CLASSES = 256;
  private static final int MOST_FLOWS = 100_000_000;

  /** One of the links. */
  public record Link(String name, double capacityBps) {
    public Link {
      FlowChecks.positive(capacityBps, "the capacity of link '" + name + "'");
    }
  }

  /** Poisson arrivals of flows that may choose among the named links. */
  public record FlowClass(
      String name, List<String> links, double arrivalsPerSecond, double meanBytes) {
    public FlowClass {
      links = FlowChecks.named(links, link -> link, MOST_LINKS, "links of class '" + name + "'");
      FlowChecks.positive(meanBytes, "the mean size of class '" + name + "'");
      FlowChecks.positive(arrivalsPerSecond, "the arrival rate of class '" + name + "'");
    }

    public double trafficBps() {
      return 8 * arrivalsPerSecond * meanBytes;
    }
  }

  public ParallelLinks {
    links = FlowChecks.named(links, Link::name, MOST_LINKS, "links");
    classes = FlowChecks.named(classes, FlowClass::name, MOST_CLASSES, "classes");
    FlowChecks.positive(minRateBps, "min_rate");
    for (Link link : links) {
      double flows = link.capacityBps / minRateBps * (1 + MARGIN);
      if (flows < 1) {
        throw new RefusedException(
            "link '" + link.name + "' is slower than min_rate, so it cannot carry even one flow");
      }
      if (flows > MOST_FLOWS) {
        throw new RefusedException(
            "min_rate lets link '" + link.name + "' hold over " + MOST_FLOWS + " flows");
      }
    }
    List<String> names = links.stream().map(Link::name).toList();
    for (FlowClass flows : classes) {
      for (String name : flows.links) {
        if (!names.contains(name)) {
          throw new RefusedException(
              "class '" + flows.name + "' names the unknown link '" + name + "'");
        }
      }
    }
  }

  /** All traffic over all capacity. It may exceed 1. */
  public double load() {
    return classes.stream().mapToDouble(FlowClass::trafficBps).sum()
        / links.stream().mapToDouble(Link::capacityBps).sum();
  }

  /** The most flows that a link holds. */
  int room(int link) {
    return (int) (links.get(link).capacityBps / minRateBps * (1 + MARGIN));
  }

  /** The numbers of the links that a class may use, in the order in which it names them. */
  int[] choices(FlowClass flows) {
    List<String> names = links.stream().map(Link::name).toList();
    return flows.links.stream().mapToInt(names::indexOf).toArray();
  }

  double arrivalsPerSecond() {
    return classes.stream().mapToDouble(FlowClass::arrivalsPerSecond).sum();
  }
}
