package io.queuescope.system;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.queuescope.testbed.Await;
import io.queuescope.testbed.Bottleneck;
import io.queuescope.testbed.Child;
import io.queuescope.testbed.Host;
import io.queuescope.testbed.Lab;
import io.queuescope.testbed.Project;
import java.io.IOException;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

class LiveCaptureTest {
  private static final int FLOOD_PACKETS = 30_000;
  private static final int CHASER_BYTES = 106;

  private final Lab lab = new Lab();

  @AfterEach
  void closeLab() {
    lab.close();
  }

  @Test
  void captureAtEitherEndCountsWhatTheProberCounted() {
    Host near = lab.host("near");
    Host router = lab.host("router");
    Host far = lab.host("far");
    lab.attach(router, near);
    String target = lab.attach(router, far).second();
    router.run(
        "nft",
        "table ip lossy { chain out { type filter hook forward priority 0;"
            + " udp dport 862 numgen inc mod 10 == 5 drop; }; }");
    far.reflector(862);
    Child atSender = capture(near, "router", "--filter", "udp", "--serve", "127.0.0.1:9862");
    Child atReflector = capture(far, "any");

    JsonNode live =
        near.queuescope("probe", target, "--duration", "3s", "--train-rate", 0, "--json")
            .succeed()
            .json()
            .at("/paths/0/probes");

    String counted = "} " + live.path("sent").asLong() + ".0";
    Await.until(
        "the last probe in the metrics",
        () ->
            near.get("http://127.0.0.1:9862/metrics")
                .body()
                .lines()
                .anyMatch(
                    line ->
                        line.startsWith("queuescope_probes_sent_total") && line.endsWith(counted)));
    JsonNode sender = report(atSender).at("/paths/0");
    JsonNode reflector = report(atReflector).at("/paths/0");
    assertThat(sender.at("/source/details/captured_at").asText()).isEqualTo("sender");
    assertThat(reflector.at("/source/details/captured_at").asText()).isEqualTo("reflector");
    assertThat(live.path("lost").asInt()).isPositive();
    assertThat(sender.at("/probes/lost")).isEqualTo(live.path("lost"));
    assertThat(sender.at("/probes/received")).isEqualTo(live.path("received"));
    assertThat(reflector.at("/probes/received")).isEqualTo(live.path("received"));
  }

  @Test
  void aCaptureOfAdaptiveProbingOnAnyPortHasTheProbersCounts() {
    Bottleneck link = new Bottleneck(lab, 200_000_000, Bottleneck.Buffer.packets(1000));
    link.far().reflector(8620);
    Child capture = capture(link.near(), "router", "--filter", "udp");

    JsonNode live =
        link.near()
            .queuescope("probe", link.farAddress() + ":8620", "--duration", "12s", "--json")
            .succeed()
            .json()
            .at("/paths/0/probes");

    JsonNode paths = report(capture).path("paths");
    JsonNode seen = paths.at("/0/probes");
    // On a busy host the first chasers can leave too late to be known as such. They are small, and
    // under 2 % of the probes.
    long missed = live.required("sent").asLong() - seen.required("sent").asLong();
    assertThat(missed).isBetween(0L, live.required("sent").asLong() / 50);
    assertThat(paths.size()).isBetween(1, missed == 0 ? 1 : 2);
    assertThat(seen.required("received").asLong())
        .isEqualTo(live.required("received").asLong() - missed);
    assertThat(seen.required("sent_bytes").asLong())
        .isEqualTo(live.required("sent_bytes").asLong() - CHASER_BYTES * missed);
    for (String count : List.of("lost", "duplicates")) {
      assertThat(seen.path(count)).as(count).isEqualTo(live.required(count));
    }
  }

