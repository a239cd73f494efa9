package io.queuescope.agent.model.kind.loadbalancing;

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
import io.queuescope.models.loadbalancing.LoadBalancing;
import io.queuescope.models.loadbalancing.LoadBalancing.Flows;
import io.queuescope.models.loadbalancing.LoadBalancing.Outcome;
import io.queuescope.models.loadbalancing.LoadBalancing.Policy;
import io.queuescope.models.loadbalancing.LoadBalancing.Result;
import io.queuescope.models.loadbalancing.LoadBalancing.Truncation;
import io.queuescope.models.loadbalancing.ServerFarm;
import io.queuescope.models.loadbalancing.ServerFarm.FlowClass;
import io.queuescope.models.loadbalancing.ServerFarm.Server;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Reads a {@code load-balancing} scenario and shows its answer. */
public final class LoadBalancingKind implements ModelKind {
  @Override
  public Answer solve(Node scenario, Execution execution) {
    scenario.allowKeys("model", "servers", "classes", "policies");
    Map<String, Node> classNodes = scenario.get("classes").entries();
    List<FlowClass> classes = new ArrayList<>();
    classNodes.forEach(
        (name, node) -> {
          FlowDemand demand =
              FlowDemand.read(node.allowKeys("arrival_rate", "traffic", "mean_size"));
          classes.add(new FlowClass(name, demand.arrivalsPerSecond(), demand.meanBytes()));
        });
    List<Server> servers = new ArrayList<>();
    scenario
        .get("servers")
        .entries()
        .forEach((name, node) -> servers.add(server(name, node, classNodes.keySet())));
    Omissions omitted = new Omissions();
    Result result =
        LoadBalancing.solve(
            new ServerFarm(servers, classes),
            RoutingPolicies.read(scenario, Policy.class),
            execution,
            omitted::add);
    omitted.requireAny(result.policies());
    return omitted.tell(answer(result, List.copyOf(classNodes.keySet())));
  }

  private static Server server(String name, Node node, Set<String> classes) {
    node.allowKeys("capacity", "weights");
    Map<String, Double> weights = new HashMap<>();
    node.find("weights")
        .map(Node::entries)
        .orElse(Map.of())
        .forEach(
            (flows, weight) -> {
              if (!classes.contains(flows)) {
                throw weight.error(
                    "unknown class '" + flows + "'; " + Spelling.advice(flows, classes));
              }
              weights.put(flows, weight.positive(Unit.NUMBER));
            });
    return new Server(name, node.get("capacity").positive(Unit.BITS_PER_SECOND), weights);
  }

  private static Answer answer(Result result, List<String> classes) {
    List<String> headings = new ArrayList<>(List.of("policy", "flows", "transfer time"));
    classes.forEach(name -> headings.add("of " + name));
    Table table = new Table(headings.toArray(String[]::new));
    List<Table> tables = new ArrayList<>(List.of(table));
    List<Figure> figures = new ArrayList<>(List.of(Metric.LOAD.of(result.load())));
    result
        .policies()
        .forEach(
            (policy, outcome) -> {
              List<String> cells = new ArrayList<>();
              cells.add(policy.toString());
              cells.add(Quantities.number(outcome.meanFlows()));
              cells.add(Quantities.seconds(outcome.meanTransferSeconds()));
              for (Flows flows : outcome.classes().values()) {
                cells.add(Quantities.seconds(flows.meanTransferSeconds()));
              }
              table.row(cells.toArray(String[]::new));
              if (outcome.split() != null) {
                tables.add(RoutingPolicies.splitTable(outcome.split(), "server"));
              }
              figures.add(Metric.FLOWS.of(policy.toString(), outcome.meanFlows()));
              figures.add(
                  Metric.TRANSFER_TIME.of(policy.toString(), outcome.meanTransferSeconds()));
            });
    return new Answer(words(result), tables, result, figures, () -> charts(result, classes));
  }

  private static List<String> words(Result result) {
    // The optimum is known only on the truncated states, so it is a yardstick and not advice.
    List<Map.Entry<Policy, Outcome>> ranked =
        result.policies().entrySet().stream()
            .filter(entry -> entry.getKey() != Policy.OPTIMAL || result.policies().size() == 1)
            .sorted(Comparator.comparingDouble(entry -> entry.getValue().meanFlows()))
            .toList();
    var best = ranked.get(0);
    var worst = ranked.get(ranked.size() - 1);
    List<String> words = new ArrayList<>();
    words.add(
        "At a load of %s, a transfer takes %s on average under %s%s."
            .formatted(
                Quantities.percent(result.load()),
                Quantities.seconds(best.getValue().meanTransferSeconds()),
                best.getKey(),
                ranked.size() == 1
                    ? ""
                    : ", the best rule here, and %s under %s, the worst"
                        .formatted(
                            Quantities.seconds(worst.getValue().meanTransferSeconds()),
                            worst.getKey())));
    Outcome optimal = result.policies().get(Policy.OPTIMAL);
    if (optimal != null && best.getKey() != Policy.OPTIMAL) {
      words.add("No rule can get below " + Quantities.seconds(optimal.meanTransferSeconds()) + ".");
    }
    result
        .policies()
        .forEach(
            (policy, outcome) -> {
              Truncation cut = outcome.truncation();
              if (cut != null && cut.relativeError() > LoadBalancing.TOLERANCE) {
                words.add(
                    "Caution: with the states cut at %d flows, %s may be off by about %s."
                        .formatted(cut.limit(), policy, Quantities.percent(cut.relativeError())));
              }
            });
    return words;
  }

  private static List<Chart> charts(Result result, List<String> classes) {
    List<String> policies = result.policies().keySet().stream().map(Policy::toString).toList();
    List<Outcome> outcomes = List.copyOf(result.policies().values());
    List<Chart.Group> byClass = new ArrayList<>();
    for (int k = 0; k < classes.size(); k++) {
      List<Double> megabits = new ArrayList<>();
      for (Outcome outcome : outcomes) {
        megabits.add(List.copyOf(outcome.classes().values()).get(k).throughputBps() / 1e6);
      }
      byClass.add(new Chart.Group(classes.get(k), megabits));
    }
    Chart.Group flows =
        new Chart.Group("all classes", outcomes.stream().map(Outcome::meanFlows).toList());
    return List.of(
        new Chart.Bars(
            "Flows in progress", "policy", policies, Chart.Axis.linear("flows"), List.of(flows)),
        new Chart.Bars(
            "What a transfer gets",
            "policy",
            policies,
            Chart.Axis.linear("throughput (Mbit/s)"),
            byClass));
  }
}
