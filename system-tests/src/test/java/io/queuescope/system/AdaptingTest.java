package io.queuescope.system;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.queuescope.testbed.Await;
import io.queuescope.testbed.Child;
import io.queuescope.testbed.Host;
import io.queuescope.testbed.Lab;
import java.util.function.Predicate;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * Links that the usual trains cannot measure, all probed at once. The host "slow" is 10.62.2.2. The
 * host "wide" is 10.62.3.2 and up, with 10 Mbit/s toward it and 100 Mbit/s back.
 */
class AdaptingTest {
  private static final String CONFIG =
      """
      defaults: {window: 20s, timeout: 1s}
      targets:
        - {name: slow, address: 10.62.2.2, timeout: 5s}
        - {name: wide, address: 10.62.3.2}
        - {name: hole-out, address: 10.62.3.3}
        - {name: hole-back, address: 10.62.3.4}
      """;

  private static final String ROUTER_RULES =
      """
      table ip faults {
        counter out {}
        counter back {}
        chain forward {
          type filter hook forward priority 0
          ip daddr 10.62.3.3 ip length > 1300 drop
          ip saddr 10.62.3.4 ip length > 1200 drop
          ip daddr 10.62.3.2 counter name out
          ip saddr 10.62.3.2 counter name back
        }
      }
      """;

  private static Lab lab;
  private static Host near;
  private static Host router;
  private static Child recorded;

  @BeforeAll
  static void start() {
    lab = new Lab();
    router = lab.host("router");
    near = lab.host("near");
    Host slow = lab.host("slow");
    Host wide = lab.host("wide");
    lab.attach(router, near);
    lab.attach(router, slow);
    lab.attach(router, wide);
    for (int host = 3; host <= 5; host++) {
      wide.runLine("ip address add 10.62.3." + host + "/24 dev router");
    }
    shape(router, "slow", "128kbit");
    shape(router, "wide", "10mbit");
    shape(wide, "router", "100mbit");
    router.run("nft", "-f", lab.file("faults.nft", ROUTER_RULES));
    slow.reflector(862);
    wide.reflector(862);
    recorded =
        near.queuescope("probe", "10.62.3.5", "--duration", "10m", "--record", "a.qsr", "--json");
    near.agent(lab.file("agent.yaml", CONFIG), 9862);
  }

  private static void shape(Host host, String device, String rate) {
    host.runLine(
        "tc qdisc replace dev %s root tbf rate %s burst 1600 limit 75000".formatted(device, rate));
  }

  @AfterAll
  static void close() {
    lab.close();
  }

  private static JsonNode await(String name, String what, Predicate<JsonNode> holds) {
    String url = "http://127.0.0.1:9862/api/v1/paths?name=" + name;
    return Await.value(name + ": " + what, () -> near.get(url).json().at("/paths/0"), holds);
  }

  private static double capacityBps(JsonNode direction) {
    return direction.at("/bottleneck/capacity_bps/value").asDouble();
  }

  private static boolean reads(JsonNode direction, double bps) {
    return Math.abs(capacityBps(direction) / bps - 1) < 0.1;
  }

  @ParameterizedTest
  @CsvSource({
    "hole-out, 1300 bytes vanish on the way out",
    "hole-back, 1200 bytes vanish on the way back"
  })
  void aSilentBlackHoleIsNamedAndIsNoLoss(String name, String text) {
    JsonNode path =
        await(
            name,
            text,
            each -> each.path("findings").toString().contains(text) && reads(each, 10e6));

    assertThat(path.path("findings").findValuesAsText("code")).contains("mtu");
    assertThat(path.path("state").asText()).isNotIn("lossy", "down");
  }

  @Test
  void aBlackHoleOnTheWayOutDoesNotHideAFasterWayBack() {
    awaitTrainsBack("hole-out");
  }

  @Test
  void probingBacksOffOnASlowLinkAndComesBackWithIt() {
    // A whole window at the full rate has over 2,000 probes.
    await(
        "slow",
        "a back-off",
        path ->
            path.at("/window/probes").asInt() < 400
                && path.at("/probes/sent").asInt() > 2 * path.at("/window/probes").asInt());
    shape(router, "slow", "10mbit");

    await(
        "slow",
        "the full rate",
        path -> reads(path, 10e6) && path.at("/window/probes").asInt() > 1000);
  }

  @Test
  void aFasterWayBackShowsWithNoMoreBytesBackThanOut() {
    awaitTrainsBack("wide");

    // In this order, since every reply's request has been counted before it.
    long backBytes = countedBytes("back");
    assertThat(backBytes).isPositive().isLessThanOrEqualTo(countedBytes("out"));
  }

  @Test
  void aRecordingOfAdaptedTrainsReplaysToTheLiveReport() {
    awaitTrainsBack("wide");
    recorded.terminate();

    assertThat(near.queuescope("replay", "a.qsr", "--json").succeed().json().get("paths"))
        .isEqualTo(recorded.json().get("paths"));
  }

  /** Replies that mirror the probes could show no more than the 10 Mbit/s of the way out. */
  private static void awaitTrainsBack(String name) {
    await(name, "the way back", path -> capacityBps(path.path("reverse")) > 50e6);
  }

  private static long countedBytes(String counter) {
    return router
        .start("nft", "-j", "list", "counter", "ip", "faults", counter)
        .succeed()
        .json()
        .findValue("bytes")
        .asLong();
  }
}
