package io.queuescope.agent.model.kind.fluid;

import io.queuescope.agent.input.Node;
import io.queuescope.agent.input.Unit;
import io.queuescope.agent.model.kind.References;
import io.queuescope.models.RefusedException;
import io.queuescope.models.fluid.Source;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;

/**
 * The traffic and the route of a fluid scenario.
 *
 * @param capacitiesBps by link, in the route's order
 * @param bufferBytes of the last link; never given together with {@code targetLoss}
 */
record FluidScenario(
    List<Source> sources,
    Map<String, Double> capacitiesBps,
    Optional<Double> bufferBytes,
    Optional<Double> targetLoss) {

  static FluidScenario read(Node scenario) {
    List<Source> sources = new ArrayList<>();
    References.definitions(scenario, "sources")
        .forEach((name, source) -> sources.add(source(name, source)));
    Map<String, Node> links = References.definitions(scenario, "links");
    links.values().forEach(link -> link.allowKeys("capacity", "buffer"));
    List<String> route = route(scenario, links);
    Map<String, Double> capacities = new LinkedHashMap<>();
    Optional<Node> buffer = Optional.empty();
    for (String name : route) {
      if (buffer.isPresent()) {
        throw buffer.get().error("only the last link has a buffer; the first one's is unlimited");
      }
      Node link = Objects.requireNonNull(links.get(name));
      capacities.put(name, link.get("capacity").positive(Unit.BITS_PER_SECOND));
      buffer = link.find("buffer");
    }
    Optional<Node> target = scenario.find("target_loss");
    if (target.isPresent() && buffer.isPresent()) {
      throw target.get().error("give either target_loss or the link's buffer, not both");
    }
    if (target.isPresent() && route.size() > 1) {
      throw target.get().error("works for one link only; give the last link a buffer");
    }
    return new FluidScenario(
        sources,
        capacities,
        buffer.map(node -> node.nonNegative(Unit.BYTES)),
        target.map(Node::probability));
  }

  String lastLink() {
    return List.copyOf(capacitiesBps.keySet()).get(capacitiesBps.size() - 1);
  }

  private static List<String> route(Node scenario, Map<String, Node> links) {
    if (links.size() == 1 && !scenario.has("route")) {
      return List.copyOf(links.keySet());
    }
    List<String> route = References.several(scenario.get("route"), "link", links.keySet());
    if (route.size() > 2) {
      throw scenario.get("route").error("must have one or two links");
    }
    return route;
  }

  private static Source source(String name, Node source) {
    source.allowKeys("count", "peak_rate", "mean_on", "mean_off", "rates", "transitions");
    int count = source.find("count").map(node -> node.integer(0, Source.MOST_COUNT)).orElse(1);
    boolean chain = source.has("rates") || source.has("transitions");
    if (chain && (source.has("peak_rate") || source.has("mean_on") || source.has("mean_off"))) {
      throw source.error("give either peak_rate, mean_on and mean_off, or rates and transitions");
    }
    try {
      return chain
          ? new Source(name, count, rates(source.get("rates")), matrix(source.get("transitions")))
          : Source.onOff(
              name,
              count,
              source.get("peak_rate").nonNegative(Unit.BITS_PER_SECOND),
              source.get("mean_on").positive(Unit.SECONDS),
              source.get("mean_off").nonNegative(Unit.SECONDS));
    } catch (RefusedException e) {
      throw source.error(String.valueOf(e.getMessage()).replace("source '" + name + "': ", ""));
    }
  }

  private static List<Double> rates(Node rates) {
    return rates.items().stream().map(rate -> rate.nonNegative(Unit.BITS_PER_SECOND)).toList();
  }

  private static List<List<Double>> matrix(Node transitions) {
    return transitions.items().stream()
        .map(row -> row.items().stream().map(rate -> rate.quantity(Unit.PER_SECOND)).toList())
        .toList();
  }
}
