package io.queuescope.agent.demo;

import io.queuescope.agent.model.ModelReport;
import io.queuescope.agent.model.Scenario;
import io.queuescope.agent.model.live.LiveModels;
import io.queuescope.agent.model.measured.Measurements;
import io.queuescope.collector.PathReport;
import io.queuescope.models.Execution;
import java.util.List;

/** The planning questions that the demo asks of its own estimate. */
public final class DemoModels {
  /** Would RED hold this link's queue steady under ten TCP flows? */
  private static final String RED_CHECK =
      """
      model: red
      capacity: ${bottleneck.capacity_bps}
      packet_size: 1500B
      flows: 10
      rtt: 60ms
      red: {min_threshold: 5, max_threshold: 15, max_probability: 0.2, weight: 0.002, gentle: true}
      """;

  /** What would a download get if a third of the traffic moved elsewhere? */
  private static final String THROUGHPUT =
      """
      model: processor-sharing
      capacity: ${bottleneck.capacity_bps}
      classes:
        downloads:
          traffic: ${bottleneck.cross_bps * 0.67}
          mean_size: 1MB
      """;

  private DemoModels() {}

  public static List<LiveModels.Binding> bindings(String path) {
    return List.of(
        bind("red-with-ten-tcp-flows", RED_CHECK, path),
        bind("downloads-with-a-third-less-traffic", THROUGHPUT, path));
  }

  public static List<ModelReport> solve(PathReport report) {
    Measurements measured = Measurements.of(report, null);
    return bindings(report.name()).stream()
        .map(
            model ->
                ModelReport.solve(
                    model.name(), model.path(), model.scenario(), measured, Execution.quiet()))
        .toList();
  }

  private static LiveModels.Binding bind(String name, String scenario, String path) {
    return new LiveModels.Binding(name, Scenario.parse(name, scenario), path);
  }
}
