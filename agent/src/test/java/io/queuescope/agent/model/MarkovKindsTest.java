package io.queuescope.agent.model;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import io.queuescope.agent.Cli;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The scenarios of processor-sharing, load-balancing and insensitive-routing. */
class MarkovKindsTest {
  @TempDir Path folder;

  private static Path example(String kind) {
    return Cli.ROOT.resolve("examples/models/" + kind + ".yaml");
  }

  private Cli runEdited(String kind, String from, String to) throws IOException {
    String text = Files.readString(example(kind));
    assertThat(text).contains(from);
    return Cli.run("model", Files.writeString(folder.resolve("s.yaml"), text.replace(from, to)));
  }

  @Test
  void theProcessorSharingExampleFavoursShortRoundTrips() {
    JsonNode result = Cli.run("model", example("processor-sharing"), "--json").json();
    assertThat(result.at("/load").asDouble()).isCloseTo(374 / 500.0, within(1e-12));
    assertThat(result.at("/classes/cloud/throughput_bps").asDouble()).isBetween(126e6, 356e6);
    assertThat(result.at("/classes/backup/throughput_bps").asDouble()).isBetween(1e6, 126e6);
  }

  @Test
  void theLoadBalancingExampleRanksTheOptimumFirst() {
    JsonNode policies =
        Cli.run("model", example("load-balancing"), "--json").json().get("policies");
    double least = policies.at("/optimal/mean_flows").asDouble();
    assertThat(least).isPositive();
    assertThat(policies)
        .hasSize(6)
        .allSatisfy(
            policy ->
                assertThat(policy.get("mean_flows").asDouble()).isGreaterThanOrEqualTo(least));
  }

  @Test
  void theInsensitiveRoutingExampleGainsFromDynamicRouting() {
    JsonNode policies =
        Cli.run("model", example("insensitive-routing"), "--json").json().get("policies");
    assertThat(policies.at("/separate/blocking").asDouble())
        .isStrictlyBetween(
            policies.at("/joint/blocking").asDouble(), policies.at("/static/blocking").asDouble());
    assertThat(policies.at("/static/split/archive/main").asDouble()).isEqualTo(1);
  }

  @Test
  void aRoughTruncationIsWarnedOf() throws IOException {
    String scenario =
        """
        model: processor-sharing
        capacity: 1Mbit/s
        discipline: gps
        classes:
          a: {traffic: 320kbit/s, mean_size: 250kB, weight: 3}
          b: {traffic: 480kbit/s, mean_size: 200kB, weight: 7}
        """;
    Path file = folder.resolve("gps.yaml");
    assertThat(Cli.run("model", Files.writeString(file, scenario)).out())
        .contains("80 %")
        .doesNotContain("Caution");
    assertThat(Cli.run("model", Files.writeString(file, scenario + "truncation: 5")).out())
        .contains("Caution");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          processor-sharing   | discipline: dps    | discipline: gps  | phases
          processor-sharing   | weight: 16         | weight: 0        | classes.cloud.weight
          processor-sharing   | 30MB}              | 30MB, continue: 1} | must end with
          processor-sharing   | 60/s               | 60/s, traffic: 1M | exactly one of
          load-balancing      | {interactive: 3}   | {interactiv: 3}  | did you mean
          load-balancing      | 150Mbit/s          | 372Mbit/s        | overload
          insensitive-routing | [main]             | [mian]           | unknown link
          insensitive-routing | [main]             | [main, main]     | given twice
          insensitive-routing | min_rate: 2Gbit/s  | min_rate: 9Gbit/s | min_rate
          """)
  void aMistakeIsNamed(String kind, String from, String to, String message) throws IOException {
    assertThat(runEdited(kind, from, to).refusal()).contains(message);
  }
}