  @Test
  void realTcpThroughAShaperIsDiagnosedAtEitherEndAndFeedsAScenario() throws IOException {
    Bottleneck link = new Bottleneck(lab, 10_000_000, Bottleneck.Buffer.bytes(60_000));
    Path scenario =
        Files.writeString(
            lab.folder().resolve("link.yaml"),
            "{model: queue, capacity: '${bottleneck.capacity_bps}', packet_size: 1500B, cross_rate: 400/s, probe_rate: 10/s, buffer: 10}");
    List<Child> captures =
        List.of(capture(link.near(), "router", "--model", scenario), capture(link.far(), "router"));
    link.far().start("iperf3", "-s", "-1", "--forceflush").awaitOutput("listening");

    link.near().run("iperf3", "-c", link.farAddress(), "-t", 4, "-C", "reno");

    List<JsonNode> reports = captures.stream().map(LiveCaptureTest::report).toList();
    for (JsonNode report : reports) {
      assertThat(report.at("/paths/0/transfer/limited_by").asText())
          .as(report.toString())
          .isEqualTo("bottleneck");
      // A busy host slows the shaper down, so only the upper side is certain.
      assertThat(report.at("/paths/0/bottleneck/capacity_bps/value").asDouble())
          .isBetween(5e6, 10.5e6);
    }
    assertThat(reports.get(0).at("/models/0/path")).isEqualTo(reports.get(0).at("/paths/0/name"));
  }

  @Test
  void whatTheKernelDropsIsCountedApart() {
    Host near = lab.host("near");
    String target = lab.link(near, lab.host("far")).second();
    Child capture = capture(near, "far", "--filter", "udp dst port 9", "--buffer", "1MB");
    near.runLine("ip neigh replace " + target + " lladdr 02:00:00:00:00:01 dev far");

    capture.signal("STOP");
    near.java(Flood.class, target).succeed();
    capture.signal("CONT");

    JsonNode counts = report(capture).path("capture");
    assertThat(counts.path("dropped_packets").asInt()).isPositive();
    assertThat(counts.path("dropped_packets").asInt() + counts.path("packets").asInt())
        .isEqualTo(FLOOD_PACKETS);
  }

  @Test
  void whatIsLackingIsSaidInOneLine() {
    Host near = lab.host("near");
    List<String> unprivileged = List.of("setpriv", "--bounding-set=-net_raw");
    // In a mount namespace of its own, the library reads as an empty file.
    String hideLibpcap =
        "for f in /usr/lib/*/libpcap.so.*; do mount --bind /dev/null $f || exit 9; done; exec \"$@\"";
    List<String> withoutLibpcap = List.of("unshare", "-m", "sh", "-c", hideLibpcap, "-");

    assertFails(near, unprivileged, List.of("lo"), 1, "CAP_NET_RAW");
    assertFails(near, withoutLibpcap, List.of("lo"), 1, "needs libpcap");
    assertFails(near, List.of(), List.of("absent0"), 2, "no interface 'absent0'");
    assertFails(near, List.of(), List.of("lo", "--filter", "udp and"), 2, "--filter 'udp and'");
  }

  private static void assertFails(
      Host near, List<String> prefix, List<String> options, int exitCode, String why) {
    Child run =
        near.start(prefix, Project.launcher(), "capture", "--duration", 1, "--interface", options);

    assertThat(run.exitCode()).as(run.stderr()).isEqualTo(exitCode);
    assertThat(run.stderr().lines()).singleElement().asString().contains(why);
  }

  private static Child capture(Host host, String device, Object... options) {
    return host.start(
            Project.launcher(), "capture", "--json", "--interface", device, List.of(options))
        .awaitOutput("Capturing");
  }

  private static JsonNode report(Child capture) {
    assertThat(capture.terminate()).as(capture.stderr()).isZero();
    return capture.json();
  }

  /** Sends far more than a capture's smallest buffer holds. */
  public static final class Flood {
    private Flood() {}

    public static void main(String[] args) throws IOException {
      try (DatagramSocket socket = new DatagramSocket()) {
        for (int i = 0; i < FLOOD_PACKETS; i++) {
          socket.send(new DatagramPacket(new byte[400], 400, InetAddress.getByName(args[0]), 9));
        }
      }
    }
  }
}
