package io.queuescope.agent.history;

import io.queuescope.agent.output.Way;
import io.queuescope.collector.Estimate;
import io.queuescope.collector.Figure;
import io.queuescope.collector.PathReport;
import io.queuescope.collector.PathReport.Direction;
import io.queuescope.collector.PathState;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * One number that the history keeps of a path. Files name it by its key, so columns can come and go
 * without a new version of the format.
 *
 * @param index its place in {@link #ALL}
 * @param key its name in JSON, where a dot leads into an object
 * @param reading takes it from a report; gives null if it is unknown there
 */
record Column(int index, String key, Merge merge, Function<PathReport, @Nullable Double> reading) {
  /** How the values of short periods make that of a longer one. */
  enum Merge {
    /** Weighted by time. */
    MEAN,
    MOST,
    LEAST,
    SUM
  }

  /** Each costs a thousand paths 25 MB, so those that follow from these are left out. */
  private static final List<Figure> KEPT =
      List.of(
          Figure.CAPACITY,
          Figure.AVAILABLE,
          Figure.LOAD,
          Figure.UTILIZATION,
          Figure.BUFFER_SECONDS);

  private static final List<Column> COLUMNS = new ArrayList<>();
  private static final Map<PathState, Column> SECONDS_IN = new EnumMap<>(PathState.class);

  static final Column RECEIVED = add("probes_received", Merge.SUM, report -> null);
  static final Column LOST = add("probes_lost", Merge.SUM, report -> null);

  static {
    add("rtt_min_seconds", Merge.LEAST, report -> report.delay().rttMinSeconds());
    add("rtt_p50_seconds", Merge.MEAN, report -> report.delay().rttP50Seconds());
    add("rtt_p99_seconds", Merge.MOST, report -> report.delay().rttP99Seconds());
    for (PathState state : PathState.values()) {
      SECONDS_IN.put(state, add("state_seconds." + state, Merge.SUM, report -> null));
    }
    for (Way way : Way.values()) {
      add(way, "loss", Merge.MEAN, Direction::loss);
      add(way, "queueing_p50_seconds", Merge.MEAN, Direction::queueingP50Seconds);
      add(way, "queueing_p99_seconds", Merge.MOST, Direction::queueingP99Seconds);
      add(way, "jitter_seconds", Merge.MEAN, Direction::jitterSeconds);
      KEPT.forEach(figure -> addEstimate(way, figure));
    }
  }

  /** Those of one JSON object stand together. */
  static final List<Column> ALL = List.copyOf(COLUMNS);

  static Column secondsIn(PathState state) {
    return Objects.requireNonNull(SECONDS_IN.get(state));
  }

  private static void addEstimate(Way way, Figure figure) {
    String key = figure.key();
    Function<Direction, Estimate> of = direction -> figure.of(direction.bottleneck());
    add(way, key, Merge.MEAN, found -> of.apply(found).known() ? of.apply(found).value() : null);
    add(way, key + "_low", Merge.MEAN, found -> of.apply(found).low());
    add(way, key + "_high", Merge.MEAN, found -> of.apply(found).high());
    add(
        way,
        key + "_at_least",
        Merge.MEAN,
        found -> of.apply(found).known() ? null : of.apply(found).value());
  }

  private static void add(
      Way way, String key, Merge merge, Function<Direction, @Nullable Double> reading) {
    add(
        way.key() + "." + key,
        merge,
        report -> {
          Direction direction = way.of(report);
          return direction == null ? null : reading.apply(direction);
        });
  }

  private static Column add(
      String key, Merge merge, Function<PathReport, @Nullable Double> reading) {
    Column column = new Column(COLUMNS.size(), key, merge, reading);
    COLUMNS.add(column);
    return column;
  }
}
