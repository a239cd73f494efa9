package io.queuescope.agent.model.kind.processorsharing;

import io.queuescope.agent.input.Node;
import io.queuescope.agent.input.Unit;
import io.queuescope.agent.model.kind.Answer;
import io.queuescope.agent.model.kind.FlowDemand;
import io.queuescope.agent.model.kind.ModelKind;
import io.queuescope.models.Execution;
import io.queuescope.models.processorsharing.ProcessorSharing;
import io.queuescope.models.processorsharing.ProcessorSharing.Method;
import io.queuescope.models.processorsharing.ProcessorSharing.Result;
import io.queuescope.models.processorsharing.SharedLink;
import io.queuescope.models.processorsharing.SharedLink.Discipline;
import io.queuescope.models.processorsharing.SharedLink.FlowClass;
import io.queuescope.models.processorsharing.SharedLink.Phase;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** Reads a {@code processor-sharing} scenario. */
public final class ProcessorSharingKind implements ModelKind {
  private static final int LARGEST_TRUNCATION = 1_000_000;

  @Override
  public Answer solve(Node scenario, Execution execution) {
    scenario.allowKeys("model", "capacity", "discipline", "classes", "method", "truncation");
    Discipline discipline =
        scenario
            .find("discipline")
            .map(node -> node.choice(Discipline.class))
            .orElse(Discipline.PS);
    List<FlowClass> classes = new ArrayList<>();
    scenario.get("classes").entries().forEach((name, node) -> classes.add(flowClass(name, node)));
    SharedLink link =
        new SharedLink(
            scenario.get("capacity").positive(Unit.BITS_PER_SECOND), discipline, classes);
    Optional<Integer> truncation =
        scenario
            .find("truncation")
            .map(node -> node.integer(ProcessorSharing.LEAST_TRUNCATION, LARGEST_TRUNCATION));
    Method method =
        scenario
            .find("method")
            .map(node -> node.choice(Method.class))
            .orElse(truncation.isPresent() ? Method.EXTRAPOLATION : Method.defaultFor(discipline));
    Result result =
        truncation.isPresent()
            ? ProcessorSharing.solve(link, method, truncation.get())
            : ProcessorSharing.solve(link, method);
    return new ProcessorSharingView(link, method, result).answer();
  }

  private static FlowClass flowClass(String name, Node node) {
    node.allowKeys("arrival_rate", "traffic", "mean_size", "phases", "weight");
    if (node.has("mean_size") == node.has("phases")) {
      throw node.error("give exactly one of 'mean_size' and 'phases'");
    }
    List<Phase> phases =
        node.has("phases")
            ? phases(node.get("phases"))
            : List.of(new Phase(node.get("mean_size").positive(Unit.BYTES), 0));
    return new FlowClass(
        name,
        FlowDemand.read(node, FlowClass.meanBytes(phases)).arrivalsPerSecond(),
        phases,
        node.find("weight").map(weight -> weight.positive(Unit.NUMBER)).orElse(1.0));
  }

  private static List<Phase> phases(Node list) {
    List<Phase> phases = new ArrayList<>();
    for (Node item : list.items()) {
      item.allowKeys("mean_size", "continue");
      phases.add(
          new Phase(
              item.get("mean_size").positive(Unit.BYTES),
              item.find("continue").map(Node::probability).orElse(0.0)));
    }
    if (phases.isEmpty() || phases.get(phases.size() - 1).continueProbability() > 0) {
      throw list.error("must end with a phase that has no 'continue'");
    }
    return phases;
  }
}
