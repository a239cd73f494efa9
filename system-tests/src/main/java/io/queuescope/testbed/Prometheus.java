package io.queuescope.testbed;

import com.fasterxml.jackson.databind.JsonNode;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.TreeMap;
import java.util.function.DoublePredicate;
import java.util.stream.Collectors;

/** A real server that answers PromQL on a namespace's loopback. */
public final class Prometheus {
  private static final String ADDRESS = "127.0.0.1:9090";

  private final Host host;
  private final String url;

  /** One series of an instant query. */
  public record Sample(Map<String, String> labels, double value) {}

  /** A client of a server that already runs, such as VictoriaMetrics. */
  public Prometheus(Host host, String url) {
    this.host = host;
    this.url = url;
  }

  /** Starts Prometheus, scraping each {@code host:port} every second as job {@code queuescope}. */
  public static Prometheus scraping(Host host, String... targets) {
    return start(host, scrapeConfig(targets));
  }

  /** The configuration of {@link #scraping}; further top-level keys can be appended. */
  public static String scrapeConfig(String... targets) {
    return """
        global: {scrape_interval: 1s, scrape_timeout: 1s, evaluation_interval: 1s}
        scrape_configs:
          - job_name: queuescope
            static_configs: [{targets: [%s]}]
        """
        .formatted(
            Arrays.stream(targets).map(t -> "'" + t + "'").collect(Collectors.joining(", ")));
  }

  /** Starts Prometheus with a whole configuration and further flags, and waits until it answers. */
  public static Prometheus start(Host host, String config, String... flags) {
    if (host.namespace().isEmpty()) {
      throw new IllegalArgumentException("Prometheus needs a namespace, where its port is free");
    }
    Path file = host.lab().file("prometheus-" + host.name() + "/prometheus.yml", config);
    Prometheus server = new Prometheus(host, "http://" + ADDRESS);
    host.start(
            "prometheus",
            "--config.file=" + file,
            "--storage.tsdb.path=" + file.resolveSibling("data"),
            "--web.listen-address=" + ADDRESS,
            List.of(flags))
        .await("a ready Prometheus", () -> host.get(server.url + "/-/ready").ok());
    return server;
  }

  /** The series of an instant query. A query that the server refuses is a failure. */
  public List<Sample> query(String promql) {
    JsonNode data =
        host.get(url + "/api/v1/query", "--data-urlencode", "query=" + promql).json().path("data");
    if (data.path("resultType").asText().equals("scalar")) {
      return List.of(new Sample(Map.of(), number(data.path("result"))));
    }
    List<Sample> samples = new ArrayList<>();
    for (JsonNode series : data.path("result")) {
      Map<String, String> labels = new TreeMap<>();
      series
          .path("metric")
          .properties()
          .forEach(l -> labels.put(l.getKey(), l.getValue().asText()));
      samples.add(new Sample(labels, number(series.path("value"))));
    }
    return samples;
  }

  /** The series of a range query that ends now, as the server gives them to Grafana. */
  public JsonNode range(String promql, Duration span, Duration step) {
    long nowSeconds = System.currentTimeMillis() / 1000;
    String times =
        "start=%d&end=%d&step=%d"
            .formatted(nowSeconds - span.toSeconds(), nowSeconds, step.toSeconds());
    return host.get(url + "/api/v1/query_range?" + times, "--data-urlencode", "query=" + promql)
        .json()
        .at("/data/result");
  }

  /** The value of a query that gives one series; empty if it gives none. */
  public OptionalDouble value(String promql) {
    List<Sample> samples = query(promql);
    if (samples.size() > 1) {
      throw new AssertionError(promql + " gives several series: " + samples);
    }
    return samples.stream().mapToDouble(Sample::value).findFirst();
  }

  /** Waits until a query gives one series with an accepted value, and returns that. */
  public double await(String promql, DoublePredicate accept) {
    return Await.value(promql, () -> value(promql), v -> v.stream().anyMatch(accept)).orElseThrow();
  }

  private static double number(JsonNode timeAndValue) {
    return Double.parseDouble(timeAndValue.path(1).asText().replace("Inf", "Infinity"));
  }
}
