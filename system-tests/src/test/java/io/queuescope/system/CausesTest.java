package io.queuescope.system;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.queuescope.testbed.Await;
import io.queuescope.testbed.Child;
import io.queuescope.testbed.Host;
import io.queuescope.testbed.Lab;
import io.queuescope.testbed.Project;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Predicate;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * One agent whose paths each have a fault of their own, told apart by the far end's addresses. The
 * router is 10.62.1.1 and fd00:1::1, and the far end is 10.62.2.2 and up.
 */
class CausesTest {
  private static final String CONFIG =
      """
      defaults: {rate: 20/s, timeout: 1s}
      targets:
        - {name: closed, address: "10.62.2.2:9"}
        - {name: closed6, address: "[fd00:2::2]:9"}
        - {name: prohibited, address: 10.62.2.3}
        - {name: prohibited6, address: "[fd00:2::3]", protocol: icmp}
        - {name: unrouted, address: 10.62.9.9, protocol: icmp}
        - {name: short, address: 10.62.2.2, ttl: 1}
        - {name: dropped, address: 10.62.2.4}
        - {name: keyless, address: 10.62.2.2, key_file: key}
        - {name: unsigned, address: "10.62.2.2:8620"}
        - {name: no-server, address: 10.62.2.2, protocol: twamp}
        - {name: cleared, address: 10.62.2.5, dscp: EF}
        - {name: remarked, address: 10.62.2.6, dscp: AF41}
        - {name: limited, address: 10.62.2.7, protocol: icmp, rate: 100/s}
        - {name: flow, address: 10.62.2.8}
        - {name: twin, address: twin.test}
        - {name: by-source, address: 10.62.2.9, source_address: 10.62.3.2}
        - {name: by-interface, address: 10.62.2.9, interface: spare}
        - {name: by-mark, address: 10.62.2.9, mark: 7}
        - {name: usual, address: 10.62.2.9}
      """;

  private static final String ROUTER_RULES =
      """
      table inet faults {
        chain forward {
          type filter hook forward priority 0
          ip daddr 10.62.2.3 reject with icmp type admin-prohibited
          ip6 daddr fd00:2::3 reject with icmpv6 type admin-prohibited
          ip daddr 10.62.2.4 drop
          ip daddr 10.62.2.5 ip dscp set 0
          ip saddr 10.62.2.6 ip dscp set cs1
          ip daddr 10.62.2.7 limit rate over 20/second drop
          ip daddr 10.62.2.9 iifname "near" drop
        }
      }
      """;

  private static Lab lab;
  private static Host near;
  private static Host router;
  private static Child keyedReflector;
  private static List<Object> withHosts;

  @BeforeAll
  static void start() {
    lab = new Lab();
    router = lab.host("router");
    near = lab.host("near");
    Host far = lab.host("far");
    lab.attach(router, near);
    lab.attach(router, far);
    for (int host = 3; host <= 9; host++) {
      far.runLine("ip address add 10.62.2." + host + "/24 dev router");
    }
    addIpv6(near, 1);
    addIpv6(far, 2);
    addSecondUplink();
    // Without a ration, the errors for one path leave enough for the others.
    router.runLine("sysctl -qw net.ipv6.conf.all.forwarding=1 net.ipv4.icmp_ratemask=0");
    router.run("nft", "-f", lab.file("faults.nft", ROUTER_RULES));
    Path key = lab.file("key", "ab".repeat(32));
    far.queuescope("reflect", "--listen", ":862").awaitOutput("reflecting on");
    keyedReflector = far.queuescope("reflect", "--listen", ":8620", "--key-file", key);
    keyedReflector.awaitOutput("reflecting on");
    Path hosts = lab.file("hosts", "10.62.2.4 twin.test\n10.62.2.2 twin.test\n");
    withHosts =
        List.of("env", "QUEUESCOPE_JAVA_OPTS=-Djdk.net.hosts.file=" + hosts, Project.launcher());
    near.start(withHosts, "agent", "--config", lab.file("agent.yaml", CONFIG))
        .await("a ready agent", () -> near.get("http://127.0.0.1:9862/-/ready").ok());
  }

  private static void addIpv6(Host host, int net) {
    router.runLine("ip address add fd00:%s::1/64 dev %s nodad".formatted(net, host.name()));
    host.runLine("ip address add fd00:%s::2/64 dev router nodad".formatted(net));
    host.runLine("ip route add fd00::/16 via fd00:%s::1".formatted(net));
  }

