package io.queuescope.collector.metrics;

import io.prometheus.metrics.model.snapshots.CounterSnapshot;
import io.prometheus.metrics.model.snapshots.CounterSnapshot.CounterDataPointSnapshot;
import io.prometheus.metrics.model.snapshots.GaugeSnapshot;
import io.prometheus.metrics.model.snapshots.GaugeSnapshot.GaugeDataPointSnapshot;
import io.prometheus.metrics.model.snapshots.Labels;
import io.prometheus.metrics.model.snapshots.MetricMetadata;
import io.prometheus.metrics.model.snapshots.MetricSnapshot;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.function.BiFunction;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * One metric name, and how its series follow from the paths.
 *
 * @param name as the Prometheus client wants it: without {@code _total} or {@code _info}
 * @param numbers null unless it is a gauge or a counter
 */
record Family(
    String name,
    Function<List<Family.Labelled>, MetricSnapshot> collect,
    @Nullable Numbers numbers) {
  static final String PREFIX = "queuescope_";

  /** A path with its labels, which are built once for all families. */
  record Labelled(PathSnapshot path, Labels labels) {}

  /** A gauge or a counter as it is defined, for a writer that needs no snapshot. */
  record Numbers(String help, boolean counter, BiConsumer<PathSnapshot, Samples> read) {}

  Family(String name, Function<List<Family.Labelled>, MetricSnapshot> collect) {
    this(name, collect, null);
  }

  /** Takes a path's samples. A value that is null or not finite is unknown, and gives none. */
  interface Samples {
    void add(Labels further, @Nullable Number value);

    default void add(@Nullable Number value) {
      add(Labels.EMPTY, value);
    }
  }

  static Family gauge(String name, String help, BiConsumer<PathSnapshot, Samples> read) {
    MetricMetadata metadata = new MetricMetadata(PREFIX + name, help);
    return new Family(
        PREFIX + name,
        paths ->
            new GaugeSnapshot(
                metadata,
                points(
                    paths,
                    read,
                    (labels, value) -> new GaugeDataPointSnapshot(value, labels, null))),
        new Numbers(help, false, read));
  }

  static Family counter(String name, String help, BiConsumer<PathSnapshot, Samples> read) {
    MetricMetadata metadata = new MetricMetadata(PREFIX + name, help);
    return new Family(
        PREFIX + name,
        paths ->
            new CounterSnapshot(
                metadata,
                points(
                    paths,
                    read,
                    (labels, value) -> new CounterDataPointSnapshot(value, labels, null, 0))),
        new Numbers(help, true, read));
  }

  private static <P> List<P> points(
      List<Labelled> paths,
      BiConsumer<PathSnapshot, Samples> read,
      BiFunction<Labels, Double, P> point) {
    List<P> points = new ArrayList<>();
    for (Labelled each : paths) {
      read.accept(
          each.path(),
          (further, value) -> {
            if (value != null && Double.isFinite(value.doubleValue())) {
              points.add(point.apply(PathLabels.with(each.labels(), further), value.doubleValue()));
            }
          });
    }
    return points;
  }
}
