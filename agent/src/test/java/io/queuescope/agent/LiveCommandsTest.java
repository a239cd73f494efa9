package io.queuescope.agent;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.queuescope.probe.live.HostPort;
import io.queuescope.probe.live.ProbeEngine;
import io.queuescope.probe.live.Reflector;
import io.queuescope.probe.live.ReflectorSettings;
import io.queuescope.probe.live.Timestamps;
import io.queuescope.probe.stamp.StampKey;
import java.io.IOException;
import java.net.DatagramSocket;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The commands probe, reflect and demo, on loopback. */
@Timeout(120)
class LiveCommandsTest {
  private static final InetSocketAddress ANY_PORT = new InetSocketAddress("127.0.0.1", 0);

  @TempDir Path folder;

  @Test
  void probeReportsEveryReplyAndItsRecordingReplaysToTheSameReport() throws IOException {
    Path key = Files.writeString(folder.resolve("key"), "5eC4e7".repeat(8) + "\n");
    Path recording = folder.resolve("run.qsr");
    try (ProbeEngine engine = ProbeEngine.start(Timestamps.AUTO);
        Reflector reflector =
            engine.reflect(ReflectorSettings.on(ANY_PORT).key(StampKey.read(key)).build())) {
      Cli run =
          Cli.run(
              "probe",
              HostPort.format(reflector.address()),
              "--duration",
              "1s",
              "--rate",
              "200/s",
              "--dscp",
              46,
              "--timeout",
              "30s",
              "--key-file",
              key,
              "--record",
              recording,
              "--json");
      JsonNode path = run.json().at("/paths/0");

      assertThat(path.at("/probes/received").asLong())
          .isPositive()
          .isEqualTo(reflector.counts().reflected());
      assertThat(path.at("/probes/sent")).isEqualTo(path.at("/probes/received"));
      assertThat(path.at("/delay/rtt_p50_seconds").asDouble()).isPositive();
      assertThat(path.at("/source/details/mode").asText()).isEqualTo("authenticated");
      assertThat(path.at("/source/details/dscp").asText()).isEqualTo("46");
      assertThat(run.out() + run.err()).doesNotContainIgnoringCase("5ec4e7");
      assertThat(Cli.run("replay", recording, "--json").json().at("/paths/0")).isEqualTo(path);
    }
  }

  @Test
  void probeSaysWhatToCheckWhenNothingAnswers() throws IOException {
    try (DatagramSocket silent = new DatagramSocket(ANY_PORT)) {
      Cli run =
          Cli.run(
              "probe",
              "127.0.0.1:" + silent.getLocalPort(),
              "--duration",
              "1s",
              "--timeout",
              "50ms",
              "--timestamps",
              "user",
              "--json");
      JsonNode path = run.json().at("/paths/0");

      assertThat(path.at("/probes/lost").asLong())
          .isPositive()
          .isEqualTo(path.at("/probes/sent").asLong());
      assertThat(path.at("/source/timestamps").asText()).isEqualTo("user");
      assertThat(path.at("/summary").asText()).contains("check that one runs on that port");
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "probe 127.0.0.1 --dscp 64                    | DSCP must be from 0 to 63",
        "probe 127.0.0.1 --rate 0                     | rate must be from",
        "probe 127.0.0.1 --rate 10 --train-rate 11    | train rate",
        "probe 127.0.0.1 --rate 50000 --timeout 10s   | in flight",
        "probe 127.0.0.1 --probe-size 43B             | from 44 to 9000",
        "probe 127.0.0.1 --train-size 100.5           | whole number",
        "probe 127.0.0.1 --train-length 33            | from 2 to 32",
        "probe 127.0.0.1 --ttl 0                      | TTL",
        "probe 127.0.0.1 --timeout 0                  | timeout",
        "probe 127.0.0.1 --duration 0                 | --duration",
        "probe 127.0.0.1 -6                           | no IPv6 address",
        "probe 127.0.0.1 --source [::1]               | no IPv6 address",
        "probe 127.0.0.1 --record-size 1MB            | needs --record",
        "probe 127.0.0.1 --key-file absent.key        | absent.key: no such file",
        "probe 127.0.0.1:0                            | port above 0",
        "probe fe80::1                                | needs its interface",
        "probe :862                                   | one host",
        "probe [fe80::1%nowhere9]:8620                | [fe80::1%nowhere9]:8620",
        "reflect --listen 127.0.0.1:99999             | port",
        "reflect --listen 99999                       | port must be",
        "reflect --listen 127.0.0.1:0 --allow 10/8    | not an address range",
        "reflect --listen 127.0.0.1:0 --source-rate 0 | 1/s or more",
        "demo --duration 0                            | --duration",
      })
  void badSettingsAreRefusedInOneLine(String line, String cause) {
    assertThat(Cli.run((Object[]) line.split(" +")).refusal()).contains(cause);
  }

  @Test
  void optionsWithoutTheirUnitsAreWarnedOf() {
    Path capture = Cli.ROOT.resolve("examples/congested.pcap.gz");
    assertThat(Cli.run("replay", capture, "--capacity", 100, "--base-delay", 20).err())
        .contains("--capacity: taken as 100 bit/s; did you mean 100Mbit/s?")
        .contains("--base-delay: taken as 20 s; did you mean 20ms?");
  }

  @Test
  void reflectSaysWhereItListensAndEndsWithItsCounts() {
    Cli run = Cli.run("reflect", "--listen", "127.0.0.1:0", "--duration", "1ms", "--json");

    assertThat(run.json().at("/reflector/received").asLong(-1)).isZero();
    assertThat(run.err()).containsPattern("reflecting on 127.0.0.1:[1-9]");
  }

  @Test
  void aPortThatIsTakenIsAFailureInOneLine() throws IOException {
    try (DatagramSocket taken = new DatagramSocket(ANY_PORT)) {
      String address = "127.0.0.1:" + taken.getLocalPort();
      for (Cli run :
          new Cli[] {
            Cli.run("reflect", "--listen", address), Cli.run("probe", address, "--source", address)
          }) {
        assertThat(run.exitCode()).isOne();
        assertThat(run.err().lines().filter(line -> !line.contains("no kernel timestamps")))
            .singleElement()
            .asString()
            .contains(address, "in use");
      }
    }
  }

  @Test
  void demoGivesTheReportTheTruthAndTheModelsAndNamesItsPage() {
    Cli run = Cli.run("demo", "--duration", "1.5s", "--json");
    JsonNode result = run.json();

    assertThat(result.at("/paths/0/probes/received").asLong()).isPositive();
    assertThat(result.at("/truth/capacity_bps").asDouble()).isEqualTo(6e6);
    assertThat(result.at("/truth/cross_bps").asDouble()).isPositive();
    assertThat(result.at("/truth/buffer_seconds").asDouble()).isPositive();
    assertThat(result.path("models"))
        .extracting(model -> model.path("kind").asText())
        .containsExactly("red", "processor-sharing");
    assertThat(run.err()).contains("http://127.0.0.1:");
  }
}
