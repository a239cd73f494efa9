package io.queuescope.agent.model.kind.bandwidth;

import io.queuescope.agent.input.Node;
import io.queuescope.agent.input.Spelling;
import io.queuescope.agent.input.Unit;
import io.queuescope.agent.model.kind.Refusals;
import io.queuescope.agent.model.kind.Sampled;
import io.queuescope.models.bandwidth.Comparison.Policy;
import io.queuescope.models.bandwidth.FlowClass;
import io.queuescope.models.bandwidth.FlowClass.Routing;
import io.queuescope.models.bandwidth.MonteCarloOptions;
import io.queuescope.models.bandwidth.Network;
import io.queuescope.models.bandwidth.Network.Ends;
import io.queuescope.models.bandwidth.Network.Link;
import io.queuescope.models.bandwidth.Network.Medium;
import io.queuescope.models.bandwidth.Throughputs.Method;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A {@code bandwidth-sharing} scenario, read.
 *
 * @param method null to let the model choose
 */
record BandwidthScenario(
    Network network,
    List<FlowClass> classes,
    @Nullable Method method,
    MonteCarloOptions options,
    List<Policy> compared) {

  static BandwidthScenario read(Node scenario) {
    scenario.allowKeys(
        "model",
        "links",
        "medium",
        "modes",
        "classes",
        "method",
        "seed",
        "relative_error",
        "max_flows",
        "compare");
    Set<String> linkNames = new LinkedHashSet<>();
    Network network =
        scenario.has("modes") ? modes(scenario, linkNames) : links(scenario, linkNames);
    List<Policy> compared =
        scenario.find("compare").map(Node::items).orElse(List.of()).stream()
            .map(policy -> policy.choice(Policy.class))
            .distinct()
            .toList();
    if (!compared.isEmpty()
        && network instanceof Network.OfLinks of
        && of.medium() == Medium.ALOHA) {
      throw scenario.get("compare").error("is not available for aloha");
    }
    List<FlowClass> classes = new ArrayList<>();
    for (Map.Entry<String, Node> entry : scenario.get("classes").entries().entrySet()) {
      FlowClass flows = flowClass(entry.getKey(), entry.getValue(), linkNames);
      if (!compared.isEmpty() && flows.meanSizeBytes() == null) {
        throw entry.getValue().error("'mean_size' is missing, and compare needs it");
      }
      classes.add(flows);
    }
    Method method = scenario.find("method").map(node -> node.choice(Method.class)).orElse(null);
    return new BandwidthScenario(network, classes, method, options(scenario), compared);
  }

  private static MonteCarloOptions options(Node scenario) {
    MonteCarloOptions usual = MonteCarloOptions.DEFAULT;
    return new MonteCarloOptions(
        Sampled.precision(scenario).seed(),
        scenario.find("relative_error").map(Node::probability).orElse(usual.relativeError()),
        scenario
            .find("max_flows")
            .map(n -> n.integer(1, MonteCarloOptions.MOST_FLOWS))
            .orElse(null));
  }

  private static Network modes(Node scenario, Set<String> linkNames) {
    for (String key : List.of("links", "medium")) {
      if (scenario.has(key)) {
        throw scenario.get(key).error("give either modes, or links and medium");
      }
    }
    List<Map<String, Double>> modes = new ArrayList<>();
    for (Node mode : scenario.get("modes").entries().values()) {
      Map<String, Double> rates = new LinkedHashMap<>();
      mode.entries()
          .forEach((link, rate) -> rates.put(link, rate.nonNegative(Unit.BITS_PER_SECOND)));
      linkNames.addAll(rates.keySet());
      modes.add(rates);
    }
    return Refusals.at(scenario.get("modes"), () -> new Network.OfModes(modes));
  }

  private static Network links(Node scenario, Set<String> linkNames) {
    Medium medium = scenario.find("medium").map(n -> n.choice(Medium.class)).orElse(Medium.WIRED);
    Node all = scenario.get("links");
    linkNames.addAll(all.entries().keySet());
    List<Link> links = new ArrayList<>();
    all.entries().forEach((name, node) -> links.add(Refusals.at(node, () -> link(name, node))));
    return Refusals.at(all, () -> new Network.OfLinks(medium, links));
  }

  private static Link link(String name, Node link) {
    link.allowKeys("capacity", "from", "to", "between", "interferers");
    Ends ends = null;
    if (link.has("between")) {
      List<String> nodes = names(link.get("between"));
      if (nodes.size() != 2 || link.has("from") || link.has("to")) {
        throw link.get("between").error("takes two nodes, and stands in place of from and to");
      }
      ends = new Ends(nodes.get(0), nodes.get(1), true);
    } else if (link.has("from") || link.has("to")) {
      ends = new Ends(link.get("from").text(), link.get("to").text(), false);
    }
    return new Link(
        name,
        link.get("capacity").positive(Unit.BITS_PER_SECOND),
        ends,
        link.find("interferers").map(BandwidthScenario::names).orElse(List.of()));
  }

  private static List<String> names(Node list) {
    return list.items().stream().map(Node::text).toList();
  }

  private static FlowClass flowClass(String name, Node node, Set<String> linkNames) {
    node.allowKeys("route", "routes", "from", "to", "traffic", "arrival_rate", "mean_size");
    Routing routing = routing(node, linkNames);
    if (node.has("traffic") == node.has("arrival_rate")) {
      throw node.error("give either 'traffic', or 'arrival_rate' and 'mean_size'");
    }
    Double sizeBytes = node.find("mean_size").map(size -> size.positive(Unit.BYTES)).orElse(null);
    double trafficBps =
        node.has("traffic")
            ? node.get("traffic").nonNegative(Unit.BITS_PER_SECOND)
            : node.get("arrival_rate").nonNegative(Unit.PER_SECOND)
                * 8
                * node.get("mean_size").positive(Unit.BYTES);
    return Refusals.at(node, () -> new FlowClass(name, routing, trafficBps, sizeBytes));
  }

  private static Routing routing(Node node, Set<String> linkNames) {
    boolean anyPath = node.has("from") || node.has("to");
    if (Stream.of(node.has("route"), node.has("routes"), anyPath).filter(has -> has).count() != 1) {
      throw node.error("give the path as one of 'route', 'routes', or 'from' and 'to'");
    }
    if (anyPath) {
      return new FlowClass.AnyPath(node.get("from").text(), node.get("to").text());
    }
    List<Node> routes = node.has("route") ? List.of(node.get("route")) : node.get("routes").items();
    for (Node route : routes) {
      for (Node link : route.items()) {
        if (!linkNames.contains(link.text())) {
          throw link.error(
              "unknown link '" + link.text() + "'; " + Spelling.advice(link.text(), linkNames));
        }
      }
    }
    return new FlowClass.Routes(routes.stream().map(BandwidthScenario::names).toList());
  }
}
