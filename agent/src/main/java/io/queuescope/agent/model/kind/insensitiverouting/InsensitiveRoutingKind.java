package io.queuescope.agent.model.kind.insensitiverouting;

import io.queuescope.agent.input.Node;
import io.queuescope.agent.input.Spelling;
import io.queuescope.agent.input.Unit;
import io.queuescope.agent.model.kind.Answer;
import io.queuescope.agent.model.kind.Figure;
import io.queuescope.agent.model.kind.Figure.Metric;
import io.queuescope.agent.model.kind.FlowDemand;
import io.queuescope.agent.model.kind.ModelKind;
import io.queuescope.agent.model.kind.Omissions;
import io.queuescope.agent.model.kind.RoutingPolicies;
import io.queuescope.agent.model.plot.Chart;
import io.queuescope.agent.output.Table;
import io.queuescope.collector.Quantities;
import io.queuescope.models.Execution;
import io.queuescope.models.insensitiverouting.InsensitiveRouting;
import io.queuescope.models.insensitiverouting.InsensitiveRouting.Loss;
import io.queuescope.models.insensitiverouting.InsensitiveRouting.Outcome;
import io.queuescope.models.insensitiverouting.InsensitiveRouting.Policy;
import io.queuescope.models.insensitiverouting.InsensitiveRouting.Result;
import io.queuescope.models.insensitiverouting.ParallelLinks;
import io.queuescope.models.insensitiverouting.ParallelLinks.FlowClass;
import io.queuescope.models.insensitiverouting.ParallelLinks.Link;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Reads an {@code insensitive-routing} scenario and shows its answer. */
public final class InsensitiveRoutingKind implements ModelKind {
  @Override
  public Answer solve(Node scenario, Execution execution) {
    scenario.allowKeys("model", "links", "min_rate", "classes", "policies");
    Map<String, Node> linkNodes = scenario.get("links").entries();
    List<Link> links = new ArrayList<>();
    linkNodes.forEach(
        (name, node) ->
            links.add(
                new Link(
                    name,
                    node.allowKeys("capacity").get("capacity").positive(Unit.BITS_PER_SECOND))));
    List<FlowClass> classes = new ArrayList<>();
    scenario
        .get("classes")
        .entries()
        .forEach((name, node) -> classes.add(flowClass(name, node, linkNodes.keySet())));
    ParallelLinks network =
        new ParallelLinks(links, scenario.get("min_rate").positive(Unit.BITS_PER_SECOND), classes);
    Set<Policy> policies = RoutingPolicies.read(scenario, Policy.class);
    Omissions omitted = new Omissions();
    Result result = InsensitiveRouting.solve(network, policies, execution, omitted::add);
    omitted.requireAny(result.policies());
    return omitted.tell(answer(network, result));
  }

  private static FlowClass flowClass(String name, Node node, Set<String> known) {
    node.allowKeys("links", "arrival_rate", "traffic", "mean_size");
    Node given = node.get("links");
    List<String> links = new ArrayList<>();
    for (Node item : given.isScalar() ? List.of(given) : given.items()) {
      if (!known.contains(item.text())) {
        throw item.error(
            "unknown link '" + item.text() + "'; " + Spelling.advice(item.text(), known));
      }
      links.add(item.text());
    }
    FlowDemand demand = FlowDemand.read(node);
    return new FlowClass(name, links, demand.arrivalsPerSecond(), demand.meanBytes());
  }

  private static Answer answer(ParallelLinks network, Result result) {
    List<String> headings = new ArrayList<>(List.of("policy", "blocking"));
    network.classes().forEach(flows -> headings.add("of " + flows.name()));
    Table table = new Table(headings.toArray(String[]::new));
    List<Table> tables = new ArrayList<>(List.of(table));
    List<Figure> figures = new ArrayList<>(List.of(Metric.LOAD.of(result.load())));
    result
        .policies()
        .forEach(
            (policy, outcome) -> {
              List<String> cells =
                  new ArrayList<>(
                      List.of(policy.toString(), Quantities.percent(outcome.blocking())));
              if (outcome.classes() != null) {
                for (Loss loss : outcome.classes().values()) {
                  cells.add(Quantities.percent(loss.blocking()));
                }
              }
              table.row(cells.toArray(String[]::new));
              if (outcome.split() != null) {
                tables.add(RoutingPolicies.splitTable(outcome.split(), "link"));
              }
              figures.add(Metric.BLOCKING.of(policy.toString(), outcome.blocking()));
            });
    return new Answer(words(network, result), tables, result, figures, () -> charts(result));
  }

  private static List<String> words(ParallelLinks network, Result result) {
    List<Map.Entry<Policy, Outcome>> ranked =
        result.policies().entrySet().stream()
            .sorted(Comparator.comparingDouble(entry -> entry.getValue().blocking()))
            .toList();
    var best = ranked.get(0);
    var worst = ranked.get(ranked.size() - 1);
    String least = Quantities.percent(best.getValue().blocking());
    String most = Quantities.percent(worst.getValue().blocking());
    List<String> words = new ArrayList<>();
    words.add(
        "Promising each flow %s at a load of %s turns away %s of the flows under %s."
            .formatted(
                Quantities.bitRate(network.minRateBps()),
                Quantities.percent(result.load()),
                least,
                ranked.size() == 1
                    ? best.getKey()
                    : least.equals(most)
                        ? "every policy"
                        : "%s, the best policy here, and %s under %s, the worst"
                            .formatted(best.getKey(), most, worst.getKey())));
    if (result.policies().containsKey(Policy.SENSITIVE)) {
      words.add("The figures of sensitive hold for exponential sizes only.");
    }
    result
        .policies()
        .forEach(
            (policy, outcome) -> {
              Double error = outcome.blockingError();
              if (error != null && error > InsensitiveRouting.TOLERANCE * outcome.blocking()) {
                words.add(
                    "Caution: the optimum of %s was not pinned down; it may be as low as %s."
                        .formatted(
                            policy, Quantities.percent(Math.max(0, outcome.blocking() - error))));
              }
            });
    return words;
  }

  private static List<Chart> charts(Result result) {
    List<Double> percent =
        result.policies().values().stream().map(outcome -> 100 * outcome.blocking()).toList();
    return List.of(
        new Chart.Bars(
            "Flows turned away",
            "policy",
            result.policies().keySet().stream().map(Policy::toString).toList(),
            Chart.Axis.linear("blocking (%)"),
            List.of(new Chart.Group("all classes", percent))));
  }
}
