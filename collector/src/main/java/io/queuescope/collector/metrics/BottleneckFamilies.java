package io.queuescope.collector.metrics;

import io.prometheus.metrics.model.snapshots.Labels;
import io.queuescope.collector.Estimate;
import io.queuescope.collector.Figure;
import io.queuescope.collector.PathReport;
import io.queuescope.collector.PathReport.Bottleneck;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * The figures of one direction's bottleneck. A value, the ends of its interval and a mere lower
 * bound each have a name of their own, so that no query can take one for another.
 *
 * @param prefix starts the names, and {@code where} ends the help texts
 * @param bottleneck null for a report without this direction
 */
record BottleneckFamilies(
    String prefix, String where, Function<PathReport, @Nullable Bottleneck> bottleneck) {
  /** Prometheus counts in bytes. */
  private static final double BYTES_PER_BIT = 1.0 / 8;

  private static final Map<Figure, Map<Estimate.Status, Labels>> STATUS_LABELS =
      new EnumMap<>(Figure.class);

  static {
    for (Figure figure : Figure.values()) {
      Map<Estimate.Status, Labels> labels = new EnumMap<>(Estimate.Status.class);
      for (Estimate.Status status : Estimate.Status.values()) {
        labels.put(
            status,
            Labels.of("quantity", figure.stem() + "_" + unit(figure), "status", status.toString()));
      }
      STATUS_LABELS.put(figure, labels);
    }
  }

  List<Family> all() {
    List<Family> all = new ArrayList<>();
    for (Figure figure : Figure.values()) {
      all.add(
          family(
              figure, "_", ", estimated or given.", found -> found.known() ? found.value() : null));
      all.add(family(figure, "_low_", ": lower end of the 95 % interval.", Estimate::low));
      all.add(family(figure, "_high_", ": upper end of the 95 % interval.", Estimate::high));
      all.add(
          family(
              figure,
              "_at_least_",
              ": a lower bound, where no estimate can be made.",
              found -> found.status() == Estimate.Status.LOWER_BOUND ? found.value() : null));
    }
    all.add(
        Family.gauge(
            prefix + "bottleneck_status",
            "1 for the status that each figure of the bottleneck" + where + " has.",
            this::statuses));
    return all;
  }

  private void statuses(PathSnapshot path, Family.Samples out) {
    Bottleneck found = bottleneck.apply(path.report());
    if (found != null) {
      STATUS_LABELS.forEach(
          (figure, labels) ->
              out.add(
                  labels.getOrDefault(
                      path.current() ? figure.of(found).status() : Estimate.Status.UNKNOWN,
                      Labels.EMPTY),
                  1));
    }
  }

  private Family family(
      Figure figure, String infix, String helpEnd, Function<Estimate, @Nullable Double> part) {
    double scale = figure.unit() == Figure.Unit.BITS_PER_SECOND ? BYTES_PER_BIT : 1;
    return Family.gauge(
        prefix + "bottleneck_" + figure.stem() + infix + unit(figure),
        figure.description() + where + helpEnd,
        (path, out) -> {
          Bottleneck found = path.current() ? bottleneck.apply(path.report()) : null;
          Double value = found == null ? null : part.apply(figure.of(found));
          if (value != null) {
            out.add(value * scale);
          }
        });
  }

  private static String unit(Figure figure) {
    return switch (figure.unit()) {
      case BITS_PER_SECOND -> "bytes_per_second";
      case RATIO -> "ratio";
      case SECONDS -> "seconds";
      case BYTES -> "bytes";
      case PACKETS -> "packets";
      case PACKETS_PER_SECOND -> "packets_per_second";
    };
  }
}
