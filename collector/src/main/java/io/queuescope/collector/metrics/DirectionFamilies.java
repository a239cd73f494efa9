package io.queuescope.collector.metrics;

import io.prometheus.metrics.model.snapshots.Labels;
import io.queuescope.collector.Finding;
import io.queuescope.collector.PathReport;
import io.queuescope.collector.PathReport.Direction;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * The diagnosis: a path's state and findings, and the figures of each direction. The way out, or
 * else the round trip, has the plain names, and the way back those with {@code reverse_}.
 */
final class DirectionFamilies {
  private static final String REVERSE = "reverse_";
  private static final String BACK = " on the way back";

  private DirectionFamilies() {}

  static List<Family> all() {
    List<Family> all = new ArrayList<>();
    all.add(
        Family.gauge(
            "path_state",
            "1 for the state that the path is in.",
            (path, out) -> out.add(Labels.of("state", path.latest().state().toString()), 1)));
    all.add(
        Family.gauge(
            "path_finding",
            "1 for each kind of finding that the path has.",
            (path, out) ->
                path.report().findings().stream()
                    .map(Finding::code)
                    .distinct()
                    .forEach(code -> out.add(Labels.of("code", code), 1))));
    all.addAll(new BottleneckFamilies("", "", PathReport::bottleneck).all());
    all.add(
        figure(
            "queueing_p50_seconds",
            "Median delay above its floor in the window.",
            report -> report.delay().queueingP50Seconds()));
    all.add(
        figure(
            "queueing_p99_seconds",
            "99th percentile of the delay above its floor in the window.",
            report -> report.delay().queueingP99Seconds()));
    all.addAll(
        direction(
            "", "", report -> report.forward() != null ? report.forward() : report.roundTrip()));
    all.addAll(
        new BottleneckFamilies(REVERSE, BACK, part(PathReport::reverse, Direction::bottleneck))
            .all());
    all.add(
        figure(
            REVERSE + "queueing_p50_seconds",
            "Median delay above its floor" + BACK + ".",
            part(PathReport::reverse, Direction::queueingP50Seconds)));
    all.add(
        figure(
            REVERSE + "queueing_p99_seconds",
            "99th percentile of the delay above its floor" + BACK + ".",
            part(PathReport::reverse, Direction::queueingP99Seconds)));
    all.addAll(direction(REVERSE, BACK, PathReport::reverse));
    return all;
  }

  private static List<Family> direction(
      String prefix, String where, Function<PathReport, @Nullable Direction> direction) {
    return List.of(
        figure(
            prefix + "loss_ratio",
            "Share of the window's samples that were lost" + where + ".",
            part(direction, Direction::loss)),
        figure(
            prefix + "jitter_seconds",
            "Mean change in delay from one sample to the next" + where + ".",
            part(direction, Direction::jitterSeconds)),
        Family.gauge(
            prefix + "link_discipline",
            "1 for the kind of link that the bottleneck" + where + " is.",
            (path, out) -> {
              Direction found = path.current() ? direction.apply(path.report()) : null;
              if (found != null) {
                out.add(Labels.of("discipline", found.discipline().toString()), 1);
              }
            }));
  }

  private static <T> Function<PathReport, @Nullable T> part(
      Function<PathReport, @Nullable Direction> direction, Function<Direction, @Nullable T> read) {
    return report -> {
      Direction found = direction.apply(report);
      return found == null ? null : read.apply(found);
    };
  }

  private static Family figure(
      String name, String help, Function<PathReport, @Nullable Double> read) {
    return Family.gauge(
        name, help, (path, out) -> out.add(path.current() ? read.apply(path.report()) : null));
  }
}
