package io.queuescope.collector.internal.report;

import io.queuescope.collector.Discipline;
import io.queuescope.collector.Figure;
import io.queuescope.collector.internal.link.MomentSums;
import io.queuescope.collector.internal.link.Reading;
import java.util.EnumMap;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The readings of one direction over a whole run, summed up in constant space. */
final class DirectionTotals {
  private final Map<Figure, Pool> pools = new EnumMap<>(Figure.class);
  private final DelayHistogram waits = new DelayHistogram();
  private MomentSums moments = MomentSums.NONE;
  private MomentSums queueMoments = MomentSums.NONE;
  private MomentSums.Ratio jitter = MomentSums.Ratio.NONE;
  private Reading.Loss loss = new Reading.Loss(0, 0, 0, 0, 0, true);
  private Discipline discipline = Discipline.UNKNOWN;

  /** The longest reading, whose fit, instruments and notes stand for the run. */
  private @Nullable Reading longest;

  DirectionTotals copy() {
    DirectionTotals copy = new DirectionTotals();
    pools.forEach((figure, pool) -> copy.pools.put(figure, pool.copy()));
    copy.waits.add(waits);
    copy.moments = moments;
    copy.queueMoments = queueMoments;
    copy.jitter = jitter;
    copy.loss = loss;
    copy.discipline = discipline;
    copy.longest = longest;
    return copy;
  }

  void add(Analysed analysed) {
    Reading reading = analysed.reading();
    double seconds = reading.moments().seconds();
    waits.record(analysed.waits());
    moments = moments.plus(reading.moments());
    queueMoments = queueMoments.plus(reading.queueMoments());
    jitter = jitter.plus(reading.jitter());
    loss = loss.plus(reading.loss());
    for (Figure figure : Figure.values()) {
      pool(figure).add(figure.of(reading.bottleneck()), seconds);
    }
    boolean longer = longest == null || seconds > longest.moments().seconds();
    if (reading.discipline() != Discipline.UNKNOWN
        && (longer || discipline == Discipline.UNKNOWN)) {
      discipline = reading.discipline();
    }
    longest = longer ? reading : longest;
  }

  /** The run as if it were one segment. At least one must have been added. */
  Reading reading() {
    Reading typical = Objects.requireNonNull(longest);
    return new Reading(
        Figure.bottleneck(figure -> pool(figure).estimate()),
        discipline,
        moments,
        queueMoments,
        typical.fit(),
        waits.count() == 0
            ? null
            : new Reading.WaitQuantiles(
                waits.count(),
                waits.quantile(0.5),
                waits.quantile(Reading.WaitQuantiles.OFTEN_SHARE),
                waits.quantile(0.99)),
        jitter,
        loss,
        typical.mediumSeconds(),
        null,
        typical.instruments(),
        typical.notes());
  }

  private Pool pool(Figure figure) {
    return pools.computeIfAbsent(figure, each -> new Pool(each.ofTheLink()));
  }
}
