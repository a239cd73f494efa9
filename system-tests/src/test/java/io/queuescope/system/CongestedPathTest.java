package io.queuescope.system;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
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

  /** Whether these have samples depends on the link, so their queries need only be accepted. */
  private static final Pattern MAY_BE_UNKNOWN = Pattern.compile("_at_least_|reverse_bottleneck_");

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
      if (!panel.queries().stream().allMatch(MAY_BE_UNKNOWN.asPredicate())) {
        Await.until(place, () -> panel.queries().stream().anyMatch(q -> hasData(q, "congested")));
      }
      for (String query : panel.queries()) {
        if (MAY_BE_UNKNOWN.matcher(query).find()) {
          run(query, "congested");
        } else {
          Await.until(
              place + ": " + query, () -> hasData(query, "congested") || hasData(query, "idle"));
        }
      }
    }
  }

  /**
   * Grafana subtracts each row of a heat map from the next by position, not by time. This path has
   * gone from idle to congested, so its finer buckets began at different times.
   */
  @Test
  @Order(4)
  void theHeatMapsRowsLineUpAcrossAFirstCongestion() throws IOException {
    String query = Dashboard.firstQueryOf("Round-trip delay");
    Duration span = Duration.ofMinutes(15);
    Duration step = Duration.ofSeconds(1);
    JsonNode rows = prometheus.range(expand(query, "congested"), span, step);
    JsonNode all =
        prometheus.range(expand(query.replaceFirst(", le=~\".*?\"", ""), "congested"), span, step);

    assertThat(all.findValues("values").stream().map(JsonNode::size).distinct())
        .hasSizeGreaterThan(1);
    assertThat(rows.findValues("values").stream().map(JsonNode::size).distinct()).hasSize(1);
    assertThat(rows.findValuesAsText("le"))
        .containsExactlyInAnyOrderElementsOf(
            run("queuescope_rtt_seconds_bucket{path='$path'}", "dead").stream()
                .map(series -> series.labels().get("le"))
                .toList());
  }

  @Test
  @Order(4)
  void theWorstPathsAreRankedByState() throws IOException {
    String query = Dashboard.firstQueryOf("Worst paths");
    Await.value(
        "dead first and idle last",
        () ->
            run("sort_desc(" + query + ")", "").stream().map(s -> s.labels().get("path")).toList(),
        paths -> paths.size() == 4 && paths.get(0).equals("dead") && paths.get(3).equals("idle"));
  }

  /** A misspelt name after {@code or} or {@code unless}, or in a count, would still give data. */
  @Test
  @Order(4)
  void dashboardsAndAlertsNameOnlyMetricsThatExist() throws IOException {
    Set<String> exported = new TreeSet<>();
    prometheus
        .query("group by (__name__) (last_over_time({__name__=~'queuescope_.+'}[10m]))")
        .forEach(series -> exported.add(series.labels().get("__name__")));
    // Each figure's lower bound and its twin on the way back, and the histogram's native form.
    for (String name : List.copyOf(exported)) {
      if (name.startsWith("queuescope_bottleneck_")) {
        for (String form : List.of(name, name.replace("_low_", "_at_least_"))) {
          exported.addAll(List.of(form, form.replace("_bottleneck_", "_reverse_bottleneck_")));
        }
      }
    }
    exported.add("queuescope_rtt_seconds");

    String used = Files.readString(Project.root().resolve("grafana/alerts.yaml"));
    Stream<String> queries =
        Dashboard.all().stream()
            .flatMap(dashboard -> dashboard.panels().stream())
            .flatMap(panel -> panel.queries().stream());
    Pattern metric = Pattern.compile("queuescope_\\w+");
    assertThat(
            Stream.concat(Stream.of(used), queries)
                .flatMap(text -> metric.matcher(text).results().map(MatchResult::group))
                .distinct())
        .isNotEmpty()
        .isSubsetOf(exported);
  }

  @Test
  @Order(5)
  void thePageRanksTheWorstPathsFirstAndShowsTheirModels() {
    Browser browser = new Browser(link.near());
    browser.open("http://" + AGENT + "/#path=congested");
    browser.awaitText("#state", "congested");
    browser.awaitText("#models th", "Throughput");

    Await.value(
        "the worst paths first",
        () -> browser.texts("#list tbody a"),
        List.of("dead", "congested", "hinted", "idle")::equals);
    Await.value(
        "every figure of the way out",
        () -> browser.texts(".direction.forward dt"),
        found -> found.size() == 7);
    assertThat(browser.texts(".direction.reverse dt")).contains("Queueing", "Jitter", "Loss");
    // Only the bandwidth of the way back, which is a bare veth, may be unknown.
    assertThat(browser.texts(".plot:not(.no-data)")).hasSizeGreaterThanOrEqualTo(7);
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
    return prometheus.query(expand(query, path));
  }

  private static String expand(String query, String path) {
    Map<String, String> variables =
        Map.of("agent", AGENT, "path", path, "__rate_interval", "20s", "__range", "5m");
    return Dashboard.expand(query, variables);
  }
}
