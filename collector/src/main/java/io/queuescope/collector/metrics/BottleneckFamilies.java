package io.queuescope.collector.metrics;

import io.prometheus.metrics.model.snapshots.Labels;
import io.queuescope.collector.Estimate;
import io.queuescope.collector.PathReport.Bottleneck;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The bottleneck's figures. A value, the ends of its interval and a mere lower bound each have a
 * name of their own, so that no query can take one for another.
 */
final class BottleneckFamilies {
  private static final double BYTES_PER_BIT = 1.0 / 8;

  private static final List<Quantity> QUANTITIES =
      List.of(
          new Quantity(
              "capacity",
              "bytes_per_second",
              BYTES_PER_BIT,
              "Capacity of the bottleneck",
              Bottleneck::capacityBps),
          new Quantity(
              "cross",
              "bytes_per_second",
              BYTES_PER_BIT,
              "Traffic that others offer to the bottleneck",
              Bottleneck::crossBps),
          new Quantity(
              "available",
              "bytes_per_second",
              BYTES_PER_BIT,
              "Capacity that is left unused",
              Bottleneck::availableBps),
          new Quantity("load", "ratio", 1, "Offered traffic over capacity", Bottleneck::load),
          new Quantity(
              "utilization",
              "ratio",
              1,
              "Share of the time that the bottleneck is busy",
              Bottleneck::utilization),
          new Quantity(
              "buffer",
              "seconds",
              1,
              "Time that a full buffer takes to drain",
              Bottleneck::bufferSeconds),
          new Quantity("buffer", "bytes", 1, "Size of the buffer", Bottleneck::bufferBytes),
          new Quantity(
              "buffer",
              "packets",
              1,
              "Places in the buffer, with the one in service",
              Bottleneck::bufferPackets),
          new Quantity(
              "cross",
              "packets_per_second",
              1,
              "Packets that others offer to the bottleneck",
              Bottleneck::crossPps),
          new Quantity(
              "packet_size",
              "bytes",
              1,
              "Mean packet size at the bottleneck",
              Bottleneck::packetSizeBytes),
          new Quantity(
              "free_buffer",
              "bytes",
              1,
              "Mean room that an arriving burst finds",
              Bottleneck::freeBufferBytes),
          new Quantity(
              "free_buffer",
              "seconds",
              1,
              "Mean room that an arriving burst finds, as time to drain",
              Bottleneck::freeBufferSeconds));

  static final List<Family> ALL =
      Stream.concat(
              QUANTITIES.stream().flatMap(Quantity::families),
              Stream.of(
                  Family.gauge(
                      "bottleneck_status",
                      "1 for the status that each figure of the bottleneck has.",
                      BottleneckFamilies::statuses)))
          .toList();

  private BottleneckFamilies() {}

  private static void statuses(PathSnapshot path, Family.Samples out) {
    for (Quantity quantity : QUANTITIES) {
      Estimate.Status status =
          path.current() ? quantity.of(path).status() : Estimate.Status.UNKNOWN;
      out.add(quantity.statusLabels.getOrDefault(status, Labels.EMPTY), 1);
    }
  }

  private static final class Quantity {
    private final String stem;
    private final String unit;
    private final double scale;
    private final String help;
    private final Function<Bottleneck, Estimate> figure;
    private final Map<Estimate.Status, Labels> statusLabels;

    Quantity(
        String stem,
        String unit,
        double scale,
        String help,
        Function<Bottleneck, Estimate> figure) {
      this.stem = stem;
      this.unit = unit;
      this.scale = scale;
      this.help = help;
      this.figure = figure;
      statusLabels =
          Arrays.stream(Estimate.Status.values())
              .collect(
                  Collectors.toMap(
                      status -> status,
                      status ->
                          Labels.of("quantity", stem + "_" + unit, "status", status.toString())));
    }

    Estimate of(PathSnapshot path) {
      return figure.apply(path.report().bottleneck());
    }

    Stream<Family> families() {
      return Stream.of(
          family("_", ", estimated or given.", found -> found.known() ? found.value() : null),
          family("_low_", ": lower end of the 95 % interval.", Estimate::low),
          family("_high_", ": upper end of the 95 % interval.", Estimate::high),
          family(
              "_at_least_",
              ": a lower bound, where no estimate can be made.",
              found -> found.status() == Estimate.Status.LOWER_BOUND ? found.value() : null));
    }

    private Family family(String infix, String helpEnd, Function<Estimate, @Nullable Double> part) {
      return Family.gauge(
          "bottleneck_" + stem + infix + unit,
          help + helpEnd,
          (path, out) -> {
            Double value = path.current() ? part.apply(of(path)) : null;
            if (value != null) {
              out.add(value * scale);
            }
          });
    }
  }
}
