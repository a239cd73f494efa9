package io.queuescope.agent.http;

import io.queuescope.agent.history.History;
import io.queuescope.agent.history.Range;
import io.queuescope.agent.output.Way;
import io.queuescope.collector.Estimate;
import io.queuescope.collector.PathReport;
import io.queuescope.collector.PathReport.Direction;
import io.queuescope.collector.PathState;
import io.queuescope.collector.metrics.PathSnapshot;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * The answer of {@code /api/v1/fleet}: a line on each path, small enough to ask for every few
 * seconds.
 *
 * @param nowSeconds the agent's clock, against which a browser takes an estimate's age
 * @param recorded the span of a replayed file
 */
record Overview(
    double nowSeconds,
    @Nullable Range recorded,
    @Nullable String historyProblem,
    List<Line> paths) {

  /** Loss is that of both directions together; load and available are the worse direction's. */
  record Line(
      String name,
      PathState state,
      String summary,
      Map<String, String> labels,
      @Nullable Double rttP50Seconds,
      @Nullable Double loss,
      @Nullable Figure load,
      @Nullable Figure availableBps) {}

  record Figure(Estimate.Status status, double value) {}

  static Overview of(Site site) {
    History history = site.history();
    return new Overview(
        History.wallSeconds(),
        site.recorded().get().orElse(null),
        history == null ? null : history.problem(),
        site.metrics().paths().stream().map(Overview::line).toList());
  }

  private static Line line(PathSnapshot path) {
    PathReport report = path.latest();
    List<Direction> directions =
        !path.current()
            ? List.of()
            : Way.in(report).stream().map(way -> Objects.requireNonNull(way.of(report))).toList();
    return new Line(
        report.name(),
        report.state(),
        report.summary(),
        path.labels(),
        path.current() ? report.delay().rttP50Seconds() : null,
        directions.stream()
            .map(Direction::loss)
            .filter(Objects::nonNull)
            .reduce((out, back) -> out + (1 - out) * back)
            .orElse(null),
        directions.stream()
            .map(direction -> figure(direction.bottleneck().load()))
            .filter(Objects::nonNull)
            .max(Comparator.comparingDouble(Figure::value))
            .orElse(null),
        directions.stream()
            .map(direction -> figure(direction.bottleneck().availableBps()))
            .filter(Objects::nonNull)
            .min(Comparator.comparingDouble(Figure::value))
            .orElse(null));
  }

  private static @Nullable Figure figure(Estimate estimate) {
    Double value = estimate.value();
    return value == null ? null : new Figure(estimate.status(), value);
  }
}
