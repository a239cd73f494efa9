package io.queuescope.agent.replay;

import io.micrometer.core.instrument.FunctionCounter;
import io.queuescope.agent.model.ModelReport;
import io.queuescope.agent.model.live.ModelGauges;
import io.queuescope.collector.metrics.Metrics;
import io.queuescope.collector.metrics.PathSnapshot;
import io.queuescope.probe.replay.internal.CaptureCounts;
import io.queuescope.probe.traffic.TrafficProfile;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.function.ToLongFunction;
import org.jspecify.annotations.Nullable;

/** The series that a replay or a live capture publishes. One thread posts; any thread reads. */
final class Board {
  private volatile Supplier<List<PathSnapshot>> paths = List::of;
  private volatile List<ModelReport> models = List.of();
  private volatile @Nullable CaptureCounts counts;
  private volatile @Nullable TrafficProfile traffic;
  private final Metrics metrics = new Metrics(() -> paths.get());
  private final ModelGauges gauges = new ModelGauges(metrics.registry());

  Metrics metrics() {
    return metrics;
  }

  List<ModelReport> models() {
    return models;
  }

  Optional<TrafficProfile> traffic() {
    return Optional.ofNullable(traffic);
  }

  void postTraffic(TrafficProfile profile) {
    traffic = profile;
  }

  void postPaths(Supplier<List<PathSnapshot>> source) {
    paths = source;
  }

  void postModels(List<ModelReport> reports) {
    reports.forEach(gauges::publish);
    models = reports;
  }

  /** The capture's counters exist from the first call on, so a trace has none. */
  void postCounts(CaptureCounts now) {
    boolean first = counts == null;
    counts = now;
    if (first) {
      count("packets", "Packets captured.", CaptureCounts::packets);
      count("wire.bytes", "Length on the wire of the packets captured.", CaptureCounts::wireBytes);
      count(
          "dropped.packets",
          "Packets that the capturing host missed, which are not network loss.",
          CaptureCounts::dropped);
    }
  }

  private void count(String name, String help, ToLongFunction<CaptureCounts> figure) {
    FunctionCounter.builder("queuescope.capture." + name, this, board -> board.read(figure))
        .description(help)
        .register(metrics.registry());
  }

  private double read(ToLongFunction<CaptureCounts> figure) {
    CaptureCounts now = counts;
    return now == null ? 0 : (double) figure.applyAsLong(now);
  }
}
