package io.queuescope.collector.metrics;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.prometheus.metrics.expositionformats.PrometheusTextFormatWriter;
import io.prometheus.metrics.model.snapshots.MetricSnapshots;
import io.queuescope.collector.Fate;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class PlainTextTest {
  @Test
  void writesWhatPrometheussOwnClientWrites() throws IOException {
    List<PathSnapshot> paths = new ArrayList<>();
    for (int i = 0; i < 60; i += 10) {
      paths.add(
          new FedPath("Zürich \"" + i + "\" \\n\n😀")
              .answered(1e-5 * (i + 1))
              .lost(Fate.LOST_FORWARD, 7 * i)
              .snapshot(Map.of("state", "x".repeat(400 * i), "zone", "a\tb")));
    }
    ByteArrayOutputStream ours = new ByteArrayOutputStream();
    ByteArrayOutputStream clients = new ByteArrayOutputStream();
    Metrics.writeText(paths, ours);
    Metrics.forEachFamily(
        paths,
        family -> PrometheusTextFormatWriter.create().write(clients, MetricSnapshots.of(family)));

    assertThat(ours.toString(UTF_8)).contains("_total{", "_bucket{");
    assertThat(families(ours)).isEqualTo(families(clients));
  }

  /** Each family's lines. Their order matters only among a histogram's. */
  private static List<List<String>> families(ByteArrayOutputStream text) {
    return Arrays.stream(text.toString(UTF_8).split("(?m)^# HELP "))
        .map(
            family ->
                (family.contains(" histogram\n") ? family.lines() : family.lines().sorted())
                    .toList())
        .toList();
  }
}
