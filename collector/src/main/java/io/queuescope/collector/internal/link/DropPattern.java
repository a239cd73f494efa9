package io.queuescope.collector.internal.link;

import io.queuescope.collector.Discipline;
import io.queuescope.collector.internal.evidence.Evidence;
import io.queuescope.collector.internal.evidence.Overflow;
import io.queuescope.collector.internal.evidence.Waits;
import io.queuescope.collector.internal.stats.Columns;
import io.queuescope.collector.internal.stats.Mean;
import io.queuescope.collector.internal.stats.Stats;
import io.queuescope.collector.internal.timeline.Series;
import java.util.Arrays;

/**
 * Tells a FIFO from a queue that drops early. A FIFO drops only at its top, and then drops the rest
 * of a train too. A queue that is never long enough to drop could be either.
 */
final class DropPattern {
  /** Queues that drop early aim at 5 to 20 ms, so they drop while waits are above this... */
  private static final double BEYOND_TARGETS_SECONDS = 0.025;

  /** ...more than this share, which takes this many such waits to rule out. */
  private static final double LEAST_EARLY_LOSS = 0.005;

  private static final int LEAST_LONG_WAITS = 100;

  /** Losses next to waits above this share of the longest came at a hard top... */
  private static final double TOP_SHARE = 0.85;

  private static final int LEAST_LOSSES_AT_TOP = 20;

  /** ...and those below this share came early. */
  private static final double EARLY_SHARE = 0.8;

  private static final int LEAST_EARLY_LOSSES = 6;

  /**
   * If this many packets of trains pass above the level of the losses, nearly all, it is no top.
   */
  private static final int LEAST_ABOVE = 15;

  private static final double MOST_LOST_ABOVE = 0.15;

  /**
   * Early drops that do not follow the queue look like a bad line, unless the link is this full.
   */
  private static final double FULL = 0.97;

  private DropPattern() {}

  static Discipline discipline(Evidence evidence, Utilization utilization) {
    if (!evidence.queueShown()
        || !evidence.segment().sampling().probes()
        || evidence.trains().isEmpty()) {
      return Discipline.UNKNOWN;
    }
    Series series = evidence.series();
    Waits waits = evidence.waits();
    double[] atLoss = Columns.present(series.lostSamples(), i -> nearestWait(series, waits, i));
    double lossLevel = Stats.median(atLoss);
    double longest = waits.quantile(0.995);
    if (evidence.overflow().present()
        && (cutsTrains(series)
            || (atLoss.length >= LEAST_LOSSES_AT_TOP && lossLevel > TOP_SHARE * longest))) {
      return Discipline.FIFO;
    }
    boolean managed =
        evidence.overflow().followsQueue()
            || (utilization.seen() > FULL && waits.quantile(0.5) < BEYOND_TARGETS_SECONDS);
    if (managed
        && atLoss.length >= LEAST_EARLY_LOSSES
        && lossLevel < EARLY_SHARE * longest
        && trainsPassAbove(series, waits, lossLevel)) {
      return Discipline.AQM;
    }
    int longWaits =
        Columns.where(waits.samples, i -> waits.seconds[i] > BEYOND_TARGETS_SECONDS).length;
    long early = Arrays.stream(atLoss).filter(wait -> wait < EARLY_SHARE * longest).count();
    return longWaits >= LEAST_LONG_WAITS && early < LEAST_EARLY_LOSS * longWaits
        ? Discipline.FIFO
        : Discipline.UNKNOWN;
  }

  /** The wait of the sample that was sent closest to packet {@code i}; NaN if neither has one. */
  private static double nearestWait(Series series, Waits waits, int i) {
    int before = Math.max(0, i - 1);
    int after = Math.min(series.count - 1, i + 1);
    boolean afterIsCloser =
        series.time[after] - series.time[i] < series.time[i] - series.time[before];
    return waits
        .seconds[series.timed(after) && (afterIsCloser || !series.timed(before)) ? after : before];
  }

  /** Whether a loss in a train is mostly followed by another. */
  private static boolean cutsTrains(Series series) {
    int[] afterLoss =
        series.where(
            i ->
                series.follower(i)
                    && series.position[i] < Series.FRONT_PACKETS
                    && series.lost(i - 1));
    int lostToo = Columns.where(afterLoss, series::lost).length;
    return (lostToo >= 2 && 2 * lostToo > afterLoss.length) || Overflow.trainsLoseAtTheBack(series);
  }

  private static boolean trainsPassAbove(Series series, Waits waits, double level) {
    int[] above = series.where(i -> series.follower(i) && waits.seconds[i - 1] >= level);
    return above.length >= LEAST_ABOVE && Mean.share(above, series::lost).value() < MOST_LOST_ABOVE;
  }
}
