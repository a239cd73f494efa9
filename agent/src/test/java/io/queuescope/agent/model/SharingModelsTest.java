package io.queuescope.agent.model;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import io.queuescope.agent.Cli;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The bandwidth-sharing, scheduling and diffserv scenarios, through the command line. */
class SharingModelsTest {
  private static final String ONE_LINK =
      "model: bandwidth-sharing\nlinks: {core: {capacity: 1Gbit/s}}\nclasses:\n";
  private static final String SCHEDULED =
      "model: scheduling\ncapacity: 1G\ntraffic: 1M\nsize: {distribution: exponential, mean: 1kB}\n";
  private static final String MARKED = "model: diffserv\ncapacity: 1G\npriorities: 2\n";

  @TempDir Path folder;

  private static Path example(String kind) {
    return Cli.ROOT.resolve("examples/models/" + kind + ".yaml");
  }

  private Cli run(String scenario) throws IOException {
    return Cli.run("model", Files.writeString(folder.resolve("s.yaml"), scenario), "--json");
  }

  private static double at(JsonNode result, String pointer) {
    assertThat(result.at(pointer).isNumber()).as(pointer).isTrue();
    return result.at(pointer).asDouble();
  }

  @Test
  void theBandwidthExampleFillsBothLinksOfTheDataCentre() {
    JsonNode result = Cli.run("model", example("bandwidth-sharing"), "--json").json();
    assertThat(at(result, "/load")).isCloseTo((450 + 192 + 180) / 1500.0, within(1e-9));
    assertThat(at(result, "/classes/backups/zero_load_throughput_bps"))
        .isCloseTo(1.2e9, within(1.0));
    assertThat(at(result, "/policies/optimal/mean_flows"))
        .isLessThan(at(result, "/policies/max_min/mean_flows"))
        .isLessThan(at(result, "/mean_flows"));
    assertThat(at(result, "/policies/static/mean_flows")).isCloseTo(3 * 822 / 678.0, within(1e-6));
  }

  @Test
  void theSchedulingExampleGainsFromItsBestThreshold() {
    JsonNode result = Cli.run("model", example("scheduling"), "--json").json();
    assertThat(at(result, "/policies/today/transfer_seconds/0"))
        .isCloseTo(8e4 / 30e6, withinPercentage(1e-6));
    assertThat(at(result, "/policies/tuned/mean_transfer_seconds"))
        .isLessThan(at(result, "/policies/two_queues/mean_transfer_seconds"))
        .isGreaterThan(at(result, "/policies/least_sent_first/mean_transfer_seconds"));
    assertThat(result.at("/run2c/mask").asText()).isEqualTo("0x00ff0000");
  }

  @Test
  void theDiffservExampleProtectsCallsAndFavoursTheHigherContract() {
    JsonNode result = Cli.run("model", example("diffserv"), "--json").json();
    assertThat(at(result, "/groups/calls/loss")).isLessThan(0.01);
    double business = at(result, "/groups/business/throughput_bps");
    double home = at(result, "/groups/home/throughput_bps");
    assertThat(business).isGreaterThan(home);
    assertThat(20 * at(result, "/groups/calls/throughput_bps") + 8 * business + 30 * home)
        .isCloseTo(200e6 * at(result, "/utilization"), within(1.0));
    assertThat(Cli.run("model", example("diffserv")).out()).contains("4 times the contracted rate");
  }

  @Test
  void everyMethodAnswersWithoutTrafficAndLeavesOutInfiniteFigures() throws IOException {
    for (String method : new String[] {"exact", "asymptotic", "monte-carlo"}) {
      JsonNode result =
          run(ONE_LINK + "  web: {route: [core], traffic: 0}\nmethod: " + method).json();
      assertThat(result.get("method").asText()).isEqualTo(method);
      assertThat(at(result, "/classes/web/throughput_bps")).isCloseTo(1e9, within(1e-3));
      assertThat(result.has("capacity_limit_bps")).isFalse();
    }
  }

  @Test
  void refusalsNameTheCauseAndThePlace() throws IOException {
    assertThat(run(ONE_LINK + "  web: {route: [core], traffic: 1Gbit/s}").refusal())
        .contains("overload", "'core'");
    assertThat(run(ONE_LINK + "  web: {route: [cor], traffic: 1M}").refusal())
        .contains("s.yaml:4", "did you mean 'core'");
    assertThat(run(ONE_LINK + "  web: {route: [core], traffic: 1M}\ncompare: [static]").refusal())
        .contains("classes.web", "mean_size");
    assertThat(run(SCHEDULED + "policies: {p: {levels: [fb, ps], thresholds: best}}").refusal())
        .contains("policies.p.thresholds", "[ps, ps]");
    assertThat(run(SCHEDULED + "run2c: {threshold: 1MB, random_bits: 12}").refusal())
        .contains("s.yaml:5", "random_bits");
    String tcp = "groups: {g: {protocol: tcp, flows: 1, contracted_rate: 1M}}\n";
    assertThat(run(MARKED + tcp + "buffers: {b: {limits: [1, 2]}}").refusal())
        .contains("groups.g", "rtt");
  }
}
