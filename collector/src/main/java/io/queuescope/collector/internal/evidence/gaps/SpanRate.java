package io.queuescope.collector.internal.evidence.gaps;

import io.queuescope.collector.Estimate;
import io.queuescope.collector.internal.stats.Columns;
import io.queuescope.collector.internal.stats.Mean;
import io.queuescope.collector.internal.stats.Stats;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The capacity from the time that short trains take to arrive, where their gaps mean nothing. */
final class SpanRate {
  private static final int LEAST_TRAINS = 8;

  /** Among this many, several would straddle two batches of a link. */
  private static final int PLENTY_OF_TRAINS = 100;

  /** A span that is this much longer than its sending was set by a link. */
  private static final double LEAST_SLOWER_THAN_SENT = 1.3;

  /** An interval whose ends are further apart than this factor is given as a bound. */
  private static final double WIDEST_INTERVAL_RATIO = 2;

  private SpanRate() {}

  /** A batch can hide up to its own length of a span, so this is only a bound. */
  static Capacity inBatches(List<Train> trains, Batches batches) {
    Spans spans = Spans.of(trains);
    // Where too few trains straddle two batches to show their period, the longest one stands in.
    double hidden =
        batches.credible() || trains.stream().filter(Train::whole).count() >= PLENTY_OF_TRAINS
            ? batches.periodSeconds()
            : trains.stream().filter(Train::whole).mapToDouble(Train::spanSeconds).max().orElse(0);
    return spans == null
        ? tooFew()
        : bound(
            spans,
            hidden,
            "packets arrive in batches, which hide the gaps between them; longer trains would help");
  }

  /** Trains meet a clock's ticks at random, so its rounding averages out of their spans. */
  static Capacity byCoarseClock(List<Train> trains, double tick, double busyShare) {
    Spans spans = Spans.of(trains);
    if (spans == null) {
      return tooFew();
    }
    // Even if no train crossed a tick, a few might have.
    double error = spans.seconds.halfWidth() + GapMode.SIGMAS * tick / spans.seconds.samples();
    double shortest = (spans.seconds.value() - error) / (1 + busyShare);
    double longest = spans.seconds.value() + error;
    if (shortest < LEAST_SLOWER_THAN_SENT * spans.sendSeconds
        || longest > WIDEST_INTERVAL_RATIO * shortest) {
      return bound(
          spans, error, "the clock is too coarse for this link's gaps; longer trains would help");
    }
    return new Capacity(
        Estimate.estimated(
            spans.bits / spans.seconds.value(), spans.bits / longest, spans.bits / shortest),
        Double.NaN,
        Capacity.Basis.TRAINS);
  }

  private static Capacity bound(Spans spans, double hiddenSeconds, String reason) {
    double longest = spans.seconds.value() + spans.seconds.halfWidth() + hiddenSeconds;
    return new Capacity(
        Estimate.lowerBound(spans.bits / Math.max(Stats.TINY_SECONDS, longest), reason),
        Double.NaN,
        Capacity.Basis.TRAINS);
  }

  private static Capacity tooFew() {
    return Capacity.unmeasured(
        Estimate.unknown("too few trains arrived whole; a longer run would help"));
  }

  /** The means over whole trains of their spans, of the bits in those, and of their sending. */
  private record Spans(Mean seconds, double bits, double sendSeconds) {
    static @Nullable Spans of(List<Train> trains) {
      List<Train> whole = trains.stream().filter(Train::whole).toList();
      int[] all = Columns.where(whole.size(), k -> true);
      if (all.length < LEAST_TRAINS) {
        return null;
      }
      // Lengths vary, so the error is that of each span's difference from its length's share.
      double gaps = Mean.of(all, k -> whole.get(k).length() - 1).value();
      double span = Mean.of(all, k -> whole.get(k).spanSeconds()).value();
      return new Spans(
          Mean.of(
              all,
              k -> whole.get(k).spanSeconds() - span * ((whole.get(k).length() - 1) / gaps - 1)),
          Mean.of(all, k -> (whole.get(k).length() - 1) * whole.get(k).bits()).value(),
          Mean.of(all, k -> (whole.get(k).length() - 1) * whole.get(k).sendGap()).value());
    }
  }
}
