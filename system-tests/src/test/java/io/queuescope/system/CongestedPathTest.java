package io.queuescope.system;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.queuescope.testbed.Await;
import io.queuescope.testbed.Bottleneck;
import io.queuescope.testbed.Host;
import io.queuescope.testbed.Lab;
import io.queuescope.testbed.Project;
import io.queuescope.testbed.Prometheus;
import java.io.IOException;
import java.nio.file.Files;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.MethodOrderer;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestMethodOrder;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * The main job, end to end: an agent probes through an overloaded kernel bottleneck, and what it
 * found is read back from a real Prometheus. The tests share one rig, which takes a window to warm.
 */
@TestMethodOrder(MethodOrderer.OrderAnnotation.class)
class CongestedPathTest {
  private static final long CAPACITY_BPS = 24_000_000;
  private static final int BUFFER_PACKETS = 50;
  private static final int FRAME_BYTES = 1500;
  private static final double LOAD = 1.15;
  private static final Duration WINDOW = Duration.ofSeconds(25);
  private static final String AGENT = "127.0.0.1:9862";

  /** The traffic of the bound processor-sharing model. */
  private static final long PLANNED_BPS = 4_000_000;

  private static final String CONFIG =
      """
      http: %1$s
      defaults: {window: %2$ss}
      targets:
        - {name: congested, address: "%3$s:862", labels: {site: far}}
        - name: hinted
          address: "%3$s:862"
          train_rate: 0
          capacity: %4$s
          packet_size: %5$s
          base_delay: 30us
        - {name: idle, address: "%6$s:862"}
        - {name: dead, address: "%6$s:863"}
      models:
        - {name: transfer, scenario: transfer.yaml, path: congested}
        - {name: red-check, scenario: red.yaml, path: congested}
        - {name: calls, scenario: calls.yaml, path: congested}
        - {name: cameras, scenario: cameras.yaml, path: congested}
      """;

  private static final Map<String, String> SCENARIOS =
      Map.of(
          "transfer.yaml",
          """
          model: processor-sharing
          capacity: ${bottleneck.capacity_bps}
          classes:
            web: {traffic: %s, mean_size: 200kB}
          """
              .formatted(PLANNED_BPS),
          "red.yaml",
          """
          model: red
          capacity: ${bottleneck.capacity_bps}
          packet_size: 1500B
          flows: 20
          rtt: 60ms
          red: {min_threshold: 5, max_threshold: 45, max_probability: 0.1, weight: 0.002}
          """,
          "calls.yaml",
          """
          model: loss-network
          links:
            wan:
              capacity: ${bottleneck.capacity_bps}
          classes:
            video: {bandwidth: 2Mbit/s, load: 6, route: [wan]}
          """,
          "cameras.yaml",
          """
          model: fluid
          target_loss: 1.0e-3
          relative_error: 0.2
          sources:
            cameras: {count: 4, peak_rate: 10Mbit/s, mean_on: 40ms, mean_off: 120ms}
          links:
            wan:
              capacity: ${bottleneck.capacity_bps}
          """);

  private static Lab lab;
  private static Bottleneck link;
  private static Prometheus prometheus;
  private static Bottleneck.Truth truth;

  @BeforeAll
  static void congestAPath() {
    lab = new Lab();
    link = new Bottleneck(lab, CAPACITY_BPS, Bottleneck.Buffer.packets(BUFFER_PACKETS));
    Host quiet = lab.host("quiet");
    String quietAddress = lab.link(link.near(), quiet).second();
    link.near().runLine("tc qdisc add dev quiet root tbf rate 50mbit burst 1600 limit 100000");
    link.far().reflector(862).prioritize("packets");
    quiet.reflector(862);

    SCENARIOS.forEach(lab::file);
    String config =
        CONFIG.formatted(
            AGENT, WINDOW.toSeconds(), link.farAddress(), CAPACITY_BPS, FRAME_BYTES, quietAddress);
    link.near().agent(lab.file("agent.yaml", config), 9862).prioritize("packets");
    prometheus = Prometheus.scraping(link.near(), AGENT);
    // Like a real path, this one is seen empty before it fills; that gives the delay's floor.
    prometheus.await("queuescope_probes_received_total{path='congested'}", count -> count > 300);

    link.startCrossTraffic(LOAD, Duration.ofMinutes(15), FRAME_BYTES);
    Bottleneck.Counts before = link.counts();
    Await.pause(WINDOW);
    double fullSeconds = System.currentTimeMillis() / 1e3;
    prometheus.await("min(queuescope_window_end_timestamp_seconds)", end -> end > fullSeconds);
    truth = link.truthSince(before);
  }

  @AfterAll
  static void closeLab() {
    lab.close();
  }

  @Test
  @Order(1)
  void schemeTwoFindsTheCrossTrafficAndTheBufferThatTheKernelCounts() {
    String scheme = "{path='hinted', scheme='II'}";
    double crossPps = read("queuescope_scheme_cross_packets_per_second" + scheme);
    double buffer = read("queuescope_scheme_buffer_packets" + scheme);
    System.out.printf("scheme II: %.0f packets/s, %.1f packets; %s%n", crossPps, buffer, truth);

    assertThat(truth.crossBps()).isCloseTo(LOAD * CAPACITY_BPS, withinPercentage(10));
    assertThat(crossPps).isCloseTo(truth.crossPps(), withinPercentage(10));
    assertThat(buffer).isCloseTo(BUFFER_PACKETS, withinPercentage(20));
  }

