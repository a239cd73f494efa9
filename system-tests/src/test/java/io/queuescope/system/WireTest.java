package io.queuescope.system;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.queuescope.testbed.Child;
import io.queuescope.testbed.Host;
import io.queuescope.testbed.Lab;
import io.queuescope.testbed.Project;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The sender and one dual-stack reflector, across a link with an MTU of 1280. */
class WireTest {
  private static final int PORT = 8620;

  private static Lab lab;
  private static Host near;
  private static Host far;
  private static String farAddress;

  @BeforeAll
  static void link() {
    lab = new Lab();
    near = lab.host("near");
    far = lab.host("far");
    farAddress = lab.link(near, far).second();
    near.runLine("ip link set far mtu 1280");
    far.runLine("ip link set near mtu 1280");
    for (String prefix : List.of("fe80::", "fd00::")) {
      near.runLine("ip address add " + prefix + "1/64 dev far nodad");
      far.runLine("ip address add " + prefix + "2/64 dev near nodad");
      far.runLine("ip address add " + prefix + "3/64 dev near nodad preferred_lft 0");
    }
    far.queuescope("reflect", "--listen", ":" + PORT).awaitOutput("reflecting on [::]");
  }

  @AfterAll
  static void close() {
    lab.close();
  }

  private static JsonNode probe(String host, Object... options) {
    return near.queuescope(
            "probe",
            host + ":" + PORT,
            "--duration",
            "1s",
            "--timeout",
            "20s",
            "--json",
            List.of(options))
        .succeed()
        .json()
        .at("/paths/0/probes");
  }

  private static void assertAllAnswered(JsonNode probes) {
    assertThat(probes.path("received").asLong())
        .as("%s", probes)
        .isPositive()
        .isEqualTo(probes.path("sent").asLong());
  }

  /** The far end would not choose the addresses that end in 3 as a source by itself. */
  @ParameterizedTest
  @CsvSource({
    "IPv4, tos 0xb8, ttl",
    "[fd00::3], class 0xb8, hlim",
    "[fe80::3%far], class 0xb8, hlim"
  })
  void everyProbeAndEveryReplyCarriesTheDscpToAnyAddress(String host, String mark, String ttl) {
    Child capture =
        far.start(
                "tcpdump",
                "-Z",
                "root",
                "-nvl",
                "--immediate-mode",
                "-i",
                "near",
                "udp port " + PORT)
            .awaitOutput("listening on");
    JsonNode probes =
        probe(
            host.equals("IPv4") ? farAddress : host,
            "--dscp",
            46,
            "--ttl",
            17,
            "--train-size",
            "1000B");
    long sent = probes.path("sent").asLong();
    capture.await("every packet", () -> headers(capture).size() >= 2 * sent).terminate();

    assertAllAnswered(probes);
    assertThat(headers(capture)).allMatch(line -> line.contains(mark));
    assertThat(headers(capture).stream().filter(line -> line.contains(ttl + " 17,")))
        .hasSize((int) sent);
    assertThat(headers(capture).stream().filter(line -> line.contains(ttl + " 255,")))
        .hasSize((int) sent);
  }

  private static List<String> headers(Child capture) {
    return capture.stdout().lines().filter(line -> line.matches("\\S+ IP6? .*")).toList();
  }

  @ParameterizedTest
  @CsvSource({"IPv4", "[fd00::2]"})
  void aProbeOverTheMtuIsASizeErrorAndNoLossUnlessItMayBeFragmented(String name) {
    String host = name.equals("IPv4") ? farAddress : name;
    JsonNode whole = probe(host, "--train-rate", 30);
    JsonNode fragmented = probe(host, "--train-rate", 30, "--fragment");

    assertAllAnswered(whole);
    assertThat(whole.path("size_errors").asLong()).as("one train; the others fit").isEqualTo(4);
    assertThat(whole.path("bad_timestamps").asLong()).isZero();
    assertAllAnswered(fragmented);
    assertThat(fragmented.path("size_errors").asLong()).isZero();
  }

