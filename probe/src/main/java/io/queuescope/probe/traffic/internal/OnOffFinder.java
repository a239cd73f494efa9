package io.queuescope.probe.traffic.internal;

import io.queuescope.collector.Estimate;
import io.queuescope.probe.traffic.TrafficProfile;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Finds the senders that alternate between bursts and silence, and sorts them into classes. */
final class OnOffFinder {
  private static final int MOST_SENDERS = 8192;
  private static final int MOST_CLASSES = 16;

  /** Most flows end sooner, and are not worth a histogram. */
  private static final int FIRST_PACKET_STUDIED = 8;

  private static final long FINISHED_AFTER_NS = 10_000_000_000L;

  /** Senders of one class differ by at most these factors in peak rate and in mean periods. */
  private static final double PEAK_FACTOR = 1.3;

  private static final double PERIOD_FACTOR = 3;

  private final List<GapHistogram> senders = new ArrayList<>();
  private final List<Pool> classes = new ArrayList<>();
  private final Pool all = new Pool();
  private int hand;
  private boolean overflowed;

  void onPacket(Flow.Direction sender, long timeNs, int wireBytes) {
    if (sender.gaps != null) {
      sender.gaps.add(timeNs, wireBytes);
    } else if (sender.packets >= FIRST_PACKET_STUDIED) {
      study(sender, timeNs, wireBytes);
    }
  }

  TrafficProfile.OnOff finish(Span span) {
    senders.forEach(this::retire);
    senders.clear();
    if (!span.known() || all.peak.units() == 0) {
      String reason =
          span.known() ? "no flow alternates between bursts and silence" : span.reason();
      Estimate none = Estimate.unknown(reason);
      return new TrafficProfile.OnOff(0, none, none, none, none, null, reason);
    }
    return new TrafficProfile.OnOff(
        all.peak.units(),
        all.present.estimate(span),
        Ratio.positive(all.peak.value(), all.peak.halfWidth()),
        meanPeriod(all.on),
        meanPeriod(all.off),
        sources(span),
        null);
  }

  List<String> notes() {
    return overflowed
        ? List.of("on and off periods cover only " + MOST_SENDERS + " senders at a time")
        : List.of();
  }

  private void study(Flow.Direction sender, long timeNs, int wireBytes) {
    GapHistogram gaps;
    if (senders.size() < MOST_SENDERS) {
      gaps = new GapHistogram(sender);
      senders.add(gaps);
    } else {
      hand = (hand + 1) % MOST_SENDERS;
      gaps = senders.get(hand);
      if (timeNs - gaps.lastNs < FINISHED_AFTER_NS) {
        overflowed = true;
        return;
      }
      retire(gaps);
    }
    gaps.start(sender, timeNs, wireBytes);
  }

  private void retire(GapHistogram gaps) {
    gaps.owner.gaps = null;
    GapHistogram.Bursts bursts = gaps.bursts();
    if (bursts == null) {
      return;
    }
    all.add(bursts);
    Pool nearest =
        classes.stream().min(Comparator.comparing(pool -> pool.distance(bursts))).orElse(null);
    if (nearest == null || (nearest.distance(bursts) > 1 && classes.size() < MOST_CLASSES)) {
      nearest = new Pool();
      classes.add(nearest);
    }
    nearest.add(bursts);
  }

  /** A class that rounds to no source at a time is left out, unless it is the heaviest. */
  private Map<String, TrafficProfile.Source> sources(Span span) {
    classes.sort(Comparator.comparing(pool -> -pool.peak.value() * pool.peak.denominator()));
    Map<String, TrafficProfile.Source> sources = new LinkedHashMap<>();
    for (Pool pool : classes) {
      long count = Math.round(pool.present.mean(span));
      if (count > 0 || sources.isEmpty()) {
        sources.put(
            "class-" + (sources.size() + 1),
            new TrafficProfile.Source(
                Math.max(1, count), pool.peak.value(), pool.on.value(), pool.off.value()));
      }
    }
    return sources;
  }

  /** At least as wide as for exponential periods, since a few senders show little spread. */
  private static Estimate meanPeriod(Ratio periods) {
    double exponential = Ratio.Z95 * periods.value() / Math.sqrt(periods.denominator());
    return Ratio.positive(periods.value(), Math.max(exponential, periods.halfWidth()));
  }

  /** Senders taken together, so that the pool's mean rate is theirs. */
  private static final class Pool {
    final Ratio peak = new Ratio();
    final Ratio on = new Ratio();
    final Ratio off = new Ratio();
    final Concurrency present = new Concurrency();

    void add(GapHistogram.Bursts bursts) {
      peak.add(bursts.bits(), bursts.onSeconds());
      on.add(bursts.onSeconds(), bursts.silences() + 1.0);
      off.add(bursts.offSeconds(), (double) bursts.silences());
      present.add(bursts.onSeconds() + bursts.offSeconds());
    }

    /** Above 1 for a sender that does not belong here. */
    double distance(GapHistogram.Bursts bursts) {
      return Math.max(
          apart(peak.value(), bursts.peakBps(), PEAK_FACTOR),
          Math.max(
              apart(on.value(), bursts.meanOnSeconds(), PERIOD_FACTOR),
              apart(off.value(), bursts.meanOffSeconds(), PERIOD_FACTOR)));
    }

    private static double apart(double one, double other, double factor) {
      return Math.abs(Math.log(one / other)) / Math.log(factor);
    }
  }
}
