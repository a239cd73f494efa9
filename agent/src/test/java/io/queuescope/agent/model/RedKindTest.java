package io.queuescope.agent.model;

import static io.queuescope.agent.model.measured.Reports.bottleneck;
import static io.queuescope.agent.model.measured.Reports.estimate;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import io.queuescope.agent.Cli;
import io.queuescope.agent.model.live.ModelGauges;
import io.queuescope.agent.model.plot.Chart;
import io.queuescope.models.Execution;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RedKindTest {
  private static final String RED =
      "red: {min_threshold: 5, max_threshold: 30, max_probability: 0.1, weight: 0.00005}";
  private static final String FLOWS = "packet_size: 1500B, flows: 20, rtt: 150ms, " + RED;

  @TempDir Path folder;

  private Cli run(String keys) throws IOException {
    Path file = Files.writeString(folder.resolve("r.yaml"), "{model: red, " + keys + "}");
    return Cli.run("model", file, "--json");
  }

  @Test
  void theVerdictCountsTheQueueingDelayAndThePublishedKeysStay() throws IOException {
    JsonNode result =
        run("capacity: 1G, packet_size: 1500B, flows: 200, rtt: 50ms, recommend: {queue_delay: 5ms}")
            .json();

    assertThat(result.get("steady").asBoolean()).isTrue();
    assertThat(result.at("/with_queueing_delay/equilibrium/queue_packets").asDouble())
        .isCloseTo(0.005 * 1e9 / 12_000, within(1e-3));
    assertThat(result.get("stable").asBoolean(true)).isFalse();
    assertThat(result.at("/with_queue_lag/stable").asBoolean(true)).isFalse();
  }

  @Test
  void theExampleShowsEachVerdictTheSwingTheRemedyAndTheCaveats() {
    assertThat(Cli.run("model", Cli.ROOT.resolve("examples/models/red.yaml")).out())
        .startsWith("Unstable")
        .containsPattern("with queueing delay +unstable")
        .contains("instant queue", "with queue lag", "ends up between", "would be stable")
        .contains("packet counter");
  }

  @Test
  void aRecommendationSaysWhenFewLargeWindowsOrNoWeightCanKeepTheLinkFull() throws IOException {
    String link = "{model: red, packet_size: 1500B, rtt: 100ms, ";
    Path few =
        Files.writeString(
            folder.resolve("few.yaml"),
            link + "capacity: 100M, flows: 5, recommend: {queue_delay: 2ms}}");
    Path many =
        Files.writeString(
            folder.resolve("many.yaml"),
            link + "capacity: 10G, flows: 4000, recommend: {queue_delay: 500us}}");

    assertThat(Cli.run("model", few).out()).contains("the link will idle");
    assertThat(Cli.run("model", many).out()).contains("No weight both holds", "Unstable");
  }

  @Test
  void aSweptCapacityStartsWhereRedStopsBeingSaturated() throws IOException {
    JsonNode result = run("capacity: 1M, sweep: {capacity: [1M, 1G]}, " + FLOWS).json();
    double carriedPps = 0.9 * 20 / 0.15 * Math.sqrt(18);

    assertThat(result.get("region").asText()).isEqualTo("saturated");
    assertThat(result.has("equilibrium") || result.has("root_real_per_second")).isFalse();
    assertThat(result.at("/with_queue_lag/stable").asBoolean(true)).isFalse();
    assertThat(result.at("/stable_ranges/capacity_bps/0/0").asDouble())
        .isCloseTo(12_000 * carriedPps / (31 - Math.sqrt(901)), within(1.0));
  }

  @ParameterizedTest
  @CsvSource({"11e6, 13e6, 0", "11e6, 900e6, 1", "1e6, 13e6, 1"})
  void aVerdictThatFlipsInsideAnIntervalIsUncertain(double low, double high, int uncertain) {
    ModelReport report =
        ModelReport.solve(
            "check",
            "paris",
            Scenario.parse(
                "r", "{model: red, capacity: ${bottleneck.capacity_bps}, " + FLOWS + "}"),
            bottleneck(estimate("capacity_bps", 12e6, low, high)),
            Execution.quiet());
    MeterRegistry registry = new SimpleMeterRegistry();
    new ModelGauges(registry).publish(report);

    assertThat(registry.get("queuescope.model.stable").gauge().value()).isEqualTo(1);
    assertThat(registry.get("queuescope.model.stable_uncertain").gauge().value())
        .isEqualTo(uncertain);
    assertThat(report.words().get(0)).startsWith(uncertain == 1 ? "Uncertain" : "Stable");
  }

  @Test
  void plotsTheRegionAndTheCourseEvenIfNoTimesAreAsked() {
    Scenario scenario = Scenario.parse("r", "{model: red, capacity: 12M, " + FLOWS + "}");
    List<Chart> charts = scenario.solve(List.of(), Execution.quiet()).charts();
    List<Chart.Point> queue = ((Chart.Curves) charts.get(1)).series().get(0).points();

    assertThat(charts).hasSize(2);
    assertThat(queue.get(queue.size() - 1).y()).isBetween(5.0, 30.0);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          flows: 5, rtt: 1, red: {min_threshold: -1} | min_threshold: must not be negative
          flows: 5, rtt: 1, red: {min_threshold: 5, max_threshold: 5} | max_threshold: must be above
          flows: 5, rtt: 1, red: {min_threshold: 0, max_threshold: 5, max_probability: 0} | max_probability: must
          flows: 5, rtt: 1, red: {min_threshold: 0, max_threshold: 5, max_probability: 1, weight: 2} | weight: must
          flows: 5, rtt: 1, recommend: {queue_delay: 1ms}, RED | one or the other
          flows: 5, arrival_rate: 5, RED | flows: is for TCP
          arrival_rate: 5, sweep: {weight: [0.1, 1]}, RED | sweep: is for TCP
          flows: 5, rtt: 1, sweep: {rtt: [1, 1ms]}, RED | two rising values
          flows: 5, rtt: 1, sweep: {capacity: [1M, 2M]}, RED | needs 'packet_size'
          flows: 5, rtt: 1, buffer: 9, initial: {queue: 10}, times: [1], RED | longer than the buffer
          flows: 5, rtt: 1ms, times: [1000d], RED | times
          """)
  void refusesNamingTheKey(String keys, String cause) throws IOException {
    assertThat(run("service_rate: 1000, " + keys.replace("RED", RED)).refusal()).contains(cause);
  }
}
