package io.queuescope.collector.metrics;

import io.queuescope.collector.Estimate;
import io.queuescope.collector.Fate;
import io.queuescope.collector.Hints;
import io.queuescope.collector.PathCollector;
import io.queuescope.collector.PathEvent;
import io.queuescope.collector.PathReport;
import io.queuescope.collector.ProbeOutcome;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** A path that tests feed by hand, with a report of fixed figures. */
final class FedPath {
  private final PathCollector collector;
  private long nowNs = 1_800_000_000_000_000_000L;

  FedPath(String name) {
    collector = PathCollector.wholeRun(name, Hints.NONE, Runnable::run);
  }

  FedPath answered(double rttSeconds) {
    long rttNs = Math.round(rttSeconds * 1e9);
    ProbeOutcome probe = sent(Fate.RECEIVED);
    collector.onOutcome(
        probe.arrivedAt(nowNs + rttNs / 2).repliedAt(nowNs + rttNs / 2, nowNs + rttNs));
    return this;
  }

  FedPath lost(Fate fate, int probes) {
    for (int i = 0; i < probes; i++) {
      collector.onOutcome(sent(fate));
    }
    return this;
  }

  PathSnapshot snapshot(Map<String, String> labels) {
    PathReport real = collector.report();
    Estimate none = Estimate.unknown("too few probes");
    PathReport.Bottleneck bottleneck =
        new PathReport.Bottleneck(
            Estimate.estimated(8e6, 7.2e6, 8.8e6),
            none,
            none,
            Estimate.given(0.5),
            none,
            Estimate.lowerBound(0.02, "no overflow"),
            none,
            none,
            none,
            none,
            none,
            none);
    Map<String, PathReport.Scheme> schemes =
        Map.of(
            "II", new PathReport.Scheme(700.0, 800.0, 50.0, null, null),
            "XI", new PathReport.Scheme(null, null, null, null, "the queue never emptied"));
    PathReport report =
        new PathReport(
            real.name(),
            "",
            true,
            real.source(),
            real.window(),
            real.probes(),
            real.delay(),
            real.clock(),
            real.moments(),
            real.runMoments(),
            bottleneck,
            schemes,
            real.fit(),
            List.of());
    return PathSnapshot.of(collector, report, labels);
  }

  /** Each series of a text scrape, without the common prefix, and its value. */
  static Map<String, Double> scrape(Metrics metrics) throws IOException {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    metrics.scrape(Metrics.Format.TEXT, out);
    Map<String, Double> samples = new LinkedHashMap<>();
    for (String line : out.toString(StandardCharsets.UTF_8).lines().toList()) {
      if (!line.startsWith("#")) {
        int space = line.lastIndexOf(' ');
        samples.put(
            line.substring(Family.PREFIX.length(), space),
            Double.valueOf(line.substring(space + 1)));
      }
    }
    return samples;
  }

  private ProbeOutcome sent(Fate fate) {
    nowNs += 10_000_000;
    collector.onEvent(PathEvent.SENT, nowNs);
    return new ProbeOutcome().reset(nowNs, 86, fate).atTrainPosition(0);
  }
}
