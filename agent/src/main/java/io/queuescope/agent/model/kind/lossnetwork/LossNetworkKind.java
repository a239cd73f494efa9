package io.queuescope.agent.model.kind.lossnetwork;

import io.queuescope.agent.input.Node;
import io.queuescope.agent.input.Unit;
import io.queuescope.agent.model.kind.Answer;
import io.queuescope.agent.model.kind.CallDemand;
import io.queuescope.agent.model.kind.ModelKind;
import io.queuescope.agent.model.kind.References;
import io.queuescope.agent.model.kind.Sampled;
import io.queuescope.models.Execution;
import io.queuescope.models.Precision;
import io.queuescope.models.lossnetwork.LossNetwork;
import io.queuescope.models.lossnetwork.LossNetwork.CallClass;
import io.queuescope.models.lossnetwork.LossNetwork.Link;
import io.queuescope.models.lossnetwork.LossNetwork.Method;
import io.queuescope.models.lossnetwork.LossNetwork.Result;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/** How often is a call refused for lack of bandwidth? */
public final class LossNetworkKind implements ModelKind {
  @Override
  public Answer solve(Node scenario, Execution execution) {
    scenario.allowKeys("model", "links", "classes", "method", "relative_error", "seed", "effort");
    LossNetwork network = network(scenario);
    Precision precision = Sampled.precision(scenario);
    Result result =
        scenario
            .find("method")
            .map(method -> network.solve(method.choice(Method.class), precision, execution))
            .orElseGet(() -> network.solve(precision, execution));
    return new LossNetworkView(network, result).answer();
  }

  private static LossNetwork network(Node scenario) {
    Map<String, Node> linkNodes = References.definitions(scenario, "links");
    List<Link> links = new ArrayList<>();
    linkNodes.forEach(
        (name, link) -> {
          Node capacity = link.allowKeys("capacity").get("capacity");
          links.add(new Link(name, capacity.nonNegative(Unit.BITS_PER_SECOND)));
        });
    List<CallClass> classes = new ArrayList<>();
    References.definitions(scenario, "classes")
        .forEach(
            (name, calls) -> {
              calls.allowKeys("bandwidth", "load", "arrival_rate", "holding_time", "route");
              classes.add(
                  new CallClass(
                      name,
                      calls.get("bandwidth").positive(Unit.BITS_PER_SECOND),
                      CallDemand.erlangs(calls),
                      links.size() == 1 && !calls.has("route")
                          ? List.copyOf(linkNodes.keySet())
                          : References.several(calls.get("route"), "link", linkNodes.keySet())));
            });
    return new LossNetwork(links, classes);
  }
}
