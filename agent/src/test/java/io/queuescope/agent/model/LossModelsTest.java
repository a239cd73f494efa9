package io.queuescope.agent.model;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import io.queuescope.agent.Cli;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The scenario files of loss-network, multicast and fluid. */
class LossModelsTest {
  private static final String CALLS =
      """
      model: loss-network
      links: {trunk: {capacity: 250kbit/s}}
      classes:
        voice: {bandwidth: 100kbit/s, arrival_rate: 0.01/s, holding_time: 200s, route: [trunk]}
        video: {bandwidth: 1Mbit/s, load: 3}
      """;
  private static final String CHANNELS =
      """
      model: multicast
      links: {core: {capacity: 9Mbit/s}, dsl: {capacity: 5Mbit/s, parent: core}}
      channels: {tv: {count: 2, bandwidth: 4Mbit/s, zipf: 1, holding_time: 3s}}
      populations: {home: {link: dsl, users: 1, request_rate: 1/s}}
      """;
  private static final String BURSTS =
      """
      model: fluid
      sources: {camera: {rates: [0, 16Mbit/s], transitions: [[0, 1], [3, 0]]}}
      links: {wan: {capacity: 8Mbit/s, buffer: 0}}
      """;

  @TempDir Path folder;

  private Cli run(String scenario, String... options) throws IOException {
    Path file = Files.writeString(folder.resolve("scenario.yaml"), scenario);
    return options.length == 0 ? Cli.run("model", file) : Cli.run("model", file, options[0]);
  }

  private static void assertAbout(JsonNode result, String pointer, double value, double percent) {
    assertThat(result.at(pointer).asDouble())
        .as(pointer)
        .isCloseTo(value, withinPercentage(percent));
  }

  @ParameterizedTest
  @CsvSource({
    "loss-network,The worst blocking is",
    "multicast,The worst call blocking is",
    "fluid,needs a buffer of"
  })
  void exampleIsAnsweredInWords(String kind, String words) {
    Cli run = Cli.run("model", Cli.ROOT.resolve("examples/models/" + kind + ".yaml"));
    assertThat(run.out()).as(run.err()).contains(words).doesNotContain("Not converged");
  }

  @Test
  void twoErlangsOnTwoPlacesLoseTwoCallsInFive() throws IOException {
    JsonNode result = run(CALLS, "--json").json();
    assertAbout(result, "/classes/voice/blocking", 0.4, 1e-9);
    assertAbout(result, "/classes/video/blocking", 1, 0);
    assertAbout(result, "/links/trunk/utilization", 120 / 250.0, 1e-9);
  }

  @Test
  void simulationThatSawNoBlockingDoesNotClaimZero() throws IOException {
    String rare = CALLS.replace("0.01/s", "1e-9/s") + "method: monte-carlo\neffort: 0.001\n";
    assertThat(run(rare, "--json").json().get("converged").asBoolean()).isFalse();
    assertThat(run(rare).out()).contains("below", "Not converged", "inverse-convolution");
  }

  @Test
  void loneViewerBlocksTheOtherChannelButIsNeverRefused() throws IOException {
    JsonNode home = run(CHANNELS, "--json").json().at("/populations/home");
    // Idle, on tv-1 and on tv-2 in the ratio 1 : 2 : 1.
    assertAbout(home, "/channels/tv-2/time_blocking", 0.5, 1e-9);
    assertThat(home.get("call_blocking").asDouble()).isZero();
    JsonNode one = run(CHANNELS + "report: [tv-1]", "--json").json().at("/populations/home");
    assertThat(one.get("channels")).hasSize(1);
    assertThat(one.has("call_blocking")).isFalse();
  }

  @Test
  void withoutABufferAllThatExceedsTheCapacityIsLost() throws IOException {
    JsonNode result = run(BURSTS, "--json").json();
    assertAbout(result, "/loss_fraction", 0.5, 10);
    assertAbout(result, "/loss_rate_bps", 2e6, 10);
    assertAbout(result, "/twist_per_byte", 2e-6, 1e-6);
    assertThat(run(BURSTS + "method: effective-bandwidth", "--json").json().has("loss_fraction"))
        .isFalse();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          calls | [trunk] | [trunc] | unknown link 'trunc'; did you mean 'trunk'?
          calls | [trunk] | [trunk, trunk] | none twice
          calls | load: 3 | load: -3 | classes.video.load: must not be negative
          calls | load: 3 | load: 3, holding_time: 1s | either load
          channels | , parent: core | '' | root
          channels | parent: core | parent: dsl | cycle
          channels | link: dsl | link: cable | unknown link 'cable'
          channels | count: 2 | count: 2001 | from 1 to 2000
          channels | zipf: 1 | popularity: 0 | popularity
          bursts | [3, 0] | [0, 0] | transitions must be irreducible
          bursts | [3, 0] | [3] | transitions must have 2 rows
          bursts | [3, 0] | [-3, 0] | transitions must be
          bursts | capacity: 8M | capacity: 4M | load
          bursts | , buffer: 0 | '' | needs a buffer
          """)
  void mistakesAreRefusedByName(String which, String right, String wrong, String message)
      throws IOException {
    String scenario = which.equals("calls") ? CALLS : which.equals("bursts") ? BURSTS : CHANNELS;
    assertThat(run(scenario.replace(right, wrong)).refusal()).contains(message);
  }
}
