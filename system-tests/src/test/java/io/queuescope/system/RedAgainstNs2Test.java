package io.queuescope.system;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import io.queuescope.testbed.Child;
import io.queuescope.testbed.Host;
import io.queuescope.testbed.Lab;
import io.queuescope.testbed.Project;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The RED model against ns-2's RED under SACK TCP, with which it shares no equation. */
class RedAgainstNs2Test {
  private static final int PACKET_BITS = 12_000;
  private static final int BUFFER_PACKETS = 4000;
  private static final double SAMPLE_SECONDS = 0.02;

  @TempDir Path folder;

  private record Link(double bps, int flows, double rttSeconds) {}

  /** Rows of time, queue, departures and drops. */
  private record Run(Link link, List<double[]> rows) {
    double utilization() {
      double[] first = rows.get(0);
      double[] last = rows.get(rows.size() - 1);
      return (last[2] - first[2]) * PACKET_BITS / (last[0] - first[0]) / link.bps;
    }

    double meanQueue() {
      return rows.stream().mapToDouble(row -> row[1]).average().orElseThrow();
    }

    /** The lag, from 0.3 s to 1.2 s, at which the queue most resembles itself. */
    double periodSeconds() {
      double mean = meanQueue();
      int best = 0;
      double most = 0;
      for (int lag = 15; lag <= 60; lag++) {
        double sum = 0;
        for (int i = lag; i < rows.size(); i++) {
          sum += (rows.get(i)[1] - mean) * (rows.get(i - lag)[1] - mean);
        }
        best = sum > most ? lag : best;
        most = Math.max(most, sum);
      }
      return best * SAMPLE_SECONDS;
    }
  }

  private JsonNode model(Host host, Link link, String settings) throws IOException {
    String text =
        "{model: red, packet_size: 1500B, capacity: %s, flows: %d, rtt: %s, buffer: %d, %s}"
            .formatted(link.bps, link.flows, link.rttSeconds, BUFFER_PACKETS, settings);
    Path file = Files.writeString(folder.resolve("red.yaml"), text);
    return host.queuescope("model", file, "--json").succeed().json();
  }

  /** {@code red} is both thresholds, the greatest probability and the weight. */
  private static Run simulate(Host host, Link link, int seconds, Object... red) {
    Path script = Project.root().resolve("system-tests/src/test/resources/red.tcl");
    Child ns =
        host.start(
            "ns",
            script,
            (long) link.bps,
            link.flows,
            link.rttSeconds,
            red[0],
            red[1],
            red[2],
            red[3],
            BUFFER_PACKETS,
            seconds,
            seconds);
    assertThat(ns.exitCode(Duration.ofMinutes(10))).as(ns.stderr()).isZero();
    return new Run(
        link,
        ns.stdout()
            .lines()
            .map(line -> Arrays.stream(line.split(" ")).mapToDouble(Double::parseDouble).toArray())
            .toList());
  }

  @ParameterizedTest
  @CsvSource({"10e6, 10, 0.06, 0.02, 30", "100e6, 50, 0.05, 0.01, 10", "1e9, 200, 0.05, 0.005, 5"})
  void recommendedSettingsKeepTheLinkFullNearTheAskedDelay(
      double bps, int flows, double rttSeconds, double delaySeconds, int seconds)
      throws IOException {
    try (Lab lab = new Lab()) {
      Host host = lab.host("planner");
      Link link = new Link(bps, flows, rttSeconds);
      JsonNode result = model(host, link, "recommend: {queue_delay: " + delaySeconds + "}");
      JsonNode red = result.get("recommendation");
      Run run =
          simulate(
              host,
              link,
              seconds,
              red.get("min_threshold_packets"),
              red.get("max_threshold_packets"),
              red.get("max_probability"),
              red.get("weight"));
      System.out.printf("%s: used %.3f, queue %.1f%n", link, run.utilization(), run.meanQueue());

      assertThat(result.get("steady").asBoolean()).isTrue();
      assertThat(run.utilization()).isGreaterThan(0.99);
      assertThat(run.meanQueue() * PACKET_BITS / bps).isCloseTo(delaySeconds, withinPercentage(20));
    }
  }

  @Test
  void unstableSettingsSwingAndWasteTheLinkAsTheModelSays() throws IOException {
    try (Lab lab = new Lab()) {
      Host host = lab.host("planner");
      Link link = new Link(100e6, 40, 0.1);
      String red =
          "red: {min_threshold: 21, max_threshold: 63, max_probability: 0.009, weight: 0.002, gentle: true}";
      JsonNode result = model(host, link, red).get("with_queueing_delay");
      Run run = simulate(host, link, 20, 21, 63, 0.009, 0.002);
      System.out.printf(
          "used %.3f, period %.2f s; %s%n", run.utilization(), run.periodSeconds(), result);

      assertThat(result.get("stable").asBoolean(true)).isFalse();
      assertThat(run.utilization())
          .isLessThan(0.98)
          .isCloseTo(result.at("/swing/utilization").asDouble(), within(0.07));
      assertThat(run.periodSeconds())
          .isCloseTo(
              2 * Math.PI / result.get("root_imag_per_second").asDouble(), withinPercentage(20));
    }
  }
}