  @Test
  void lossesThatTheFirewallCountsAreBookedToTheRightDirection() {
    far.runLine("nft add table inet faults");
    try {
      dropEvery(20, "input", "dport");
      dropEvery(7, "output", "sport");
      JsonNode probes =
          near.queuescope(
                  "probe",
                  farAddress + ":" + PORT,
                  "--duration",
                  "2s",
                  "--rate",
                  500,
                  "--train-rate",
                  0,
                  "--timeout",
                  "5s",
                  "--no-adapt",
                  "--json")
              .succeed()
              .json()
              .at("/paths/0/probes");
      long sent = probes.path("sent").asLong();
      long forward = sent / 20;
      long reverse = (sent - forward) / 7;

      // A loss that no later reply follows has no direction, and at most two can end the run.
      assertThat(probes.path("lost").asLong()).isEqualTo(forward + reverse);
      assertThat(probes.path("lost_forward").asLong()).isBetween(forward - 1, forward);
      assertThat(probes.path("lost_reverse").asLong()).isBetween(reverse - 1, reverse);
    } finally {
      far.runLine("nft delete table inet faults");
    }
  }

  private static void dropEvery(int n, String hook, String port) {
    far.run(
        "nft",
        "add chain inet faults %s { type filter hook %s priority 0; }".formatted(hook, hook));
    far.run(
        "nft",
        "add rule inet faults %s udp %s %d numgen inc mod %d == %d drop"
            .formatted(hook, port, PORT, n, n - 1));
  }

  @Test
  void aSignalEndsAProbeWithTheReportSoFar() {
    Child probe =
        near.queuescope(
            "probe", farAddress + ":" + PORT, "--duration", "10min", "--train-rate", 0, "--json");
    probe.awaitOutput("% lost: clear");

    assertThat(probe.terminate()).isZero();
    assertThat(probe.json().at("/paths/0/probes/received").asLong()).isPositive();
  }

  @Test
  void aTargetWithoutARouteIsAFailureInOneLine() {
    Child probe = near.queuescope("probe", "[fd01::1]");

    assertThat(probe.exitCode()).isOne();
    assertThat(probe.stderr().lines())
        .containsExactly("queuescope: cannot send to [fd01::1]:862: Network is unreachable");
  }

  @Test
  void bothEndsWorkWithoutPrivilegesOnAReadOnlyRoot() throws IOException {
    Child reflector =
        asNobody(far, "reflect", "--listen", farAddress + ":8621").awaitOutput("reflecting on");
    Child probe =
        asNobody(
            near,
            "probe",
            farAddress + ":8621",
            "--duration",
            "1s",
            "--train-rate",
            "0",
            "--timeout",
            "20s",
            "--json");
    Child refused = asNobody(far, "reflect", "--timestamps", "user");

    assertAllAnswered(probe.succeed().json().at("/paths/0/probes"));
    assertThat(reflector.terminate()).isZero();
    assertThat(refused.exitCode()).isOne();
    assertThat(refused.stderr().lines())
        .singleElement()
        .asString()
        .contains(":862: Permission denied", "CAP_NET_BIND_SERVICE");
  }

  /** The mounts are private to the process. The tree is mounted where that user can reach it. */
  private static Child asNobody(Host host, String... arguments) throws IOException {
    Path tree = Files.createDirectories(lab.folder().resolve("tree"));
    Path launcher = Project.launcher();
    if (launcher.startsWith(Project.root())) {
      launcher = tree.resolve(Project.root().relativize(launcher));
    }
    String script =
        "mount --bind -o ro \"$1\" \"$2\" && mount -o remount,bind,ro / && shift 2 && exec setpriv"
            + " --reuid 65534 --regid 65534 --clear-groups --bounding-set -all \"$@\"";
    return host.start(
        "unshare",
        "--mount",
        "--propagation",
        "private",
        "sh",
        "-c",
        script,
        "-",
        Project.root(),
        tree,
        launcher,
        List.of(arguments));
  }
}
