package io.queuescope.benchmark;

import com.fasterxml.jackson.databind.JsonNode;
import io.queuescope.probe.stamp.StampPacket;
import io.queuescope.testbed.Await;
import io.queuescope.testbed.Bottleneck;
import io.queuescope.testbed.Child;
import io.queuescope.testbed.Lab;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;

/**
 * How soon one path of 1,000 shows its new state, after it starts to lose packets and after its
 * link is overloaded. Each round has a fresh agent with a full window of healthy probes.
 */
final class ReactionTime {
  private static final int PATHS = 1000;
  private static final int ROUNDS = 3;
  private static final int LOSS_PERCENT = 10;
  private static final double OVERLOAD = 1.3;
  private static final int TARGET_SECONDS = 15;
  private static final int HTTP_PORT = 9862;
  private static final Duration WINDOW = Duration.ofSeconds(60);
  private static final Duration POLL = Duration.ofMillis(250);

  /** The one of the loopback paths that turns lossy. */
  private static final String LOSSY_ADDRESS = "127.8.0.1";

  private final Bottleneck link;

  private ReactionTime(Bottleneck link) {
    this.link = link;
  }

  static void measure(Lab lab, Results results) {
    Bottleneck link = new Bottleneck(lab, 10_000_000, Bottleneck.Buffer.packets(50));
    link.near().reflector(StampPacket.DEFAULT_PORT);
    link.far().reflector(StampPacket.DEFAULT_PORT);
    List<String> targets = new ArrayList<>(AgentCost.addresses(PATHS - 2));
    targets.add(PATHS / 3, "{name: lossy, address: " + LOSSY_ADDRESS + "}");
    targets.add(2 * PATHS / 3, "{name: congested, address: " + link.farAddress() + "}");
    String config = "{defaults: {rate: 10}, targets: " + targets + "}";

    ReactionTime rig = new ReactionTime(link);
    List<Double> lossy = new ArrayList<>();
    List<Double> congested = new ArrayList<>();
    for (int round = 0; round < ROUNDS; round++) {
      Child agent = link.near().agent(lab.file("agent.yaml", config), HTTP_PORT);
      Await.pause(WINDOW);
      lossy.add(rig.secondsUntilLossy());
      congested.add(rig.secondsUntilCongested());
      agent.terminate();
    }
    add(results, "loses " + LOSS_PERCENT + " %: time until `lossy`", lossy);
    add(results, "is overloaded: time until `congested`", congested);
  }

  private double secondsUntilLossy() {
    requireClear("lossy");
    String rules =
        "table ip lossy { chain in { type filter hook input priority 0;"
            + " ip daddr %s udp dport %d numgen random mod 100 < %d drop; }; }"
                .formatted(LOSSY_ADDRESS, StampPacket.DEFAULT_PORT, LOSS_PERCENT);
    link.near().run("nft", rules);
    double seconds = secondsUntilItsOwnState("lossy");
    link.near().runLine("nft delete table ip lossy");
    return seconds;
  }

  private double secondsUntilCongested() {
    requireClear("congested");
    Child traffic = link.startCrossTraffic(OVERLOAD, WINDOW.multipliedBy(2), 1500);
    double seconds = secondsUntilItsOwnState("congested");
    traffic.kill();
    return seconds;
  }

  /** The two paths are named after the state that they should reach. Infinite if one does not. */
  private double secondsUntilItsOwnState(String path) {
    long startNs = System.nanoTime();
    while (!state(path).equals(path)) {
      if (System.nanoTime() - startNs > WINDOW.toNanos()) {
        return Double.POSITIVE_INFINITY;
      }
      Await.pause(POLL);
    }
    return (System.nanoTime() - startNs) / 1e9;
  }

  private void requireClear(String path) {
    Await.value("a clear path before it turns " + path, () -> state(path), "clear"::equals);
  }

  private String state(String path) {
    JsonNode reports =
        link.near().get("http://127.0.0.1:" + HTTP_PORT + "/api/v1/paths?name=" + path).json();
    return reports.requiredAt("/paths/0/state").asText();
  }

  private static void add(Results results, String change, List<Double> seconds) {
    List<String> rounds =
        seconds.stream()
            .sorted()
            .map(time -> time.isInfinite() ? "over " + WINDOW.toSeconds() : Results.number(time))
            .toList();
    results.target(
        "One path of 1,000 at 10/s " + change,
        String.join(", ", rounds) + " s",
        TARGET_SECONDS + " s",
        Collections.max(seconds) <= TARGET_SECONDS);
  }
}
