package io.queuescope.models.bandwidth;

import io.queuescope.models.Execution;
import io.queuescope.models.RefusedException;
import io.queuescope.models.bandwidth.FlowClass.AnyPath;
import io.queuescope.models.bandwidth.FlowClass.Routes;
import io.queuescope.models.bandwidth.Network.Ends;
import io.queuescope.models.bandwidth.Network.Link;
import io.queuescope.models.bandwidth.Network.Medium;
import io.queuescope.models.internal.capacity.Aloha;
import io.queuescope.models.internal.capacity.CapacitySet;
import io.queuescope.models.internal.capacity.ConflictFreeModes;
import io.queuescope.models.internal.capacity.Facets;
import io.queuescope.models.internal.capacity.Graph;
import io.queuescope.models.internal.capacity.Modes;
import io.queuescope.models.internal.capacity.Paths;
import io.queuescope.models.internal.capacity.RadioLink;
import io.queuescope.models.internal.capacity.RoutedPolytope;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;

/** Numbers a network's links and nodes, checks routes against it, and builds the capacity set. */
final class Topology {
  private static final int MOST_LINKS = 5000;
  private static final int MOST_COUPLED_LINKS = 400;
  private static final int MOST_MODES = 5000;

  /** Classes times links, where each class needs a linear programme for its rate alone. */
  private static final int MOST_CLASS_LINKS = 400_000;

  /**
   * How a class uses the network; equal for classes that the network cannot tell apart.
   *
   * @param routes each a sorted list of links; empty for any path between the two nodes
   */
  record Usage(List<List<Integer>> routes, int from, int to) {}

  private final Network network;
  private final List<Link> links = new ArrayList<>();
  private final Map<String, Integer> linkNumbers = new HashMap<>();
  private final Map<String, Integer> nodeNumbers = new HashMap<>();
  private final Graph graph;

  Topology(Network network) {
    this.network = network;
    if (network instanceof Network.OfLinks given) {
      links.addAll(given.links());
    } else if (network instanceof Network.OfModes given) {
      refuseAbove(MOST_MODES, given.modes().size(), "modes");
      Map<String, Double> peaks = new TreeMap<>();
      given.modes().forEach(mode -> mode.forEach((link, bps) -> peaks.merge(link, bps, Math::max)));
      peaks.values().removeIf(bps -> bps == 0);
      peaks.forEach((link, bps) -> links.add(new Link(link, bps)));
    }
    refuseAbove(is(Medium.WIRED) ? MOST_LINKS : MOST_COUPLED_LINKS, links.size(), "links");
    graph = new Graph(2 * links.size());
    for (Link link : links) {
      int number = linkNumbers.size();
      if (linkNumbers.put(link.name(), number) != null) {
        throw new RefusedException("link '" + link.name() + "' is given twice");
      }
      Ends ends = link.ends();
      if (ends != null) {
        graph.addArc(node(ends.from()), node(ends.to()), number);
        if (ends.bothWays()) {
          graph.addArc(node(ends.to()), node(ends.from()), number);
        }
      }
    }
  }

  static void refuseAbove(int most, int count, String what) {
    if (count > most) {
      throw new RefusedException("too many " + what + ": " + count + ", and the limit is " + most);
    }
  }

  private int node(String name) {
    nodeNumbers.putIfAbsent(name, nodeNumbers.size());
    return Objects.requireNonNull(nodeNumbers.get(name));
  }

  boolean is(Medium medium) {
    return network instanceof Network.OfLinks given && given.medium() == medium;
  }

  String linkName(int link) {
    return links.get(link).name();
  }

  Usage usage(FlowClass flows) {
    Execution.checkCancelled();
    Usage usage =
        flows.routing() instanceof AnyPath ends
            ? anyPath(flows, ends)
            : listed(flows, (Routes) flows.routing());
    if (is(Medium.ALOHA) && usage.routes().size() != 1) {
      throw refusal(flows, "has several paths, and aloha needs one route for each class");
    }
    return usage;
  }

  private Usage listed(FlowClass flows, Routes given) {
    if (given.routes().isEmpty() || given.routes().stream().anyMatch(List::isEmpty)) {
      throw refusal(flows, "has no path: a route needs at least one link");
    }
    return new Usage(
        given.routes().stream()
            .map(route -> route.stream().map(link -> linkNumber(flows, link)).sorted().toList())
            .distinct()
            .toList(),
        0,
        0);
  }

