package io.queuescope.agent.model;

import static org.assertj.core.api.Assertions.assertThat;

import io.queuescope.agent.Cli;
import io.queuescope.agent.input.Node;
import io.queuescope.agent.model.live.ModelGauges;
import io.queuescope.agent.model.measured.Measurements;
import io.queuescope.collector.metrics.Metrics;
import io.queuescope.models.Execution;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;

/** Runs each kind's example once, through the mechanism that the agent publishes by. */
class EveryKindTest {
  private static final List<ModelReport> REPORTS =
      Arrays.stream(ModelKinds.values()).map(Node::word).map(EveryKindTest::solveExample).toList();

  private static ModelReport solveExample(String kind) {
    Scenario scenario = Scenario.read(Cli.ROOT.resolve("examples/models/" + kind + ".yaml"));
    return ModelReport.solve(kind, "paris", scenario, Measurements.none(""), Execution.quiet());
  }

  @Test
  void allElevenPublishEachOfTheirFiguresAsAGauge() {
    Metrics metrics = new Metrics(List::of);
    REPORTS.forEach(new ModelGauges(metrics.registry())::publish);
    String scrape = metrics.registry().scrape();

    assertThat(REPORTS).hasSize(11);
    for (ModelReport report : REPORTS) {
      assertThat(report.kind()).isEqualTo(report.name());
      assertThat(report.figures()).as("%s: %s", report.kind(), report.error()).isNotEmpty();
      List<String> series =
          report.figures().stream()
              .map(
                  figure ->
                      "queuescope_model_%s{class=\"%s\",model=\"%s\",path=\"paris\"} %s"
                          .formatted(
                              figure.name(), figure.className(), report.name(), figure.value()))
              .toList();
      assertThat(series.stream().map(line -> line.substring(0, line.lastIndexOf(' '))))
          .doesNotHaveDuplicates();
      assertThat(scrape.lines()).containsAll(series);
    }
  }

  @Test
  void aNameFollowsPrometheusRulesAndMeansOneThingInEveryKind() {
    Map<String, List<String>> helps =
        REPORTS.stream()
            .flatMap(report -> report.figures().stream())
            .collect(
                Collectors.groupingBy(
                    FigureRange::name, Collectors.mapping(FigureRange::help, Collectors.toList())));

    helps.forEach(
        (name, texts) -> {
          assertThat(texts.stream().distinct()).as(name).hasSize(1);
          assertThat(name)
              .matches("[a-z]+(_[a-z]+)*")
              .doesNotMatch(".*_(count|sum|total|bucket|info|created)")
              .doesNotContainPattern("(^|_)(bits|bps|ms|us|percent|minutes|hours|low|high)(_|$)")
              .isNotIn("up", "status", "failures");
        });
  }
}