  @Test
  @Order(2)
  void withoutHintsTheEstimatesMatchTheKernelToo() {
    String estimate = "queuescope_bottleneck_%s{path='congested'}";

    assertThat(8 * read(estimate.formatted("capacity_bytes_per_second")))
        .isCloseTo(CAPACITY_BPS, withinPercentage(10));
    assertThat(read(estimate.formatted("load_ratio")))
        .isCloseTo(truth.load(), withinPercentage(15));
    assertThat(read(estimate.formatted("buffer_bytes")))
        .isCloseTo(BUFFER_PACKETS * FRAME_BYTES, withinPercentage(30));
  }

  @ParameterizedTest
  @MethodSource("io.queuescope.system.Dashboard#all")
  @Order(3)
  void everyPanelHasData(Dashboard dashboard) {
    for (Dashboard.Variable variable : dashboard.variables()) {
      Await.value(
          variable.toString(),
          () -> run(variable.selector(), "congested"),
          found ->
              found.stream().anyMatch(series -> series.labels().containsKey(variable.label())));
    }
    for (Dashboard.Panel panel : dashboard.panels()) {
      String place = dashboard + ", " + panel.title();
      Await.until(place, () -> panel.queries().stream().anyMatch(q -> hasData(q, "congested")));
      for (String query : panel.queries()) {
        // A lower bound stands in for an estimate, so no one path has both.
        Await.until(
            place + ": " + query, () -> hasData(query, "congested") || hasData(query, "idle"));
      }
    }
  }

  /** A misspelt name after {@code or} or {@code unless}, or in a count, would still give data. */
  @Test
  @Order(4)
  void dashboardsAndAlertsNameOnlyMetricsThatExist() throws IOException {
    Set<String> exported = new TreeSet<>();
    prometheus
        .query("group by (__name__) (last_over_time({__name__=~'queuescope_.+'}[10m]))")
        .forEach(series -> exported.add(series.labels().get("__name__")));
    // The native form of the histogram, and a bound that a path with a known load does not have.
    exported.addAll(List.of("queuescope_rtt_seconds", "queuescope_bottleneck_load_at_least_ratio"));

    String used = Files.readString(Project.root().resolve("grafana/alerts.yaml"));
    Stream<String> queries =
        Dashboard.all().stream()
            .flatMap(dashboard -> dashboard.panels().stream())
            .flatMap(panel -> panel.queries().stream());
    Pattern name = Pattern.compile("queuescope_\\w+");
    assertThat(
            Stream.concat(Stream.of(used), queries)
                .flatMap(text -> name.matcher(text).results().map(MatchResult::group))
                .distinct())
        .isNotEmpty()
        .isSubsetOf(exported);
  }

  @Test
  @Order(5)
  void thePageRanksTheCongestedPathsFirstAndShowsTheirModels() {
    Browser browser = new Browser(link.near());
    browser.open("http://" + AGENT + "/#path=congested");
    browser.awaitText("#state", "overloaded");
    browser.awaitText("#models th", "Throughput");

    Await.value(
        "the congested paths first",
        () -> browser.texts("#list tbody a"),
        ranking -> ranking.subList(0, 2).containsAll(List.of("congested", "hinted")));
    assertThat(browser.texts("#list .down a")).containsExactly("dead");
    Await.value(
        "five estimates",
        () -> browser.texts("#headline .estimated-figure"),
        found -> found.size() == 5);
    Await.until("data in every chart", () -> browser.texts(".plot.no-data").isEmpty());
    browser.screenshot("congested.png");
    assertThat(browser.errors()).isEmpty();
  }

  /** Under processor sharing a flow gets the capacity that the traffic leaves free. */
  @Test
  @Order(6)
  void aBoundModelFollowsAChangeOfCapacity() {
    String throughput =
        "8 * queuescope_model_throughput_bytes_per_second{model='transfer', class='web'}";
    for (long capacityBps : new long[] {CAPACITY_BPS, CAPACITY_BPS * 2 / 3}) {
      link.setCapacity(capacityBps);
      double closedForm = (double) capacityBps - PLANNED_BPS;
      prometheus.await(throughput, bps -> Math.abs(bps / closedForm - 1) < 0.05);
    }
  }

  /** The first value there is: a figure that is missing for a moment is waited for. */
  private static double read(String promql) {
    return prometheus.await(promql, value -> true);
  }

  private static boolean hasData(String query, String path) {
    return run(query, path).stream().anyMatch(series -> Double.isFinite(series.value()));
  }

  private static List<Prometheus.Sample> run(String query, String path) {
    Map<String, String> variables =
        Map.of("agent", AGENT, "path", path, "__rate_interval", "20s", "__range", "5m");
    return prometheus.query(Dashboard.expand(query, variables));
  }
}
