package io.queuescope.system;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.queuescope.testbed.Await;
import io.queuescope.testbed.Bottleneck;
import io.queuescope.testbed.Child;
import io.queuescope.testbed.Host;
import io.queuescope.testbed.Lab;
import io.queuescope.testbed.Project;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Paths whose far end only answers ping, and the search for the hop that queues. */
class AnyHostTest {
  private static final List<String> NO_PRIVILEGES = List.of("setpriv", "--bounding-set", "-all");

  private final Lab lab = new Lab();

  @AfterEach
  void close() {
    lab.close();
  }

  private static Child ping(Host near, List<String> prefix, String target) {
    return near.start(
        prefix,
        Project.launcher(),
        List.of("probe", target, "--protocol", "icmp", "--json", "--timeout", "20s"),
        List.of("--duration", "2s", "--rate", "50", "--train-rate", "20"));
  }

  /** A new namespace allows no ping sockets, so that root gets a raw one. */
  @ParameterizedTest
  @CsvSource({"10.62.1.2, true", "10.62.1.2, false", "fd00::2, true", "fd00::2, false"})
  void everyEchoComesBackOnAPingSocketAndOnARawOne(String target, boolean pingSocket) {
    Host near = lab.host("near");
    Host far = lab.host("far");
    lab.link(near, far);
    near.runLine("ip address add fd00::1/64 dev far nodad");
    far.runLine("ip address add fd00::2/64 dev near nodad");
    if (pingSocket) {
      near.run("sysctl", "-qw", "net.ipv4.ping_group_range=0 65535");
    }

    JsonNode path =
        ping(near, pingSocket ? NO_PRIVILEGES : List.of(), target).succeed().json().at("/paths/0");

    assertThat(path.at("/probes/received").asLong())
        .isPositive()
        .isEqualTo(path.at("/probes/sent").asLong());
    assertThat(path.at("/probes/strays").asLong() + path.at("/probes/bad_timestamps").asLong())
        .isZero();
    assertThat(path.at("/source/protocol").asText()).isEqualTo("icmp");
    assertThat(path.has("round_trip")).isTrue();
    assertThat(path.has("forward")).isFalse();
  }

  @Test
  void aUserWhoMayNotPingIsToldWhichSettingToChange() {
    Child probe = ping(lab.host("near"), NO_PRIVILEGES, "127.0.0.1");

    assertThat(probe.exitCode()).isOne();
    assertThat(probe.stderr()).hasLineCount(1).contains("net.ipv4.ping_group_range");
  }

  @Test
  void kernelTimestampsNeedNothingOfTheHomeFolder() {
    String script =
        "mkdir home && mount -t tmpfs -o noexec none home && export HOME=$PWD/home XDG_CACHE_HOME=$PWD/home &&"
            + " \"$0\" reflect --listen 127.0.0.1:8620 --timestamps kernel --duration 0.1s && ls -A home >&2";
    Child reflect = lab.host("near").start("sh", "-c", script, Project.launcher()).succeed();

    assertThat(reflect.stderr().lines())
        .singleElement()
        .asString()
        .contains("with kernel timestamps");
  }

  /** near - router = far - beyond, where the shaped link is the second of three. */
  @Test
  void theHopBehindAFullLinkIsNamedWithAReflectorAndWithout() {
    Bottleneck link = new Bottleneck(lab, 10_000_000, Bottleneck.Buffer.packets(60));
    Host beyond = lab.host("beyond");
    String target = lab.attach(link.far(), beyond).second();
    link.router().runLine("ip route add " + target + " via " + link.farAddress());
    // Two paths ask each router, which would share its one answer a second.
    List.of(link.router(), link.far())
        .forEach(each -> each.runLine("sysctl -qw net.ipv4.icmp_ratelimit=0"));
    beyond.reflector(862);
    String config =
        """
        targets: [{name: stamp, address: %1$s}, {name: icmp, address: %1$s, protocol: icmp, rate: 50/s}]
        """
            .formatted(target);
    link.near().agent(lab.file("agent.yaml", config), 9862);
    Await.until("a floor", () -> report(link, "icmp").at("/probes/received").asLong() > 50);
    link.startCrossTraffic(1.1, Duration.ofMinutes(2), 1500);

    for (String where : List.of("stamp/forward", "icmp/round_trip")) {
      String[] nameAndWay = where.split("/", -1);
      JsonNode path =
          Await.value(
              "the hop",
              () -> report(link, nameAndWay[0]),
              each -> each.path(nameAndWay[1]).has("hop"));
      assertThat(path.path(nameAndWay[1]).at("/hop/ttl").asInt()).isEqualTo(2);
      assertThat(path.path(nameAndWay[1]).at("/hop/address").asText()).isEqualTo(link.farAddress());
      assertThat(path.path("summary").asText()).contains(link.farAddress());
    }
  }

  private static JsonNode report(Bottleneck link, String name) {
    return link.near().get("http://127.0.0.1:9862/api/v1/paths?name=" + name).json().at("/paths/0");
  }
}
