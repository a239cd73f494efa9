package io.queuescope.system;

import static org.assertj.core.api.Assertions.assertThat;

import io.queuescope.testbed.Await;
import io.queuescope.testbed.Child;
import io.queuescope.testbed.Host;
import io.queuescope.testbed.Lab;
import io.queuescope.testbed.Prometheus;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** Three agents split one list of targets; Prometheus writes what they find to VictoriaMetrics. */
class ShardsTest {
  private static final int SHARDS = 3;
  private static final List<String> PATHS =
      IntStream.range(0, 24).mapToObj(i -> "site-" + i).toList();
  private static final String STORE = "127.0.0.1:8428";

  @Test
  void everyPathIsStoredOnceAndAKilledAgentDisturbsNoOther() {
    try (Lab lab = new Lab()) {
      Host centre = lab.host("centre");
      centre.reflector(862);
      List<String> instances = new ArrayList<>();
      List<Child> agents = new ArrayList<>();
      for (int shard = 1; shard <= SHARDS; shard++) {
        Host host = lab.host("agent" + shard);
        Lab.Link link = lab.link(centre, host);
        agents.add(host.agent(lab.file(host.name() + ".yaml", config(shard, link.first())), 9862));
        instances.add(link.second() + ":9862");
      }
      Prometheus store = startStore(centre, instances);

      List<Prometheus.Sample> paths =
          Await.value(
              "replies on every path",
              () -> store.query("max_over_time(queuescope_probes_received_total[10m]) > 0"),
              found -> found.size() >= PATHS.size());
      assertThat(paths).map(s -> s.labels().get("path")).containsExactlyInAnyOrderElementsOf(PATHS);
      assertThat(paths).map(s -> s.labels().get("instance")).hasSameElementsAs(instances);

      agents.get(0).kill();
      store.await("up{instance='" + instances.get(0) + "'}", up -> up == 0);
      assertUndisturbed(store, "{instance!='" + instances.get(0) + "'}[10m]");
      assertThat(received(store, "[10m]")).containsOnlyKeys(PATHS);
    }
  }

  /** The selected paths go on being answered, and have neither lost a probe nor restarted. */
  private static void assertUndisturbed(Prometheus store, String selection) {
    Map<String, Double> before = received(store, selection);
    assertThat(before).isNotEmpty();
    Await.value(
        "three seconds' further replies on each path",
        () -> received(store, selection),
        now -> before.keySet().stream().allMatch(path -> now.get(path) > before.get(path) + 30));
    assertThat(store.value("max(max_over_time(queuescope_probes_lost_total" + selection + "))"))
        .hasValue(0);
    assertThat(store.value("max(resets(queuescope_probes_sent_total" + selection + "))"))
        .hasValue(0);
  }

  private static String config(int shard, String reflector) {
    String header =
        """
        http: 0.0.0.0:9862
        shard: %s/%s
        defaults: {rate: 10/s, train_rate: 0, timeout: 30s}
        targets:
        """
            .formatted(shard, SHARDS);
    return PATHS.stream()
        .map(path -> "  - {name: %s, address: '%s:862'}\n".formatted(path, reflector))
        .collect(Collectors.joining("", header, ""));
  }

  private static Prometheus startStore(Host host, List<String> instances) {
    host.start(
            "victoria-metrics",
            "-httpListenAddr=" + STORE,
            "-storageDataPath=" + host.lab().folder().resolve("victoria"),
            // By default it hides the last 30 s from queries.
            "-search.latencyOffset=1s",
            "-search.disableCache")
        .await("a ready VictoriaMetrics", () -> host.get("http://" + STORE + "/health").ok());
    String remoteWrite =
        "remote_write: [{url: 'http://%s/api/v1/write', queue_config: {batch_send_deadline: 1s}}]\n";
    Prometheus.start(
        host,
        Prometheus.scrapeConfig(instances.toArray(String[]::new)) + remoteWrite.formatted(STORE));
    return new Prometheus(host, "http://" + STORE);
  }

  /** Fails if a path has two series. Reads over a range, which a missed scrape does not empty. */
  private static Map<String, Double> received(Prometheus store, String selection) {
    return store.query("max_over_time(queuescope_probes_received_total" + selection + ")").stream()
        .collect(Collectors.toMap(s -> s.labels().get("path"), Prometheus.Sample::value));
  }
}
