package io.queuescope.collector.internal.report;

import io.queuescope.collector.Hints;
import io.queuescope.collector.PathReport;
import io.queuescope.collector.PathSource;
import io.queuescope.collector.internal.link.MomentSums;
import io.queuescope.collector.internal.link.Reading;
import io.queuescope.collector.internal.stats.Stats;
import io.queuescope.collector.internal.timeline.Timeline;
import io.queuescope.collector.internal.timeline.Way;
import java.util.EnumMap;
import java.util.Map;
import java.util.function.BiFunction;
import java.util.function.DoubleUnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * The readings of the time that a report covers: a window, or a whole run.
 *
 * @param window null before the first outcome
 * @param lateShare the share of the instants that left late, if that is too many for Poisson; or 0
 */
record Coverage(
    PathReport.@Nullable Window window,
    Map<Way, Reading> readings,
    RoundTrips roundTrips,
    double lateShare) {

  /** In seconds; null without samples. */
  record RoundTrips(
      long samples, @Nullable Double least, @Nullable Double median, @Nullable Double p99) {
    static RoundTrips of(long samples, DoubleUnaryOperator quantile) {
      return samples == 0
          ? new RoundTrips(0, null, null, null)
          : new RoundTrips(
              samples,
              quantile.applyAsDouble(0),
              quantile.applyAsDouble(0.5),
              quantile.applyAsDouble(0.99));
    }
  }

  /** Before the first outcome. */
  static Coverage nothing(PathSource source, Hints hints) {
    Map<Way, Reading> readings = new EnumMap<>(Way.class);
    for (Way way : Timeline.usualWays(source)) {
      readings.put(
          way,
          Reading.none(
              "no probe has been answered or given up yet",
              way.share(hints),
              MomentSums.NONE,
              new Reading.Loss(0, 0, 0, 0, 0, true),
              Reading.Instruments.FINE));
    }
    return new Coverage(null, readings, RoundTrips.of(0, share -> 0), 0);
  }

  /** The stretch, with the readings of its latest route. */
  static Coverage of(Stretch stretch) {
    Map<Way, Reading> readings = new EnumMap<>(Way.class);
    stretch.latest().forEach((way, analysed) -> readings.put(way, analysed.wholeReading()));
    return new Coverage(
        new PathReport.Window(stretch.firstNs() / 1e9, stretch.lastNs() / 1e9, stretch.probes()),
        readings,
        RoundTrips.of(
            stretch.roundTrips().length, share -> Stats.quantile(stretch.roundTrips(), share)),
        stretch.lateShare());
  }

  Coverage map(BiFunction<Way, Reading, Reading> change) {
    Map<Way, Reading> changed = new EnumMap<>(readings);
    changed.replaceAll(change);
    return new Coverage(window, changed, roundTrips, lateShare);
  }
}
