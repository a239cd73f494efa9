package io.queuescope.collector.internal.link;

import io.queuescope.collector.Discipline;
import io.queuescope.collector.Estimate;
import io.queuescope.collector.Quantities;
import io.queuescope.collector.internal.evidence.Evidence;
import io.queuescope.collector.internal.evidence.Overflow;
import io.queuescope.collector.internal.evidence.Waits;
import io.queuescope.collector.internal.evidence.gaps.Batches;
import io.queuescope.collector.internal.stats.Intervals;
import io.queuescope.collector.internal.stats.Mean;
import io.queuescope.collector.internal.stats.Stats;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A link that sends in batches, as Wi-Fi, mobile and cable links do. Every packet waits for the
 * next batch, so only waits longer than that are a queue.
 */
final class BatchingLink implements LinkKind {
  /** With this share of the probes in long waits, the link is as good as full. */
  private static final double FULL_SHARE = 0.85;

  /** This share of the probes wait longer than nearly any batch takes, with no queue at all. */
  private static final double LONG_BATCH_SHARE = 0.03;

  /** Bursty traffic keeps a link busy for this many times as long as its long waits last. */
  private static final double USUAL_TIMES_LONG_WAITS = 1.5;

  private static final double MOST_TIMES_LONG_WAITS = 3;

  /** A few dozen trains catch too few bursts to show their own error; this is added for them. */
  private static final double UNSEEN_BURSTS_SHARE = 0.15;

  /** A wider interval than this says less than a bound. */
  private static final double WIDEST_INTERVAL = 0.7;

  private static final String HIDDEN =
      "the link sends in batches, which hide queues shorter than the time between two";

  @Override
  public @Nullable Link recognise(Evidence evidence) {
    Batches batches = evidence.gaps().batches();
    if (batches == null || !batches.ofTheLink() || evidence.segment().stamps().readLate()) {
      return null;
    }
    Utilization utilization = utilization(evidence, batches.longestSeconds());
    Overflow overflow = evidence.overflow();
    Estimate load = OfferedLoad.of(evidence, utilization, PacketSize.unknown(HIDDEN));
    Link.Traffic hidden = Link.Traffic.hidden(evidence, HIDDEN);
    return new Link(
        Discipline.RADIO,
        evidence.capacity().bps(),
        utilization,
        load,
        new Link.Traffic(
            hidden.meanBytes(),
            Double.NaN,
            BufferDepth.atLeast(evidence, batches.longestSeconds(), HIDDEN)),
        overflow.ofTraffic().value(),
        overflow.random().value(),
        batches.longestSeconds(),
        0,
        List.of(
            "the link sends in batches about "
                + Quantities.seconds(batches.periodSeconds())
                + " apart, and that wait counts as queueing"));
  }

  private static Utilization utilization(Evidence evidence, double batchSeconds) {
    Waits waits = evidence.waits();
    Mean waiting = Mean.share(waits.samples, i -> waits.seconds[i] > batchSeconds + waits.noise);
    double least = Math.max(0, waiting.value() - waiting.halfWidth() - LONG_BATCH_SHARE);
    if (waiting.value() >= FULL_SHARE) {
      double value = (1 + waiting.value()) / 2;
      return new Utilization(Estimate.estimated(value, least, 1), value);
    }
    Mean cross = CrossBehindTrains.load(evidence);
    if (cross != null) {
      double measured = cross.value() + evidence.ownLoad();
      double low = Math.max(least, Math.min(measured - cross.halfWidth(), waiting.value()));
      double high =
          Math.min(
              1,
              Math.max(measured + cross.halfWidth(), MOST_TIMES_LONG_WAITS * waiting.value())
                  + UNSEEN_BURSTS_SHARE);
      double value = Stats.clamp(Math.max(measured, USUAL_TIMES_LONG_WAITS * least), low, high);
      if (high - low <= WIDEST_INTERVAL) {
        return new Utilization(Estimate.estimated(value, low, high), Double.NaN);
      }
    }
    return new Utilization(Intervals.bound(least, HIDDEN), Double.NaN);
  }
}
