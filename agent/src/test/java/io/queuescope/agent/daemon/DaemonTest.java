package io.queuescope.agent.daemon;

import static io.netty.util.NetUtil.createInetAddressFromIpAddressString;
import static io.queuescope.agent.daemon.Rig.at;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.queuescope.agent.daemon.Rig.Scrape;
import io.queuescope.collector.Hints;
import io.queuescope.collector.PathCollector;
import io.queuescope.probe.live.HostPort;
import io.queuescope.probe.live.Reflector;
import io.queuescope.probe.record.Recording;
import java.io.IOException;
import java.net.DatagramSocket;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.regex.Pattern;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class DaemonTest {
  private static final String RELOADED = "config_last_reload_successful";

  @TempDir Path folder;
  private Rig rig;
  private Reflector reflector;

  @BeforeEach
  void start() throws IOException {
    rig = new Rig(folder);
    reflector = rig.reflector();
  }

  @AfterEach
  void stop() {
    rig.close();
  }

  @Test
  void probesFollowANameToItsNewAddress() throws Exception {
    rig.names.put("far", List.of(reflector.address()));
    rig.configure("targets: [far]");
    Scrape before = rig.awaitReplies("far", 20);
    Reflector moved = rig.reflector();
    rig.names.put("far", List.of(moved.address()));
    Scrape after =
        rig.await(
            scrape ->
                moved.counts().reflected() > 0
                    && scrape.of("path_info", HostPort.format(moved.address())) == 1);
    assertThat(after.path("probes_received_total", "far"))
        .isGreaterThanOrEqualTo(before.path("probes_received_total", "far"));
  }

  @Test
  void aNameThatDoesNotResolveShowsStopsNoOtherAndStartsOnceItDoes() throws Exception {
    rig.configure("targets: [missing, " + target("good") + "]");
    Scrape failing =
        rig.await(
            scrape ->
                scrape.path("target_resolve_failures_total", "missing") > 1
                    && scrape.path("path_up", "good") == 1);
    assertThat(failing.path("target_resolved", "missing")).isZero();
    assertThat(failing.path("path_up", "missing")).isZero();
    assertThat(rig.get("api/v1/paths?name=missing")).contains("no such host");
    assertThat(rig.log).filteredOn(line -> line.startsWith("target missing: ")).hasSize(1);
    rig.names.put("missing", List.of(reflector.address()));
    assertThat(rig.awaitReplies("missing", 1).path("target_ip_version", "missing")).isEqualTo(4);
  }

  @Test
  void eachAddressOfANameCanBeAPath() throws Exception {
    Reflector other = rig.reflector();
    rig.names.put("mesh", List.of(reflector.address(), other.address()));
    rig.configure("targets: [{address: mesh, all_addresses: true}]");
    rig.await(scrape -> scrape.of("path_up") == 2);
    rig.names.put("mesh", List.of(other.address()));
    Scrape one = rig.await(scrape -> scrape.of("targets") == 1);
    assertThat(one.path("path_up", "mesh/" + HostPort.format(other.address()))).isEqualTo(1);
  }

  @Test
  void removedTargetsLoseTheirSeriesDownToTheLast() throws Exception {
    rig.configure("targets: [" + target("a") + ", " + target("b") + ", " + target("c") + "]");
    rig.await(scrape -> scrape.of("path_up") == 3);
    rig.configure("targets: [" + target("b") + "]");
    assertThat(rig.get("metrics"))
        .contains("path=\"b\"")
        .doesNotContain("path=\"a\"", "path=\"c\"");
    rig.configure("targets: []");
    assertThat(rig.get("metrics")).doesNotContain("path=\"");
  }

  @Test
  void aReloadKeepsUntouchedPathsAndABrokenOneChangesNothing() throws Exception {
    rig.configure("targets: [" + target("old") + "]");
    Scrape before = rig.await(scrape -> scrape.path("window_probes", "old") > 10);
    rig.configure(
        "targets: ["
            + target("old")
            + ", {address: "
            + at(reflector)
            + ", name: new, labels: {site: x}}]");
    Scrape after = rig.scrape();
    for (String metric : List.of("probes_received_total", "window_probes")) {
      assertThat(after.path(metric, "old")).isGreaterThanOrEqualTo(before.path(metric, "old"));
    }
    assertThat(after.of("path_up", "site=\"x\"")).isNotNaN();
    rig.configure("targets: [");
    assertThat(rig.awaitReplies("new", 5).of(RELOADED)).isZero();
    assertThat(rig.log).filteredOn(line -> line.contains("refused")).hasSize(1);
  }

  @Test
  void onlyAReloadThatMayMeetOtherQueuesIsAChangeOfRoute() throws Exception {
    String targets = "}\ntargets: [" + target("a") + "]";
    rig.configure("defaults: {timeout: 60s" + targets);
    rig.awaitReplies("a", 20);
    rig.configure("defaults: {timeout: 50s, ttl: 64, probe_size: 100B" + targets);
    awaitReport("\"probe\":\"100 B\"");
    rig.awaitReplies("a", 20);
    rig.configure("defaults: {timeout: 50s, dscp: EF" + targets);
    awaitReport("\"dscp\":\"46\"");

    assertThat(awaitReport("\"route_changes\":[1-9]")).contains("\"route_changes\":1,");
  }

  private String awaitReport(String pattern) throws Exception {
    for (int tries = 0; tries < 2000; tries++) {
      rig.awaitReplies("a", 5);
      String report = rig.get("api/v1/paths");
      if (Pattern.compile(pattern).matcher(report).find()) {
        return report;
      }
    }
    throw new AssertionError("no report has " + pattern);
  }

  @Test
  void anOutageAndARefusedReloadAreEventsWithALogLineEach() throws Exception {
    String targets = "defaults: {timeout: 200ms}\ntargets: [" + target("a") + "]\n";
    rig.configure("state_dir: one\n" + targets);
    rig.awaitReplies("a", 20);
    reflector.close();
    rig.await(scrape -> rig.log.stream().anyMatch(line -> line.startsWith("path a: now down")));
    rig.configure("state_dir: another\n" + targets);

    assertThat(rig.get("api/v1/events?name=a")).containsOnlyOnce("\"state\":\"down\"");
    assertThat(rig.get("api/v1/events")).containsOnlyOnce("'state_dir' needs a restart");
    assertThat(rig.log).filteredOn(line -> line.contains("reload refused")).hasSize(1);
    assertThat(rig.scrape().of("history_healthy")).isEqualTo(1);
  }

  @Test
  void otherSettingsKeepTheCountersAndInventNoLoss() throws Exception {
    rig.configure("defaults: {timeout: 60s}\ntargets: [" + target("a") + "]");
    double before = rig.awaitReplies("a", 20).path("probes_received_total", "a");
    rig.configure(
        "defaults: {timeout: 60s, dscp: 46, rate: 200, labels: {site: x}}\ntargets: ["
            + target("a")
            + "]");
    assertThat(rig.scrape().of("probes_received_total", "site=\"x\""))
        .isGreaterThanOrEqualTo(before);
    assertThat(rig.awaitReplies("a", 100).path("probes_lost_total", "a")).isZero();
  }

  @Test
  void noticesFilesOfTargetsThatComeBreakAndChange() throws Exception {
    rig.configure("file_sd: ['*.json']");
    rig.write("a.json", "[{targets: [" + at(reflector) + "]}]");
    rig.await(scrape -> scrape.of("path_up") == 1);
    rig.write("a.json", "[{");
    assertThat(rig.await(scrape -> scrape.of(RELOADED) == 0).of("targets")).isEqualTo(1);
    rig.write("a.json", "[]");
    rig.await(scrape -> scrape.of(RELOADED) == 1 && scrape.of("targets") == 0);
  }

  @Test
  void aPortThatIsTakenRefusesTheWholeReload() throws Exception {
    rig.configure("reflector: 127.0.0.1:0");
    try (DatagramSocket taken =
        new DatagramSocket(
            new InetSocketAddress(createInetAddressFromIpAddressString("127.0.0.1"), 0))) {
      rig.configure(
          "reflector: 127.0.0.1:" + taken.getLocalPort() + "\ntargets: [" + target("a") + "]");
    }
    Scrape scrape = rig.scrape();
    assertThat(List.of(scrape.of(RELOADED), scrape.of("targets"), scrape.of("reflector_sessions")))
        .containsOnly(0.0);
  }

  @Test
  void theCapSlowsAllTargetsAlikeUntilItIsLifted() throws Exception {
    // 100 frames a second of 83 + 42 bytes are 100 kbit/s for each.
    String targets =
        "defaults: {train_rate: 0, probe_size: 83B, back_off: false}\ntargets: ["
            + target("a")
            + ", "
            + target("b")
            + "]";
    rig.configure("max_bandwidth: 50kbit/s\n" + targets);
    assertThat(rig.scrape().of("probe_rate_ratio")).isEqualTo(0.25);
    assertThat(rig.scrape().path("target_probe_bytes_per_second", "a"))
        .isCloseTo(25e3 / 8, withinPercentage(0.01));
    rig.configure(targets);
    assertThat(rig.scrape().of("target_probe_bytes_per_second"))
        .isCloseTo(200e3 / 8, withinPercentage(0.01));
  }

  @Test
  void probingBacksOffOnASlowPath() throws Exception {
    rig.configure("defaults: {capacity: 1Mbit/s}\ntargets: [" + target("a") + "]");
    rig.await(
        scrape -> scrape.path("target_probe_bytes_per_second", "a") <= 1.001 * 0.05 * 1e6 / 8);
  }

  @Test
  void survivesAnOutageAndARestartedReflector() throws Exception {
    rig.configure("defaults: {timeout: 200ms}\ntargets: [" + target("a") + "]");
    rig.awaitReplies("a", 20);
    reflector.close();
    Scrape down = rig.await(scrape -> scrape.path("path_up", "a") == 0);
    assertThat(down.path("bottleneck_load_ratio", "a")).isNaN();
    rig.reflector(reflector.address());
    Scrape back =
        rig.await(
            scrape ->
                scrape.path("outages_total", "a") > 0 && scrape.path("window_probes", "a") > 0);
    assertThat(back.path("bottleneck_buffer_seconds", "a")).isNaN();
    down.samples()
        .forEach(
            (series, value) -> {
              if (series.contains("_total")) {
                assertThat(back.samples().get(series)).as(series).isGreaterThanOrEqualTo(value);
              }
            });
  }

  @Test
  void probesInFlightOnALongPathAreNeverScrapedAsLost() throws Exception {
    try (DelayingRelay relay = new DelayingRelay(reflector.address(), Duration.ofMillis(500))) {
      rig.configure(
          "targets: [{name: a, timeout: 60s, train_rate: 0, address: '"
              + HostPort.format(relay.address())
              + "'}]");
      rig.await(
          scrape -> {
            assertThat(scrape.of("probes_lost_total")).isZero();
            assertThat(scrape.of("probes_sent_total"))
                .isEqualTo(scrape.of("probes_received_total") + scrape.of("probes_in_flight"));
            return scrape.of("probes_received_total") > 50 && scrape.of("probes_in_flight") > 10;
          });
    }
  }

  @Test
  void modelsComeAndGoWithReloads() throws Exception {
    rig.write(
        "q.yaml",
        "{model: queue, capacity: '${bottleneck.capacity_bps}', packet_size: 1250B, cross_rate: 500/s, buffer: 10}");
    String targets = "defaults: {capacity: 10Mbit/s}\ntargets: [" + target("a") + "]\n";
    rig.configure(targets + "models: [{name: m, scenario: q.yaml, path: a}]");
    assertThat(rig.await(scrape -> scrape.of("model_up") == 1).path("model_load_ratio", "a"))
        .isEqualTo(0.5);
    assertThat(rig.get("api/v1/models")).contains("\"name\":\"m\"");
    rig.configure(targets);
    assertThat(rig.get("metrics")).doesNotContain("queuescope_model_");
  }

  @Test
  void aPathThatStartsAfreshMovesItsRecordingAside() throws Exception {
    String targets = "targets: [{name: a, record: a.qsr, address: " + at(reflector) + "}]";
    rig.configure(targets);
    double received = rig.awaitReplies("a", 20).path("probes_received_total", "a");
    rig.configure("defaults: {window: 30s}\n" + targets);
    rig.close();
    try (Recording first = Recording.open(folder.resolve("a.qsr.1"));
        Recording second = Recording.open(folder.resolve("a.qsr"))) {
      PathCollector replayed = PathCollector.wholeRun("a", Hints.NONE, Runnable::run);
      assertThat(first.replay(replayed)).isEmpty();
      assertThat(replayed.counts().received()).isGreaterThanOrEqualTo((long) received);
      assertThat(second.header().window()).hasSeconds(30);
    }
  }

  private String target(String name) {
    return "{name: " + name + ", address: " + at(reflector) + "}";
  }
}
