package io.queuescope.collector.internal.link;

import io.queuescope.collector.Discipline;
import io.queuescope.collector.Estimate;
import io.queuescope.collector.Figure;
import io.queuescope.collector.Hints;
import io.queuescope.collector.PathReport;
import io.queuescope.collector.PathReport.Bottleneck;
import io.queuescope.collector.internal.evidence.SizeLimit;
import io.queuescope.collector.internal.stats.Stats;
import io.queuescope.collector.internal.timeline.Stamps;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What one direction shows over some time. Readings of separate times can be pooled.
 *
 * @param moments as the samples saw them
 * @param queueMoments the same with only the loss that overflow caused, for the schemes
 * @param waits null if too few probes arrived
 * @param jitter the size of the change in delay from one sample to the next
 * @param mediumSeconds a wait up to this is the medium's or the clock's, and no queue
 * @param recent the last few seconds by themselves; null if they hold too few probes
 */
public record Reading(
    Bottleneck bottleneck,
    Discipline discipline,
    MomentSums moments,
    MomentSums queueMoments,
    PathReport.Fit fit,
    @Nullable WaitQuantiles waits,
    MomentSums.Ratio jitter,
    Loss loss,
    double mediumSeconds,
    @Nullable Recent recent,
    Instruments instruments,
    List<String> notes) {

  /** In seconds. {@code often} is the wait that about one sample in seven exceeds. */
  public record WaitQuantiles(long samples, double median, double often, double p99) {
    public static final double OFTEN_SHARE = 0.85;

    /** Null if there are no waits. It reorders them. */
    public static @Nullable WaitQuantiles of(double[] waits) {
      if (waits.length == 0) {
        return null;
      }
      double[] seconds = Stats.quantiles(waits, 0.5, OFTEN_SHARE, 0.99);
      return new WaitQuantiles(waits.length, seconds[0], seconds[1], seconds[2]);
    }
  }

  /**
   * Counts of samples, outages included.
   *
   * @param toCongestion as many as would be lost if they fared like the link's traffic
   * @param atRandom those lost with no sign of congestion, outside outages
   * @param own false if the losses may as well have happened in the other direction
   */
  public record Loss(
      double samples,
      double lost,
      double toCongestion,
      double atRandom,
      double inOutages,
      boolean own) {
    public Loss plus(Loss other) {
      return new Loss(
          samples + other.samples,
          lost + other.lost,
          toCongestion + other.toCongestion,
          atRandom + other.atRandom,
          inOutages + other.inOutages,
          own && other.own);
    }

    /** {@code count} as a share of the samples. */
    public double share(double count) {
      return samples > 0 ? count / samples : 0;
    }
  }

  /**
   * The latest samples.
   *
   * @param standingWait the wait that nine in ten samples exceed, in seconds
   * @param waitAmidLoss the same of those from the first loss to the last; 0 if they are too few
   */
  public record Recent(
      int samples, int lost, double standingWait, double medianWait, double waitAmidLoss) {}

  /**
   * What stood between the link and the figures.
   *
   * @param cardSeconds the time between the batches in which a card hands packets over; or 0
   */
  public record Instruments(Stamps stamps, double cardSeconds, @Nullable SizeLimit sizeLimit) {
    public static final Instruments FINE = new Instruments(new Stamps(0, 0, 0, 0, false), 0, null);
  }

  /** No figure but what the user gave, for the reason given. */
  public static Reading none(
      String reason, Hints hints, MomentSums moments, Loss loss, Instruments instruments) {
    Estimate unknown = Estimate.unknown(reason);
    Bottleneck given =
        Figure.bottleneck(
            figure -> {
              Double hint =
                  figure == Figure.CAPACITY
                      ? hints.capacityBps()
                      : figure == Figure.PACKET_SIZE ? hints.packetSizeBytes() : null;
              return hint == null ? unknown : Estimate.given(hint);
            });
    return new Reading(
        given,
        Discipline.UNKNOWN,
        moments,
        MomentSums.NONE,
        QueueFit.unknown(reason),
        null,
        MomentSums.Ratio.NONE,
        loss,
        0,
        null,
        instruments,
        List.of());
  }

  public Reading withWaits(@Nullable WaitQuantiles quantiles) {
    return new Reading(
        bottleneck,
        discipline,
        moments,
        queueMoments,
        fit,
        quantiles,
        jitter,
        loss,
        mediumSeconds,
        recent,
        instruments,
        notes);
  }

  /** The same as if no probe had been lost. */
  public Reading withoutLoss() {
    return new Reading(
        bottleneck,
        discipline,
        moments,
        queueMoments,
        fit,
        waits,
        jitter,
        new Loss(loss.samples, 0, 0, 0, 0, loss.own),
        mediumSeconds,
        recent,
        instruments,
        notes);
  }

  /** The same with a link that the source measured by other means. */
  public Reading withLink(Bottleneck measured, Discipline kind) {
    return new Reading(
        measured,
        kind,
        moments,
        MomentSums.NONE,
        QueueFit.unknown("the packets were not sent at random times"),
        waits,
        jitter,
        loss,
        mediumSeconds,
        recent,
        instruments,
        List.of());
  }
}