  private int linkNumber(FlowClass flows, String link) {
    Integer number = linkNumbers.get(link);
    if (number == null) {
      String remark = network instanceof Network.OfModes ? ": no mode gives it a rate" : "";
      throw refusal(flows, "uses the unknown link '" + link + "'" + remark);
    }
    return number;
  }

  private Usage anyPath(FlowClass flows, AnyPath ends) {
    String noPath = "has no path from '" + ends.from() + "' to '" + ends.to() + "'";
    Integer from = nodeNumbers.get(ends.from());
    Integer to = nodeNumbers.get(ends.to());
    if (from == null || to == null) {
      String unknown = from == null ? ends.from() : ends.to();
      throw refusal(flows, noPath + ": no link starts or ends at '" + unknown + "'");
    }
    int[] path = graph.cheapestPath(from, to, new double[links.size()]);
    if (path.length == 0) {
      throw refusal(flows, noPath + (from.equals(to) ? ": the nodes must differ" : ""));
    }
    if (graph.isOnlyPath(from, to, path, links.size())) {
      return new Usage(List.of(Arrays.stream(path).sorted().boxed().toList()), 0, 0);
    }
    // Where all links work both ways, the direction of a transfer makes no difference.
    boolean symmetric =
        links.stream().map(Link::ends).filter(Objects::nonNull).allMatch(Ends::bothWays);
    return symmetric && from > to ? new Usage(List.of(), to, from) : new Usage(List.of(), from, to);
  }

  private static RefusedException refusal(FlowClass flows, String cause) {
    return new RefusedException("class '" + flows.name() + "' " + cause);
  }

  double[] capacitiesBps() {
    return links.stream().mapToDouble(Link::capacityBps).toArray();
  }

  /** The first route of each class. */
  static int[][] firstRoutes(List<Usage> usages) {
    return usages.stream().map(usage -> routes(usage).get(0)).toArray(int[][]::new);
  }

  CapacitySet capacitySet(List<Usage> usages) {
    double[] capacities = capacitiesBps();
    if (usages.stream().allMatch(usage -> usage.routes().size() == 1)) {
      int[][] routes = firstRoutes(usages);
      if (is(Medium.WIRED)) {
        return Facets.ofRoutes(routes, capacities);
      }
      if (is(Medium.ALOHA)) {
        return new Aloha(radioLinks(), routes);
      }
    }
    refuseAbove(
        MOST_CLASS_LINKS / links.size(), usages.size(), "distinct classes for so many links");
    return new RoutedPolytope(usages.stream().map(this::paths).toList(), modes(), capacities);
  }

  private static List<int[]> routes(Usage usage) {
    return usage.routes().stream().map(route -> route.stream().mapToInt(l -> l).toArray()).toList();
  }

  private Paths paths(Usage usage) {
    return usage.routes().isEmpty()
        ? costs -> graph.cheapestPath(usage.from(), usage.to(), costs)
        : Paths.among(routes(usage));
  }

  private Modes modes() {
    if (network instanceof Network.OfModes given) {
      return Modes.among(given.modes().stream().map(this::sharesOfPeak).toList());
    }
    return is(Medium.STDMA) ? new ConflictFreeModes(radioLinks()) : Modes.allOn(links.size());
  }

  private double[] sharesOfPeak(Map<String, Double> mode) {
    return links.stream()
        .mapToDouble(link -> mode.getOrDefault(link.name(), 0.0) / link.capacityBps())
        .toArray();
  }

  private List<RadioLink> radioLinks() {
    List<RadioLink> radio = new ArrayList<>();
    for (Link link : links) {
      Ends ends = Objects.requireNonNull(link.ends());
      // A node without links never sends, so it disturbs nobody.
      Set<Integer> interferers =
          link.interferers().stream()
              .filter(nodeNumbers::containsKey)
              .map(this::node)
              .collect(Collectors.toSet());
      radio.add(new RadioLink(node(ends.from()), node(ends.to()), interferers, link.capacityBps()));
    }
    return radio;
  }
}
