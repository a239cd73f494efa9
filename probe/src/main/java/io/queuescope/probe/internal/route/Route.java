package io.queuescope.probe.internal.route;

import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * A path's routers, as far as they answered.
 *
 * @param routers the address at each TTL
 * @param distance the TTL that reaches the target; 0 if unknown
 */
record Route(Map<Integer, String> routers, int distance) {
  static final Route UNKNOWN = new Route(Map.of(), 0);

  Route {
    routers = Map.copyOf(routers);
  }

  /** One clause on how a later route differs; null if nothing shows that it does. */
  @Nullable String changeTo(Route later) {
    String length =
        distance > 0 && later.distance > 0 && distance != later.distance
            ? "has " + later.distance + " hops instead of " + distance
            : null;
    return routers.keySet().stream()
        .filter(ttl -> later.routers.containsKey(ttl))
        .filter(ttl -> !Objects.equals(later.routers.get(ttl), routers.get(ttl)))
        .min(Integer::compare)
        .map(
            ttl ->
                "the route changed at hop %s, from %s to %s%s"
                    .formatted(
                        ttl,
                        routers.get(ttl),
                        later.routers.get(ttl),
                        length == null ? "" : ", and " + length))
        .orElse(length == null ? null : "the route changed, and " + length);
  }

  /** A later sight of the same route, in which some routers may have kept silent. */
  Route completedBy(Route later) {
    Map<Integer, String> all = new HashMap<>(routers);
    all.putAll(later.routers);
    return new Route(all, later.distance > 0 ? later.distance : distance);
  }
}
