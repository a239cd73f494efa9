package io.queuescope.collector.internal.link;

import io.queuescope.collector.Discipline;
import io.queuescope.collector.Estimate;
import io.queuescope.collector.PathReport.Bottleneck;
import io.queuescope.collector.ProbeOutcome;
import io.queuescope.collector.Quantities;
import io.queuescope.collector.internal.evidence.Evidence;
import io.queuescope.collector.internal.evidence.Overflow;
import io.queuescope.collector.internal.evidence.SizeLimit;
import io.queuescope.collector.internal.evidence.Waits;
import io.queuescope.collector.internal.evidence.gaps.Train;
import io.queuescope.collector.internal.stats.Columns;
import io.queuescope.collector.internal.stats.Intervals;
import io.queuescope.collector.internal.stats.Mean;
import io.queuescope.collector.internal.stats.Stats;
import io.queuescope.collector.internal.timeline.Segment;
import io.queuescope.collector.internal.timeline.Series;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Puts a segment's link, delays and losses together in a {@link Reading}. */
public final class Readings {
  /** A state that must change within seconds goes by this much of the latest probing... */
  private static final double RECENT_SECONDS = 5;

  /** ...or by this many samples, if those take longer. */
  private static final int LEAST_RECENT_SAMPLES = 50;

  /** A queue stands as long as all but this share of the samples find it. */
  private static final double STANDING_SHARE = 0.1;

  private static final int LEAST_AMID_LOSS = 3;

  /** A given capacity is doubted if the probes' interval misses it by more than this share. */
  private static final double DOUBTED_SHARE = 0.1;

  /** A link that others keep this busy would have emptied any bucket. */
  private static final double BUCKET_RULED_OUT = 0.25;

  /** Fewer losses than this may well be overflows that were too few to place. */
  private static final int LEAST_NOTED_LOSSES = 5;

  private Readings() {}

  /** For a segment with too few delays to estimate from. */
  public static Reading withoutDelays(Segment segment, @Nullable SizeLimit sizeLimit) {
    Series series = segment.series();
    int samples = series.samples().length;
    int lost = series.lostSamples().length;
    String reason =
        samples == lost
            ? "no probe has arrived"
            : samples - lost < Evidence.LEAST_SAMPLES || !(segment.seconds() > 0)
                ? "too few probes have arrived; a longer run would help"
                : "too few probes came back with usable times";
    return Reading.none(
        reason,
        segment.hints(),
        MomentSums.of(series, segment.seconds(), Double.NaN, Double.NaN),
        loss(segment, 0, samples == 0 ? 0 : (double) lost / samples),
        new Reading.Instruments(segment.stamps(), 0, sizeLimit));
  }

  /** The samples' queueing delays in seconds, without the queue that long trains made. */
  public static double[] waits(Evidence evidence) {
    return evidence.waits().notBelowZero(OwnQueue.samplesOutside(evidence, Train.LEAST_LONG));
  }

  /** The smallest probe's delay through the empty path if that was seen, else NaN. */
  public static double floor(Evidence evidence) {
    Waits waits = evidence.waits();
    return waits.floor == Waits.Floor.SEEN && (waits.resolved || !evidence.overflow().present())
        ? waits.level + waits.secondsPerBit * waits.leastBits
        : Double.NaN;
  }

  /**
   * The reading of a segment whose link was recognised. It lacks the waits' quantiles, which are
   * dear, and of no use if the segment is only to be summed up.
   */
  public static Reading of(Evidence evidence, Link link, @Nullable SizeLimit sizeLimit) {
    Segment segment = evidence.segment();
    Overflow overflow = evidence.overflow();
    Bottleneck bottleneck = Figures.of(evidence, link);
    double meanWait = evidence.waits().mean.value();
    boolean simulated =
        evidence.series().busy[evidence.waits().samples[0]] != ProbeOutcome.Busy.UNKNOWN;
    MomentSums moments =
        simulated ? publishedMoments(evidence) : correctedMoments(evidence, link, meanWait);
    boolean lossIsOverflow = simulated || (overflow.random().value() == 0 && !overflow.bySize());

    return new Reading(
        bottleneck,
        link.discipline(),
        moments,
        lossIsOverflow ? moments : moments.withLoss(overflow.ofTraffic().value()),
        QueueFit.of(evidence, link, bottleneck, meanWait),
        null,
        jitter(evidence),
        loss(segment, link.congestionLoss(), link.randomLoss()),
        link.mediumSeconds() + segment.stamps().tick(),
        recent(evidence),
        new Reading.Instruments(
            segment.stamps(),
            evidence.waits().shaped ? 0 : evidence.gaps().cardSeconds(),
            sizeLimit),
        notes(evidence, link));
  }

  private static MomentSums.Ratio jitter(Evidence evidence) {
    int[] samples = OwnQueue.samplesOutside(evidence, Train.LEAST_LONG);
    double[] seconds = evidence.waits().seconds;
    double sum = 0;
    for (int k = 1; k < samples.length; k++) {
      sum += Math.abs(seconds[samples[k]] - seconds[samples[k - 1]]);
    }
    return new MomentSums.Ratio(sum, Math.max(0, samples.length - 1));
  }

