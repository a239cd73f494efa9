package io.queuescope.agent.model.measured;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import io.queuescope.agent.Cli;
import io.queuescope.agent.output.Json;
import io.queuescope.collector.Fate;
import io.queuescope.collector.Hints;
import io.queuescope.collector.PathCollector;
import io.queuescope.collector.PathReport;
import io.queuescope.collector.ProbeOutcome;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The figures under {@code forward}, {@code reverse} and {@code round_trip}. */
class DirectionFiguresTest {
  private static final long MS = 1_000_000;

  @TempDir Path folder;

  /** The way out loses every 50th probe. Replies wait 0, 2, 4, 2, 0, ... ms on the way back. */
  private static PathReport probed(boolean farEndStamps) {
    PathCollector collector = PathCollector.wholeRun("paris", Hints.NONE, Runnable::run);
    for (int i = 0; i < 4000; i++) {
      long sendNs = 1_700_000_000_000L * MS + i * 10 * MS;
      Fate loss = farEndStamps ? Fate.LOST_FORWARD : Fate.LOST_UNKNOWN;
      ProbeOutcome outcome =
          new ProbeOutcome().reset(sendNs, 100, i % 50 == 7 ? loss : Fate.RECEIVED);
      long farNs = farEndStamps ? sendNs + 10 * MS : ProbeOutcome.NO_TIME;
      if (outcome.fate() != loss) {
        outcome.arrivedAt(farNs).repliedAt(farNs, sendNs + (20 + 2 * Math.abs(i % 4 - 2)) * MS);
      }
      collector.onOutcome(outcome);
    }
    return collector.report();
  }

  private static List<Input> inputs(String name, Measurements measurements) {
    Template template = new Template("s.yaml", "a: ${" + name + "}");
    template.checkNames();
    return template.inputs(measurements);
  }

  @ParameterizedTest
  @CsvSource({
    "forward.loss, 0.02",
    "forward.jitter_seconds, 0",
    "forward.queueing_p99_seconds, 0",
    "reverse.loss, 0",
    "reverse.jitter_seconds, 0.002",
    "reverse.queueing_p50_seconds, 0.002",
    "reverse.queueing_p99_seconds, 0.004",
    "round_trip.loss, 0.02",
    "round_trip.jitter_seconds, 0.002",
    "round_trip.queueing_p99_seconds, 0.004"
  })
  void aLivePathAndItsSavedReportGiveEachDirectionsOwnFigure(String name, double expected)
      throws IOException {
    PathReport report = probed(!name.startsWith("round_trip"));
    Path saved =
        Files.writeString(folder.resolve("r.json"), Json.pretty(Map.of("paths", List.of(report))));
    List<Input> live = inputs(name, Measurements.of(report, null));

    assertThat(live.get(0).value()).isCloseTo(expected, within(1e-4));
    assertThat(inputs(name, ReportFile.read(saved, null, file -> report))).isEqualTo(live);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          true | round_trip.loss | this path has only forward and reverse
          false | reverse.bottleneck.load | this path has only round_trip
          true | reverse.bottleneck.capacity_bps | reverse.bottleneck.capacity_bps is unknown
          true | reverse.jiter_seconds | did you mean 'jitter_seconds'?
          true | revers.loss | did you mean 'reverse'?
          true | forward.state | is not a number
          """)
  void refusesWhatThePathDoesNotShow(boolean farEndStamps, String name, String reason) {
    Measurements measured = Measurements.of(probed(farEndStamps), null);

    assertThatThrownBy(() -> inputs(name, measured)).hasMessageContaining(reason);
  }

  @Test
  void theUploadExampleTurnedRoundTakesTheWayBackWithItsIntervals() throws IOException {
    String report =
        "{'paths': [{'forward': {'bottleneck': {%s, %s}}, 'reverse': {'bottleneck': {%s, %s}}}]}"
            .formatted(
                Reports.estimate("capacity_bps", 10e6, 9e6, 11e6),
                Reports.estimate("cross_bps", 1e6, 0, 2e6),
                Reports.estimate("capacity_bps", 50e6, 48e6, 52e6),
                Reports.estimate("cross_bps", 30e6, 25e6, 35e6));
    Path saved = Files.writeString(folder.resolve("r.json"), report.replace('\'', '"'));
    String upload = Files.readString(Cli.ROOT.resolve("examples/measured/upload.yaml"));
    Path example =
        Files.writeString(folder.resolve("download.yaml"), upload.replace("forward", "reverse"));
    JsonNode result = Cli.run("model", example, "--from", saved, "--json").json();

    // Under processor sharing a transfer gets the capacity less the traffic.
    String throughput = "/classes/uploads/throughput_bps";
    assertThat(result.at(throughput).asDouble()).isCloseTo(20e6, within(1.0));
    assertThat(result.at("/measured/ends"))
        .extracting(end -> Math.round(end.at("/result" + throughput).asDouble() / 1e6))
        .containsExactlyInAnyOrder(13L, 17L, 23L, 27L);
  }
}
