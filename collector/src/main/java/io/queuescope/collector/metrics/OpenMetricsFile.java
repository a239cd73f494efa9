package io.queuescope.collector.metrics;

import io.prometheus.metrics.model.snapshots.ClassicHistogramBucket;
import io.prometheus.metrics.model.snapshots.CounterSnapshot;
import io.prometheus.metrics.model.snapshots.CounterSnapshot.CounterDataPointSnapshot;
import io.prometheus.metrics.model.snapshots.DataPointSnapshot;
import io.prometheus.metrics.model.snapshots.GaugeSnapshot;
import io.prometheus.metrics.model.snapshots.GaugeSnapshot.GaugeDataPointSnapshot;
import io.prometheus.metrics.model.snapshots.HistogramSnapshot;
import io.prometheus.metrics.model.snapshots.HistogramSnapshot.HistogramDataPointSnapshot;
import io.prometheus.metrics.model.snapshots.InfoSnapshot;
import io.prometheus.metrics.model.snapshots.Labels;
import io.prometheus.metrics.model.snapshots.MetricSnapshot;
import java.io.BufferedWriter;
import java.io.Closeable;
import java.io.IOException;
import java.io.OutputStream;
import java.io.OutputStreamWriter;
import java.io.Writer;
import java.math.BigDecimal;
import java.nio.charset.StandardCharsets;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Collectors;

/**
 * Writes the series of a scrape at past times, for {@code promtool tsdb create-blocks-from
 * openmetrics}. OpenMetrics wants each series in one piece and in order of time, so the samples are
 * sorted through temporary files, and nothing is written before {@link #close}. Times may come in
 * any order; of two samples of a series in one millisecond, the later added stays. For one thread.
 */
public final class OpenMetricsFile implements Closeable {
  private static final int CHARACTERS_IN_MEMORY = 4_000_000;

  private final OutputStream out;
  private final PointSorter points;
  private final Map<String, String> headers = new HashMap<>();
  private String lastFamily = "";

  /** Will write to {@code out}, and close it. */
  public OpenMetricsFile(OutputStream out) {
    this(out, CHARACTERS_IN_MEMORY);
  }

  OpenMetricsFile(OutputStream out, int charactersInMemory) {
    this.out = out;
    points = new PointSorter(charactersInMemory);
  }

  /** Adds the series of {@code paths}, at a time in nanoseconds since 1970. */
  public void add(long timeNs, List<PathSnapshot> paths) throws IOException {
    Metrics.forEachFamily(paths, family -> addFamily(timeNs, family));
  }

  /** Adds the paths, gauges and counters that a scrape of {@code metrics} would give now. */
  public void add(long timeNs, Metrics metrics) throws IOException {
    metrics.forEachFamily(family -> addFamily(timeNs, family));
  }

  @Override
  public void close() throws IOException {
    try (points;
        Writer text = new BufferedWriter(new OutputStreamWriter(out, StandardCharsets.UTF_8))) {
      points.drain(
          point -> {
            if (!point.family().equals(lastFamily)) {
              lastFamily = point.family();
              text.write(Objects.requireNonNull(headers.get(lastFamily)));
            }
            text.write(point.lines());
          });
      text.write("# EOF\n");
    }
  }

  private void addFamily(long timeNs, MetricSnapshot family) throws IOException {
    String name = family.getMetadata().getPrometheusName();
    headers.computeIfAbsent(name, unused -> header(name, family));
    long timeMs = Math.floorDiv(timeNs, 1_000_000);
    String end = " " + BigDecimal.valueOf(timeMs, 3).toPlainString() + "\n";
    for (DataPointSnapshot point : family.getDataPoints()) {
      String labels = labels(point.getLabels());
      points.add(new PointSorter.Point(name, labels, timeMs, lines(name, labels, point, end)));
    }
  }

  private static String header(String name, MetricSnapshot family) {
    String help = family.getMetadata().getHelp();
    String typeLine = "# TYPE " + name + " " + type(family) + "\n";
    return help == null ? typeLine : typeLine + "# HELP " + name + " " + escaped(help) + "\n";
  }

  private static String type(MetricSnapshot family) {
    if (family instanceof GaugeSnapshot) {
      return "gauge";
    } else if (family instanceof CounterSnapshot) {
      return "counter";
    } else if (family instanceof HistogramSnapshot) {
      return "histogram";
    } else if (family instanceof InfoSnapshot) {
      return "info";
    }
    throw new IllegalArgumentException(
        family.getMetadata().getName() + " is not a gauge, counter, histogram or info");
  }

  private static String lines(String name, String labels, DataPointSnapshot point, String end) {
    String braced = labels.isEmpty() ? " " : "{" + labels + "} ";
    if (point instanceof GaugeDataPointSnapshot gauge) {
      return name + braced + number(gauge.getValue()) + end;
    } else if (point instanceof CounterDataPointSnapshot counter) {
      return name + "_total" + braced + number(counter.getValue()) + end;
    } else if (point instanceof HistogramDataPointSnapshot histogram) {
      StringBuilder lines = new StringBuilder();
      String start = name + "_bucket{" + labels + (labels.isEmpty() ? "" : ",") + "le=\"";
      long count = 0;
      for (ClassicHistogramBucket bucket : histogram.getClassicBuckets()) {
        count += bucket.getCount();
        lines.append(start).append(number(bucket.getUpperBound())).append("\"} ");
        lines.append(count).append(end);
      }
      lines.append(name).append("_count").append(braced).append(count).append(end);
      return lines + name + "_sum" + braced + number(histogram.getSum()) + end;
    }
    return name + "_info" + braced + "1" + end;
  }

  private static String labels(Labels labels) {
    return labels.stream()
        .map(label -> label.getName() + "=\"" + escaped(label.getValue()) + "\"")
        .collect(Collectors.joining(","));
  }

  private static String escaped(String text) {
    return text.replace("\\", "\\\\").replace("\"", "\\\"").replace("\n", "\\n");
  }

  /** As a live scrape spells it, since the text of {@code le} is part of a series' identity. */
  private static String number(double value) {
    return Double.isInfinite(value) ? (value > 0 ? "+Inf" : "-Inf") : Double.toString(value);
  }
}