  private static Reading.Loss loss(Segment segment, double congestionShare, double randomShare) {
    Series series = segment.series();
    int[] samples = series.samples();
    return new Reading.Loss(
        samples.length + segment.silenced(),
        series.lostSamples().length + segment.silenced(),
        congestionShare * samples.length,
        randomShare * samples.length,
        segment.silenced(),
        segment.lossIsOwn());
  }

  private static Reading.@Nullable Recent recent(Evidence evidence) {
    Series series = evidence.series();
    int[] samples = series.samples();
    double since =
        Math.min(
            series.time[series.count - 1] - RECENT_SECONDS,
            series.time[samples[Math.max(0, samples.length - LEAST_RECENT_SAMPLES)]]);
    int first = samples.length;
    while (first > 0 && series.time[samples[first - 1]] >= since) {
      first--;
    }
    int[] latest = Arrays.copyOfRange(samples, first, samples.length);
    double[] waits = Columns.present(latest, i -> evidence.waits().seconds[i]);
    if (latest.length == samples.length || waits.length == 0) {
      return null;
    }
    int[] lost = Columns.where(latest, series::lost);
    double[] amidLoss =
        lost.length == 0
            ? new double[0]
            : Columns.present(
                Columns.where(latest, i -> i > lost[0] && i < lost[lost.length - 1]),
                i -> evidence.waits().seconds[i]);
    return new Reading.Recent(
        latest.length,
        lost.length,
        Stats.quantile(waits, STANDING_SHARE),
        Stats.quantile(waits, 0.5),
        amidLoss.length < LEAST_AMID_LOSS ? 0 : Stats.quantile(amidLoss, STANDING_SHARE));
  }

  /** A simulator's trace says which probes found the queue busy, and gets the published moments. */
  private static MomentSums publishedMoments(Evidence evidence) {
    Series series = evidence.series();
    Waits waits = evidence.waits();
    Double base = evidence.segment().knownFloor();
    double level = base != null ? base : waits.floor == Waits.Floor.SEEN ? waits.level : Double.NaN;
    double busy =
        Mean.share(series.samples(), i -> series.busy[i] == ProbeOutcome.Busy.YES || series.lost(i))
            .value();
    return MomentSums.of(
        series,
        evidence.segment().seconds(),
        busy,
        Mean.of(waits.samples, i -> series.delay[i]).value() - level);
  }

  /** Elsewhere a small probe's own service is swapped for the mean one, as the models assume. */
  private static MomentSums correctedMoments(Evidence evidence, Link link, double meanWait) {
    Series series = evidence.series();
    Waits waits = evidence.waits();
    Estimate size = link.traffic().meanBytes();
    double response =
        size.known() && link.capacityBps().known()
            ? meanWait + 8 * Intervals.value(size) / Intervals.value(link.capacityBps())
            : Math.max(0, Mean.of(Columns.pick(series.delay, waits.samples)).value() - waits.level);
    return MomentSums.of(
        series,
        evidence.segment().seconds(),
        link.utilization().seen(),
        waits.floor == Waits.Floor.UNCERTAIN ? Double.NaN : response);
  }

  private static List<String> notes(Evidence evidence, Link link) {
    List<String> notes = new ArrayList<>();
    Double givenBps = evidence.segment().hints().capacityBps();
    Estimate measured = evidence.gaps().capacity().bps();
    if (givenBps != null
        && measured.value() != null
        && (givenBps < (1 - DOUBTED_SHARE) * Intervals.low(measured)
            || (measured.known() && givenBps > (1 + DOUBTED_SHARE) * Intervals.high(measured)))) {
      notes.add(
          "the probes suggest "
              + Quantities.bitRate(Intervals.value(measured))
              + (measured.known() ? "" : " or more")
              + ", not the capacity given");
    }
    if (link.randomLoss() * evidence.waits().samples.length >= LEAST_NOTED_LOSSES
        && evidence.segment().lossIsOwn()) {
      notes.add(
          Quantities.percent(link.randomLoss())
              + " of the probes were lost with no sign of a full buffer, as on a radio link or a bad line; that is not counted as overflow");
    }
    notes.addAll(link.notes());
    if (evidence.waits().floor == Waits.Floor.UNCERTAIN
        && evidence.queueShown()
        && link.discipline() != Discipline.RADIO
        && link.discipline() != Discipline.FAIR) {
      notes.add(
          "the queue was never seen empty, so queueing delays count from the least delay; give the base delay");
    }
    double verifiedBits =
        evidence.trains().stream()
            .mapToDouble(train -> train.passed() * train.bits())
            .max()
            .orElse(0);
    if (givenBps == null
        && link.capacityBps().value() != null
        && link.burstBits() == 0
        && verifiedBits > 0
        && !Intervals.reaches(link.utilization().estimate(), BUCKET_RULED_OUT)) {
      notes.add(
          "the capacity holds for bursts of up to "
              + Quantities.bytes(verifiedBits / 8)
              + "; a shaper or policer that allows more would not show");
    }
    return notes;
  }
}
