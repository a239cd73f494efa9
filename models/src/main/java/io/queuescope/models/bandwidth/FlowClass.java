package io.queuescope.models.bandwidth;

import io.queuescope.models.RefusedException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Transfers that use the network alike, and arrive at random.
 *
 * @param trafficBps arrival rate times mean size; may be 0, to ask what a rare transfer would get
 * @param meanSizeBytes needed only to compare other ways of sharing
 */
public record FlowClass(
    String name, Routing routing, double trafficBps, @Nullable Double meanSizeBytes) {
  /** Where a flow may send. It may use all its paths at once, in any proportions. */
  public sealed interface Routing {}

  /** One or more routes, each a list of link names. */
  public record Routes(List<List<String>> routes) implements Routing {
    public Routes {
      routes = routes.stream().map(List::copyOf).toList();
    }

    /** One route. */
    public static Routes over(String... links) {
      return new Routes(List.of(List.of(links)));
    }
  }

  /** Every path between two nodes. */
  public record AnyPath(String from, String to) implements Routing {}

  public FlowClass {
    if (!(trafficBps >= 0 && trafficBps <= 1e24)) {
      throw new RefusedException(
          "the traffic of class '" + name + "' must be from 0 to 1e24 bit/s");
    }
    if (meanSizeBytes != null && !(meanSizeBytes >= 1e-6 && meanSizeBytes <= 1e18)) {
      throw new RefusedException(
          "the mean_size of class '" + name + "' must be from 1e-6 to 1e18 bytes");
    }
  }
}
