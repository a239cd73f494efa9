package io.queuescope.agent.model;

import static io.queuescope.agent.model.measured.Reports.estimate;
import static io.queuescope.agent.model.measured.Reports.path;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import io.queuescope.agent.Cli;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class MeasuredInputsTest {
  /** With room for one packet, the loss is Erlang's: load / (1 + load). */
  private static final String ERLANG =
      """
      model: queue
      capacity: ${bottleneck.capacity_bps}
      packet_size: 125B
      cross_rate: ${bottleneck.cross_pps}
      buffer: 1
      """;

  private static final String PARIS =
      path("paris", estimate("capacity_bps", 1e6, 8e5, 2e6), estimate("cross_pps", 500, 400, 800));

  @TempDir Path folder;

  private Cli run(String scenario, String report, Object... options) throws IOException {
    Files.writeString(folder.resolve("report.json"), report);
    return run(scenario, options);
  }

  private Cli run(String scenario, Object[] options) throws IOException {
    Path file = Files.writeString(folder.resolve("check.yaml"), scenario);
    return Cli.run(
        Stream.concat(
                Stream.of("model", file, "--from", folder.resolve("report.json")),
                Stream.of(options))
            .toArray());
  }

  private static String report(String... paths) {
    return "{\"paths\": [" + String.join(",\n", paths) + "]}";
  }

  private static JsonNode figure(JsonNode result, String name) {
    return result
        .at("/measured/figures")
        .valueStream()
        .filter(figure -> figure.get("name").asText().equals(name))
        .findFirst()
        .orElseThrow();
  }

  @Test
  void givesTheResultAtEveryCornerOfTheIntervals() throws IOException {
    JsonNode result = run(ERLANG, report(PARIS), "--json").json();

    assertThat(result.get("loss").asDouble()).isCloseTo(1 / 3.0, within(1e-12));
    assertThat(figure(result, "loss_ratio").get("low").asDouble())
        .isCloseTo(1 / 6.0, within(1e-12));
    assertThat(figure(result, "loss_ratio").get("high").asDouble()).isCloseTo(0.5, within(1e-12));
    assertThat(
            result.at("/measured/ends").valueStream().map(end -> end.at("/result/load").asDouble()))
        .containsExactlyInAnyOrder(0.5, 0.2, 1.0, 0.4);
    assertThat(run(ERLANG, report(PARIS)).out())
        .contains("800 kbit/s to 2.00 Mbit/s", "16.7 % to 50 %");
  }

  @Test
  void findsTheExtremeCornersOfManyIntervalsWithoutTryingAll() throws IOException {
    List<String> names =
        List.of("load", "utilization", "cross_pps", "cross_bps", "buffer_bytes", "buffer_packets");
    String figures =
        String.join(", ", names.stream().map(name -> estimate(name, 2, 1, 3)).toList());
    String scenario =
        "{model: queue, service_rate: 1, buffer: 1, cross_rate: ${@load * @utilization * @cross_pps"
            + " / @cross_bps / @buffer_bytes / @buffer_packets}}";

    JsonNode result =
        run(scenario.replace("@", "bottleneck."), report(path("a", figures)), "--json").json();

    assertThat(figure(result, "load_ratio").get("high").asDouble()).isCloseTo(27, within(1e-12));
    assertThat(figure(result, "load_ratio").get("low").asDouble())
        .isCloseTo(1 / 27.0, within(1e-12));
    assertThat(result.at("/measured/ends").size()).isLessThan(20);
  }

  @Test
  void anEndWithoutAnAnswerLeavesThatSideOpenAndTheVerdictUncertain() throws IOException {
    // At utilization 0.7 even an unlimited buffer gives less than 4 ms.
    String scenario =
        "{model: queue, service_rate: 1000, observed: {utilization: ${bottleneck.utilization},"
            + " response_time: 4ms}}";
    String report = report(path("a", estimate("utilization", 0.8, 0.7, 0.9)));

    JsonNode result = run(scenario, report, "--json").json();

    assertThat(result.at("/measured/ends/0/refused").asText()).contains("no solution");
    assertThat(figure(result, "buffer_packets").has("high")).isFalse();
    assertThat(figure(result, "buffer_packets").get("low").asDouble())
        .isEqualTo(result.at("/measured/ends/1/result/solutions/0/buffer_real_packets").asDouble());
    assertThat(figure(result, "unique").get("uncertain").asBoolean()).isTrue();
    assertThat(run(scenario, report).out())
        .startsWith("Uncertain")
        .contains("no answer at 1 of the 2 ends", "bottleneck.utilization low", "at least");
  }

  @Test
  void choosesAmongSeveralPathsOnlyByName() throws IOException {
    String report = report(path("oslo"), PARIS);

    assertThat(run(ERLANG, report).refusal()).contains("--path", "oslo, paris");
    assertThat(run(ERLANG, report, "--path", "pariss").refusal()).contains("did you mean 'paris'");
    assertThat(run(ERLANG, report, "--path", "paris", "--json").json().get("load").asDouble())
        .isEqualTo(0.5);
  }

  @Test
  void saysWhereMeasuredFiguresComeFrom() throws IOException {
    Path file = Files.writeString(folder.resolve("check.yaml"), ERLANG);
    assertThat(Cli.run("model", file).refusal()).contains("check.yaml:2", "--from");
  }

  @ParameterizedTest
  @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE", "UTF-32LE"})
  void readsAReportAsEditorsSaveIt(String encoding) throws IOException {
    String text =
        "\uFEFF\r\n// edited\r\n" + report(PARIS.replace("estimated", "Estimated") + ",") + "\r\n";
    Files.writeString(folder.resolve("report.json"), text, Charset.forName(encoding));
    assertThat(run(ERLANG, new Object[] {"--json"}).json().get("load").asDouble()).isEqualTo(0.5);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          {"paths": [{"name": "a" | not valid JSON
          {"paths": [ | not valid JSON
          {"load": 1} | not a report
          [1, 2] | not a report
          saved by hand | not valid JSON
          {"paths": []} | has no probed path
          {"paths": []} {"paths": []} | more follows
          {"paths": [{"bottleneck": {"capacity_bps": "fast"}}]} | not a number
          {"paths": [{"bottleneck": {"capacity_bps": 1e999}}]} | not a number
          """)
  void refusesABrokenReport(String report, String reason) throws IOException {
    assertThat(run(ERLANG, report).refusal()).contains(reason);
  }

  @Test
  void refusesAReportPastItsLimits() throws IOException {
    assertThat(run(ERLANG, "{\"capture\": " + "[".repeat(100)).refusal()).contains("32 levels");
    assertThat(run(ERLANG, "{\"capture\": [" + "0,".repeat(1_100_000)).refusal()).contains("limit");
  }

  @Test
  void writesTheAgentsGaugesAtTheTimeOfTheMeasurement() throws IOException {
    Path file = folder.resolve("out.om");
    run(ERLANG, report(PARIS), "--openmetrics", file, "--json").json();

    assertThat(Files.readAllLines(file))
        .contains(
            "queuescope_model_load_ratio{class=\"\",model=\"check\",path=\"paris\"} 0.5 1700000000.250",
            "queuescope_model_load_high_ratio{class=\"\",model=\"check\",path=\"paris\"} 1.0 1700000000.250")
        .endsWith("# EOF");
  }

  @Test
  void neverWritesOverAnInput() throws IOException {
    Path report = folder.resolve("report.json");
    assertThat(run(ERLANG, report(PARIS), "--openmetrics", report).refusal()).contains("input");
    assertThat(report).hasContent(report(PARIS));
  }
}
