package io.queuescope.agent.replay;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import io.queuescope.agent.Cli;
import io.queuescope.agent.output.Json;
import io.queuescope.agent.replay.Packets.End;
import io.queuescope.collector.Fate;
import io.queuescope.collector.Hints;
import io.queuescope.collector.PathCollector;
import io.queuescope.collector.PathSource;
import io.queuescope.collector.ProbeOutcome;
import io.queuescope.probe.record.Recorder;
import io.queuescope.probe.record.RecordingFiles;
import io.queuescope.probe.record.RecordingHeader;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ReplayCommandTest {
  @TempDir Path folder;
  private final Exchanges session = new Exchanges();
  private Path file;

  @BeforeEach
  void captureTenSecondsWithLossInTheLastFive() {
    session.count = 1000;
    session.fate = i -> i >= 500 && i % 10 == 8 ? Fate.LOST_FORWARD : Fate.RECEIVED;
    file = session.atSender().write(folder.resolve("capture"));
  }

  @Test
  void gzipInSeveralMembersIsRecognisedByContent() throws IOException {
    byte[] plain = Files.readAllBytes(file);
    byte[] packed =
        Packets.join(
            gzip(Arrays.copyOf(plain, 5000)), gzip(Arrays.copyOfRange(plain, 5000, plain.length)));

    assertThat(replay(Files.write(folder.resolve("other.csv"), packed))).isEqualTo(replay(file));
  }

  @Test
  void aCutGzipFileGivesAReportAndAWarning() throws IOException {
    byte[] packed = gzip(Files.readAllBytes(file));
    Cli run =
        Cli.run("replay", Files.write(file, Arrays.copyOf(packed, packed.length / 2)), "--json");

    assertThat(run.json().at("/capture/packets").asInt()).isBetween(800, 1100);
    assertThat(run.err()).contains("warning", "cut off");
  }

  @ParameterizedTest
  @CsvSource({
    "'', is empty",
    "68656c6c6f0a, is not a capture",
    "7f454c4602010100000000ff, is not a capture",
    "d4c3b2a10200, ends inside its header",
    "1f8b08, gzip header",
    "1f8b0800000000000003ffffffff, gzip data is damaged",
    "28b52ffd00, zstdcat",
    "504b030400, save the sheet as CSV"
  })
  void otherFilesAreRefusedInOneLine(String content, String why) throws IOException {
    Files.write(file, Packets.hex(content));

    assertThat(Cli.run("replay", file).refusal()).contains(file.toString(), why);
  }

  @ParameterizedTest
  @CsvSource({"--window, 0", "--port, 70000", "--timeout, 5m", "--step, 1s", "--path, x"})
  void optionsOutOfRangeAreRefusedByName(String option, String value) {
    assertThat(Cli.run("replay", file, option, value).refusal()).contains(option);
  }

  @Test
  void anotherPortIsReadWhetherOrNotItIsNamed() {
    session.reflector = new End("198.51.100.1", 20_001);
    session.atSender().write(file);

    assertThat(replay(file)).isEqualTo(replay(file, "--port", 20_001));
    assertThat(replay(file, "--port", 20_001).at("/paths/0/probes/lost_forward").asInt())
        .isEqualTo(50);
  }

  @ParameterizedTest
  @ValueSource(doubles = {0.5, 2.5})
  void eachWindowHasExactlyTheProbesSentInIt(double seconds) {
    JsonNode report = replay(file, "--window", seconds);

    int packets = 0;
    for (int i = 0; i < 10 / seconds; i++) {
      JsonNode window = report.path("windows").path(i);
      assertThat(window.path("start_seconds").asDouble())
          .isCloseTo(SyntheticCapture.START_NS / 1e9 + i * seconds, within(1e-6));
      assertThat(window.at("/paths/0/probes/sent").asInt()).isEqualTo((int) (100 * seconds));
      assertThat(window.at("/paths/0/probes/lost").asInt())
          .isEqualTo(i * seconds < 5 ? 0 : (int) (10 * seconds));
    }
    for (JsonNode window : report.path("windows")) {
      packets += window.at("/capture/packets").asInt();
    }
    assertThat(packets).isEqualTo(1950);
    assertThat(report.path("paths")).isEqualTo(replay(file).path("paths"));
  }

  @Test
  void yearsWithoutPacketsMakeNoWindows() {
    new SyntheticCapture().spanning(3e8).write(file);

    assertThat(replay(file, "--window", "1s").path("windows")).hasSize(2);
    assertThat(replay(new SyntheticCapture().write(file), "--window", "1s").path("windows"))
        .isEmpty();
  }

  @Test
  void metricsAreWrittenAtTheCapturesTimesWithTheModelsGauges() throws IOException {
    Path metrics = folder.resolve("out.om");
    Path scenario =
        Files.writeString(
            folder.resolve("link.yaml"),
            "model: queue\nservice_rate: 390/s\nbuffer: 20\ncross_rate: ${capture.packet_rate_pps}\n");

    JsonNode report = replay(file, "--openmetrics", metrics, "--step", "5s", "--model", scenario);

    String path = "{path=\"192.0.2.1:40000 > 198.51.100.1:862\"} ";
    assertThat(Files.readAllLines(metrics))
        .contains("queuescope_probes_received_total" + path + "500.0 1767225605.000")
        .contains("queuescope_probes_received_total" + path + "950.0 1767225610.000")
        .anyMatch(line -> line.startsWith("queuescope_capture_packets_total 1950.0 1767225610.01"))
        .anyMatch(line -> line.matches("queuescope_model_load_ratio.*model=\"link\".* 0\\.49.*"))
        .endsWith("# EOF");
    assertThat(report.at("/models/0/status").asText()).isEqualTo("ok");
  }

  @Test
  void aFailedReplayLeavesFilesAsTheyWere() throws IOException {
    Path metrics = Files.writeString(folder.resolve("out.om"), "earlier");

    assertThat(Cli.run("replay", file, "--openmetrics", file).refusal()).contains("also the input");
    Cli.run("replay", folder.resolve("absent"), "--openmetrics", metrics).refusal();

    assertThat(metrics).hasContent("earlier");
    assertThat(folder.toFile().list()).containsExactlyInAnyOrder("capture", "out.om");
  }

  @Test
  void aTraceHasWindowsButNoCapture() throws IOException {
    Files.writeString(
        file, "send_ns,recv_ns,size_bytes\n0,5,64\n900000000,,64\n1000000000,1000000005,64\n");

    JsonNode report = replay(file, "--window", "1s");

    assertThat(report.has("capture")).isFalse();
    assertThat(report.path("windows").findValuesAsText("sent")).containsExactly("2", "1");
  }

  @Test
  void aRecordingBringsItsHintsAndWindowUnlessOverridden() throws IOException {
    Path recorded = folder.resolve("run");
    Hints hints = new Hints(1e7, null, null);
    Duration window = Duration.ofSeconds(3);
    PathCollector live = PathCollector.sliding("paris", hints, window, Runnable::run);
    RecordingHeader header = new RecordingHeader("paris", hints, window);
    try (Recorder recorder =
        Recorder.create(new RecordingFiles(recorded), header, 1000, live, warning -> {})) {
      recorder.onSource(new PathSource("stamp", "kernel", true, Map.of()));
      for (Exchanges.Probe probe : session.probes()) {
        recorder.onOutcome(
            new ProbeOutcome()
                .reset(probe.leftNs(), 86, Fate.RECEIVED)
                .arrivedAt(probe.arrivedNs()));
      }
    }

    assertThat(replay(recorded).at("/paths/0").toString())
        .isEqualTo(Json.tree(live.report()).toString());
    assertThat(
            replay(recorded, "--capacity", "5Mbit/s")
                .at("/paths/0/bottleneck/capacity_bps/value")
                .asDouble())
        .isEqualTo(5e6);

    byte[] whole = Files.readAllBytes(recorded);
    Files.write(recorded, Arrays.copyOf(whole, whole.length - 1));
    assertThat(Cli.run("replay", recorded).err())
        .startsWith("queuescope: warning: " + recorded + ": cut off after byte");
  }

  private static JsonNode replay(Path input, Object... options) {
    List<Object> words = new ArrayList<>(List.of("replay", input, "--json"));
    words.addAll(List.of(options));
    return Cli.run(words.toArray()).json();
  }

  private static byte[] gzip(byte[] bytes) throws IOException {
    ByteArrayOutputStream packed = new ByteArrayOutputStream();
    try (GZIPOutputStream out = new GZIPOutputStream(packed)) {
      out.write(bytes);
    }
    return packed.toByteArray();
  }
}
