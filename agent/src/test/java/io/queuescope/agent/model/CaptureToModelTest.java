package io.queuescope.agent.model;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import io.queuescope.agent.Cli;
import io.queuescope.agent.replay.SyntheticCapture;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Takes captures of known make-up through the example scenarios, to the closed forms for it. */
class CaptureToModelTest {
  @TempDir Path folder;

  private static Path example(String kind) {
    return Cli.ROOT.resolve("examples/measured/capture-" + kind + ".yaml");
  }

  private Cli run(String kind, SyntheticCapture capture) {
    return Cli.run(
        "model", example(kind), "--from", capture.write(folder.resolve("c.pcap")), "--json");
  }

  private static void assertNear(JsonNode result, String pointer, double expected, double percent) {
    assertThat(result.at(pointer).asDouble(Double.NaN))
        .as(pointer)
        .isCloseTo(expected, withinPercentage(percent));
  }

  @Test
  void longTcpFlowsAndTheirRoundTripFeedRed() throws IOException {
    SyntheticCapture capture = new SyntheticCapture().spanning(30);
    for (int i = 0; i < 12; i++) {
      capture.tcpFlow(0, 30, 1_500_054, 0.08);
      capture.tcpFlow(i, 1, 5000, 0.01);
    }

    JsonNode result = run("red", capture).json();

    double drop = result.at("/equilibrium/drop_probability").asDouble();
    double queue = 0.02 * 10e6 / 12_000;
    double carriedPps = 10e6 / 12_000 * (queue + 1 - Math.sqrt(queue * queue + 1));
    assertNear(result, "/with_queueing_delay/equilibrium/queue_packets", queue, 0.5);
    assertThat((1 - drop) * 12 / 0.08 * Math.sqrt(2 * (1 - drop) / drop))
        .isCloseTo(carriedPps, withinPercentage(1));

    Path report = folder.resolve("report.json");
    Files.writeString(report, Cli.run("replay", folder.resolve("c.pcap"), "--json").out());
    assertThat(Cli.run("model", example("red"), "--from", report, "--json").json())
        .isEqualTo(result);
  }

  @Test
  void flowSizesFeedScheduling() {
    SyntheticCapture capture = new SyntheticCapture().spanning(40);
    for (int i = 0; i < 400; i++) {
      capture.tcpFlow(0.1 * i, 0.09, i % 10 == 0 ? 410_000 : 10_000, 0.01);
    }

    JsonNode result = run("scheduling", capture).json();

    // Ten flows a second of 50 kB on average are 4 of the link's 10 Mbit/s.
    assertNear(result, "/mean_size_bytes", 50_000, 0.1);
    assertNear(result, "/load", 0.4, 1);
    assertNear(result, "/policies/today/mean_transfer_seconds", 8 * 50_000 / 6e6, 1);
    assertThat(result.at("/policies/young_first/mean_transfer_seconds").asDouble())
        .isLessThan(0.95 * 8 * 50_000 / 6e6);
  }

  @Test
  void multicastGroupsAndTheirViewersFeedMulticast() {
    SyntheticCapture capture = new SyntheticCapture().spanning(200);
    for (int group = 1; group <= 3; group++) {
      capture.channel("239.0.0." + group, 0, 10, 1e6);
      for (int join = 0; join < 10 * group; join++) {
        capture.viewer("239.0.0." + group, 1 + 6 * join, 6 + 6 * join);
      }
    }

    JsonNode channels = run("multicast", capture).json().at("/populations/viewers/channels");

    // The link holds two channels. Each is on, against off, in the ratio exp(erlangs) - 1.
    double one = Math.expm1(10 * 5 / 200.0);
    double two = Math.expm1(20 * 5 / 200.0);
    double three = Math.expm1(30 * 5 / 200.0);
    double states = (1 + one) * (1 + two) * (1 + three) - one * two * three;
    assertNear(channels, "/239.0.0.1/time_blocking", two * three / states, 1);
    assertNear(channels, "/239.0.0.3/time_blocking", one * two / states, 1);
  }

  @Test
  void onAndOffPeriodsFeedFluid() {
    SplittableRandom random = new SplittableRandom(1);
    SyntheticCapture capture = new SyntheticCapture().spanning(200);
    for (int i = 0; i < 4; i++) {
      capture.onOffFlow(
          200, 1.2e6, () -> random.nextDouble(0.2, 0.4), () -> random.nextDouble(0.7, 1.1));
    }

    JsonNode result = run("fluid", capture).json();

    // Anick, Mitra and Sondhi's decay rate for equal sources, each with a quarter of the link.
    double shareBytes = 3e6 / 8 / 4;
    double decay = 1 / (0.3 * (1.2e6 / 8 - shareBytes)) - 1 / (0.9 * shareBytes);
    assertNear(result, "/mean_rate_bps", 4 * 1.2e6 / 4, 3);
    assertNear(result, "/decay_per_byte", decay, 5);
    // The loss falls at that rate, from the share that is lost without any buffer.
    double unbuffered = (4 * 0.75 * 0.6e6 / 64 + 1.8e6 / 256) / 1.2e6;
    assertNear(result, "/buffer_bytes", Math.log(unbuffered / 1e-4) / decay, 30);
  }

  @Test
  void aTransferOnTheExampleCaptureGetsWhatTheGrownTrafficLeaves() {
    Path capture = Cli.ROOT.resolve("examples/congested.pcap.gz");
    Path growth = Cli.ROOT.resolve("examples/measured/growth.yaml");

    JsonNode result = Cli.run("model", growth, "--from", capture, "--json").json();

    double capacityBps = result.at("/measured/inputs/0/value").asDouble();
    double crossBps = result.at("/measured/inputs/1/value").asDouble();
    assertNear(result, "/classes/transfers/throughput_bps", capacityBps - crossBps * 4 / 3, 1e-6);
    assertThat(result.at("/measured/ends")).hasSize(4);
  }

  @ParameterizedTest
  @CsvSource({
    "red, capture.long_tcp",
    "scheduling, capture.flows",
    "multicast, capture.multicast",
    "fluid, capture.on_off"
  })
  void trafficThatTheCaptureLacksIsRefusedWithItsReason(String kind, String figure) {
    assertThat(run(kind, new SyntheticCapture().spanning(10)).refusal())
        .contains(figure)
        .containsPattern("(is unknown|was not measured): \\w")
        .doesNotContain("the report does not have it");
  }
}