  /** The routes prefer the first uplink, on which 10.62.2.9 cannot be reached. */
  private static void addSecondUplink() {
    router.runLine("ip link add spare type veth peer name spare netns " + near.namespace());
    for (Host end : List.of(router, near)) {
      end.runLine("ip address add 10.62.3." + (end.equals(near) ? 2 : 1) + "/24 dev spare");
      end.runLine("ip link set spare up");
      end.runLine("sysctl -qw net.ipv4.conf.all.rp_filter=0 net.ipv4.conf.spare.rp_filter=0");
    }
    near.runLine("ip route add 10.62.0.0/16 via 10.62.3.1 metric 50");
    near.runLine("ip route add 10.62.0.0/16 via 10.62.3.1 table 7");
    near.runLine("ip rule add fwmark 7 table 7");
  }

  @AfterAll
  static void close() {
    lab.close();
  }

  private static JsonNode await(String name, String what, Predicate<JsonNode> holds) {
    String url = "http://127.0.0.1:9862/api/v1/paths?name=" + name;
    return Await.value(name + ": " + what, () -> near.get(url).json().at("/paths/0"), holds);
  }

  private static String finding(JsonNode path, String code) {
    for (JsonNode finding : path.path("findings")) {
      if (finding.path("code").asText().equals(code)) {
        return finding.path("text").asText();
      }
    }
    return "";
  }

  @ParameterizedTest
  @CsvSource({
    "closed, port_closed, UDP port 9 is closed at 10.62.2.2",
    "closed6, port_closed, UDP port 9 is closed at fd00:2::2",
    "prohibited, prohibited, a filter at 10.62.1.1",
    "prohibited6, prohibited, a filter at fd00:1::1",
    "unrouted, no_route, 10.62.1.1 has no route to 10.62.9.9",
    "short, ttl_exceeded, runs out at 10.62.1.1",
    "dropped, no_answer, try the protocol twamp or icmp",
    "keyless, not_authentic, fail authentication",
    "no-server, port_closed, TCP port 862 is closed"
  })
  void aPathThatIsDownSaysWhy(String name, String code, String text) {
    await(
        name,
        text,
        path ->
            path.path("state").asText().equals("down")
                && finding(path, code).contains(text)
                && path.path("summary").asText().contains(text));
  }

  @ParameterizedTest
  @CsvSource({
    "cleared, dscp_changed, DSCP EF (46) becomes 0 on the way out",
    "remarked, dscp_changed, DSCP AF41 (34) becomes CS1 (8) on the way back",
    "by-source, other_interface, 'belongs to spare, but the probes leave through router'"
  })
  void whatIsDoneToTheProbesIsAFinding(String name, String code, String text) {
    await(name, text, path -> finding(path, code).contains(text));
  }

  @Test
  void limitedEchoesAreNeitherLossNorCongestion() {
    JsonNode path = await("limited", "a limit", each -> !finding(each, "rate_limited").isEmpty());

    assertThat(path.path("state").asText()).isNotIn("lossy", "congested", "down");
  }

  @Test
  void anInterfaceOrAMarkTakesTheOtherUplink() {
    await("by-interface", "replies", path -> path.path("up").asBoolean());
    await("by-mark", "replies", path -> path.path("up").asBoolean());

    assertThat(
            await("usual", "losses", path -> path.at("/probes/lost").asLong() > 0)
                .at("/probes/received")
                .asLong())
        .isZero();
  }

  @Test
  void aPathThatComesBackOnlyOnANewPortSaysSo() {
    await("flow", "replies", path -> path.path("up").asBoolean());
    List<String> ports =
        near.run("ss", "-Hnu", "dst", "10.62.2.8")
            .lines()
            .map(line -> line.replaceAll(".*10\\.62\\.1\\.2:(\\d+).*", "$1"))
            .toList();
    router.runLine(
        "nft add rule inet faults forward udp sport {" + String.join(",", ports) + "} drop");

    JsonNode path = await("flow", "a finding", each -> !finding(each, "port_changed").isEmpty());
    assertThat(finding(path, "port_changed")).containsAnyOf(ports.toArray(String[]::new));
    assertThat(path.path("up").asBoolean()).isTrue();
  }

  @Test
  void aNameWhoseFirstAddressIsDeadMovesOn() {
    Child probe = near.start(withHosts, "probe", "twin.test", "--timeout", "1s", "--json");
    probe.awaitOutput("10.62.2.4:862 does not answer; trying 10.62.2.2:862").terminate();

    assertThat(probe.json().at("/paths/0/source/details/address").asText())
        .isEqualTo("10.62.2.2:862");
    await("twin", "replies", path -> path.path("up").asBoolean());
  }

  @Test
  void theReflectorLogsWhatItRejectsWhileItRuns() {
    keyedReflector.awaitOutput("not signed with this reflector's key");

    assertThat(keyedReflector.stderr()).contains("from 10.62.1.2:");
  }
}
