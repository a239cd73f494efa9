package io.queuescope.agent.model;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import io.queuescope.agent.model.plot.Chart;
import io.queuescope.agent.output.Json;
import io.queuescope.models.Execution;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** Scenarios past the exact methods' reach answer, and say what they gave up for it. */
class OrdinarySizesTest {
  private static ScenarioRun solve(String keys) {
    return Scenario.parse("s", "{" + keys + "}").solve(List.of(), Execution.quiet());
  }

  /** A list of entries, with each one's number in place of #. */
  private static String times(int count, String entry) {
    return IntStream.range(0, count)
        .mapToObj(i -> entry.replace("#", String.valueOf(i)))
        .collect(Collectors.joining(", "));
  }

  @Test
  void aLongRouteGetsItsClosedFormAndComesFirstInThePlot() {
    ScenarioRun run =
        solve(
            "model: bandwidth-sharing, links: {%s}, classes: {%s, through: {route: [%s], traffic: 100M}}"
                .formatted(
                    times(8, "l#: {capacity: 1G}"),
                    times(8, "x#: {route: [l#], traffic: 600M}"),
                    times(8, "l#")));

    assertThat(Json.tree(run.result()).at("/classes/through/throughput_bps").asDouble())
        .isCloseTo(1e9 / (8 / 0.3 - 7 / 0.9), withinPercentage(1e-6));
    assertThat(((Chart.Curves) run.charts().get(0)).series().get(0).name()).isEqualTo("through");
  }

  @Test
  void policiesThatAreTooLargeAreLeftOutByName() {
    ScenarioRun run =
        solve(
            "model: insensitive-routing, min_rate: 10M, links: {a: {capacity: 1G}, b: {capacity: 1G}}, classes: {"
                + "x: {links: [a, b], traffic: 1G, mean_size: 5MB}, y: {links: [a], traffic: 800M, mean_size: 5MB}}");
    JsonNode result = Json.tree(run.result());

    assertThat(result.get("policies").fieldNames())
        .toIterable()
        .containsExactly("static", "packet", "sensitive");
    assertThat(result.get("omitted_policies").fieldNames())
        .toIterable()
        .containsExactly("separate", "joint");
    assertThat(run.text()).contains("Left out: the state space of policy joint");
  }

  @Test
  void aWideTreeSaysThatItIsApproximateAndListsAlikeLeavesOnce() {
    ScenarioRun run =
        solve(
            ("model: multicast, effort: 0.01, links: {core: {capacity: 2G}, %s}, populations: {%s},"
                    + " channels: {tv: {count: 200, bandwidth: 5M, zipf: 1, holding_time: 15min}}")
                .formatted(
                    times(100, "d#: {capacity: 80M, parent: core}"),
                    times(100, "p#: {link: d#, request_rate: 60/h}")));

    assertThat(run.text()).contains("approximate", "p0 ").doesNotContain("p1 ");
    assertThat(Json.tree(run.result()).get("populations")).hasSize(100);
  }
}
