package io.queuescope.system;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.queuescope.testbed.Await;
import io.queuescope.testbed.Child;
import io.queuescope.testbed.Host;
import io.queuescope.testbed.Lab;
import io.queuescope.testbed.Project;
import io.queuescope.testbed.Prometheus;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Pattern;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** The agent as a process: signals, the system's resolver and sockets, TLS, and real scrapers. */
class AgentTest {
  private static final String METRICS = "http://127.0.0.1:9862/metrics";
  private static final String REFLECTOR = "reflector: 0.0.0.0:862\n";

  private final Lab lab = new Lab();
  private final Host host = lab.host("agent");

  @AfterEach
  void close() {
    lab.close();
  }

  @Test
  void followsNamesAndSignalsOnAHostWithoutIpv6() {
    host.run("sysctl", "-qw", "net.ipv6.conf.all.disable_ipv6=1");
    Path hosts = lab.file("hosts", "127.0.0.2 moving\n::1 both\n127.0.0.4 both\n");
    Path config =
        lab.file(
            "agent.yaml",
            REFLECTOR
                + "defaults: {dns_refresh: 1s, rate: 20/s}\ntargets: [moving, both, missing]");
    Child agent =
        host.start(
                "env",
                "QUEUESCOPE_JAVA_OPTS=-Djdk.net.hosts.file=" + hosts,
                Project.launcher(),
                "agent",
                "--config",
                config)
            .awaitOutput("started");
    awaitMetrics(
        up("moving"),
        up("both"),
        "ip_version{path=\"both\"} 4",
        "target_resolved{path=\"missing\"} 0");

    lab.file("hosts", "127.0.0.3 moving\n127.0.0.4 both\n127.0.0.5 missing\n");
    awaitMetrics("address=\"127.0.0.3:862\",path=\"moving\"", up("missing"));
    assertThat(host.run("ss", "-Hun")).contains("127.0.0.3", "127.0.0.5");

    agent.signal("HUP");
    agent.awaitOutput("reloaded: 3 targets");
    lab.file("agent.yaml", REFLECTOR + "targets: []");
    agent.awaitOutput("reloaded: 0 targets");
    assertThat(host.run("ss", "-Hun", "dport = :862")).isBlank();
    assertThat(agent.terminate()).isZero();
  }

  @Test
  void servesByTlsBehindAPasswordAndShowsNoSecret() {
    String key = "5ec2e75ec2e75ec2e75ec2e75ec2e700";
    lab.file("stamp.key", key);
    lab.file("password", "hunter2\r\n");
    host.runLine(
        "openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 2 -subj /CN=agent"
            + " -addext subjectAltName=IP:127.0.0.1 -keyout tls.key -out tls.pem");
    Path config =
        lab.file(
            "agent.yaml",
            """
        http: {cert_file: tls.pem, key_file: tls.key, user: ops, password_file: password}
        reflector: {listen: 127.0.0.1, key_file: stamp.key}
        defaults: {rate: 20/s}
        targets: [{name: signed, address: 127.0.0.1, key_file: stamp.key}, {name: unsigned, address: 127.0.0.1}]
        """);
    Child agent =
        host.queuescope("agent", "--config", config).awaitOutput("https://127.0.0.1:9862/");
    String site = "https://127.0.0.1:9862/";
    List<String> trusting = List.of("--cacert", "tls.pem");
    String metrics =
        Await.value(
            "a signed reply",
            () -> host.get(site + "metrics", trusting, "-u", "ops:hunter2").body(),
            text -> text.contains(up("signed")));
    String paths = host.get(site + "api/v1/paths", trusting, "-u", "ops:hunter2").body();
    assertThat(metrics + paths + agent.stderr())
        .contains("path_up{path=\"unsigned\"} 0")
        .doesNotContain(key, "hunter2");
    assertThat(host.get(site + "metrics", trusting).status()).isEqualTo(401);
    assertThat(host.get(METRICS, "-u", "ops:hunter2").ok()).isFalse();

    host.runLine("openssl genpkey -algorithm ec -pkeyopt ec_paramgen_curve:P-256 -out other.key");
    Child check =
        host.queuescope(
            "agent",
            "--check",
            "--config",
            lab.file("other.yaml", "http: {cert_file: tls.pem, key_file: other.key}"));
    assertThat(check.exitCode()).isEqualTo(2);
    assertThat(check.stderr()).contains("does not belong");

    lab.file("password", "another");
    Await.until("the new password", () -> host.get(site, trusting, "-u", "ops:another").ok());
    assertThat(host.get(site, trusting, "-u", "ops:hunter2").status()).isEqualTo(401);
  }

  @Test
  void itsMetricsAreCleanDocumentedAndReadAsNativeHistograms() throws IOException {
    host.agent(
        lab.file(
            "agent.yaml",
            REFLECTOR
                + """
        max_bandwidth: 1Mbit/s
        targets: [{name: near, address: 127.0.0.1, capacity: 1Gbit/s, record: near.qsr, labels: {site: 'a"b'}}, 127.0.0.1:9]
        """),
        9862);
    Prometheus prometheus =
        Prometheus.start(
            host, Prometheus.scrapeConfig("127.0.0.1:9862"), "--enable-feature=native-histograms");
    prometheus.await("queuescope_delay_samples", samples -> samples > 500);
    String near = "queuescope_rtt_seconds{path='near'}";
    assertThat(
            prometheus.await(
                "histogram_quantile(0.5, " + near + ") / on (path) queuescope_rtt_p50_seconds",
                ratio -> Math.abs(ratio - 1) < 0.1))
        .isPositive();
    assertThat(
            prometheus
                .value("histogram_count(" + near + ") / on (path) queuescope_probes_received_total")
                .orElseThrow())
        .isCloseTo(1, withinPercentage(20));

    String metrics = host.get(METRICS).body();
    host.run("sh", "-c", "promtool check metrics < \"$0\"", lab.file("metrics.txt", metrics));
    String manual = Files.readString(Project.root().resolve("docs/metrics.md"));
    assertThat(
            Pattern.compile("# TYPE queuescope_(?:run_|reverse_)?+(?!bottleneck)(\\w+)")
                .matcher(metrics)
                .results())
        .hasSizeGreaterThan(50)
        .allSatisfy(type -> assertThat(manual).contains("`" + type.group(1) + "`"));
  }

  private static String up(String path) {
    return "queuescope_path_up{path=\"" + path + "\"} 1";
  }

  private void awaitMetrics(String... texts) {
    Await.value(
        List.of(texts).toString(),
        () -> host.get(METRICS).body(),
        metrics -> List.of(texts).stream().allMatch(metrics::contains));
  }
}
