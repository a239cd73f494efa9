package io.queuescope.agent.model.kind.bandwidth;

import io.queuescope.agent.input.Node;
import io.queuescope.agent.model.kind.Answer;
import io.queuescope.agent.model.kind.Figure;
import io.queuescope.agent.model.kind.Figure.Metric;
import io.queuescope.agent.model.kind.ModelKind;
import io.queuescope.models.Execution;
import io.queuescope.models.bandwidth.BandwidthSharing;
import io.queuescope.models.bandwidth.Throughputs;
import io.queuescope.models.bandwidth.Throughputs.Method;
import java.util.ArrayList;
import java.util.List;

/** What throughput does a transfer get? */
public final class BandwidthSharingKind implements ModelKind {
  private static final Metric CAPACITY_LIMIT =
      Metric.quantity(
          "capacity_limit_bytes_per_second", "Total traffic at which the network is full.");

  @Override
  public Answer solve(Node node, Execution execution) {
    BandwidthScenario scenario = BandwidthScenario.read(node);
    BandwidthSharing model = new BandwidthSharing(scenario.network(), scenario.classes());
    Method method = scenario.method();
    Throughputs found =
        method == null
            ? model.solve(scenario.options(), execution)
            : model.solve(method, scenario.options(), execution);
    BandwidthResult result = BandwidthResult.of(scenario, model, found);
    BandwidthView view = new BandwidthView(scenario, model, found, result);
    return new Answer(
        view.words(), view.tables(), result, figures(result), () -> view.charts(execution));
  }

  private static List<Figure> figures(BandwidthResult result) {
    List<Figure> figures = new ArrayList<>(List.of(Metric.LOAD.of(result.load())));
    if (result.capacityLimitBps() != null) {
      figures.add(CAPACITY_LIMIT.of(result.capacityLimitBps() / 8));
    }
    if (result.meanFlows() != null) {
      figures.add(Metric.FLOWS.of(result.meanFlows()));
    }
    result
        .classes()
        .forEach(
            (name, of) -> {
              figures.add(Metric.THROUGHPUT.of(name, of.throughputBps() / 8));
              if (of.meanTransferSeconds() != null) {
                figures.add(Metric.TRANSFER_TIME.of(name, of.meanTransferSeconds()));
              }
            });
    return figures;
  }
}
