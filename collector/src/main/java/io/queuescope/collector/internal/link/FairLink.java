package io.queuescope.collector.internal.link;

import io.queuescope.collector.Discipline;
import io.queuescope.collector.Estimate;
import io.queuescope.collector.internal.evidence.Evidence;
import io.queuescope.collector.internal.evidence.Waits;
import io.queuescope.collector.internal.stats.Columns;
import io.queuescope.collector.internal.stats.Intervals;
import io.queuescope.collector.internal.stats.Mean;
import io.queuescope.collector.internal.stats.Stats;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A link that serves flows in turns. A probe waits only for the packet in service, which shows that
 * the link is busy; the other flows' queues and losses stay hidden.
 */
final class FairLink implements LinkKind {
  /** A floor wider than this share of a packet's time is the wait for that packet. */
  private static final double MOST_NOISE_SHARE = 0.125;

  /** In its place the noise is this many of the gaps' deviations, or this share of that time. */
  private static final double NOISE_SIGMAS = 4;

  private static final double LEAST_NOISE_SHARE = 0.03;

  /** From this utilization on, the other flows may be losing any amount. */
  private static final double FULL = 0.9;

  /** Below it they lose up to this share, in bursts. */
  private static final double MOST_HIDDEN_LOSS = 0.05;

  private static final String HIDDEN =
      "behind fair queueing the other flows' queues and losses are hidden from the probes";

  @Override
  public @Nullable Link recognise(Evidence evidence) {
    if (!evidence.gaps().fair()) {
      return null;
    }
    Bucket bucket = Bucket.of(evidence);
    Estimate busy = busy(evidence, bucket);
    Estimate load =
        busy.known() && Intervals.high(busy) >= FULL && Intervals.value(busy) >= FULL
            ? Intervals.bound(Intervals.low(busy), HIDDEN)
            : Intervals.times(busy, Estimate.estimated(1, 1, 1 + MOST_HIDDEN_LOSS));
    return new Link(
        Discipline.FAIR,
        evidence.capacity().bps(),
        new Utilization(busy, busy.known() ? Intervals.value(busy) : Double.NaN),
        load,
        Link.Traffic.hidden(evidence, HIDDEN),
        evidence.overflow().ofTraffic().value(),
        evidence.overflow().random().value(),
        0,
        bucket.burstBits(),
        List.of(
            "the link serves flows in turns, so the delays and losses shown are those of a light flow"));
  }

  private static Estimate busy(Evidence evidence, Bucket bucket) {
    Waits waits = evidence.waits();
    double service = evidence.capacity().serviceSeconds();
    // Stamps that show sharp gaps are fine, even if no floor says so.
    double jitter = evidence.capacity().jitter();
    double hostNoise =
        Math.min(
            evidence.segment().stamps().noise(),
            jitter > 0 ? NOISE_SIGMAS * jitter : Double.MAX_VALUE);
    if (service == 0 || hostNoise > service / 2) {
      Mean waiting = Mean.share(waits.samples, i -> waits.seconds[i] > 2 * waits.noise);
      return Intervals.bound(
          waiting.value() - waiting.halfWidth() - BusyShare.HOST_DELAY_SHARE,
          "the wait behind one packet is too short or not known");
    }
    double noise =
        waits.noise <= MOST_NOISE_SHARE * service
            ? waits.noise
            : Math.max(hostNoise, LEAST_NOISE_SHARE * service);
    // A base delay that was given a little too low must not make every probe wait.
    double level = waits.floor == Waits.Floor.KNOWN ? Stats.min(waits.ofSamples) : 0;
    Estimate ofSingles =
        new BusyShare(
                Columns.map(waits.samples, i -> waits.seconds[i] - level),
                1,
                evidence.segment().stamps().leastNoise())
            .above(noise, 1);
    if (!bucket.hidesLoad() || Intervals.value(ofSingles) >= FULL) {
      return ofSingles;
    }
    Estimate both = bucket.utilization(ofSingles);
    // Other flows also get ahead of a train after it came, so the trains may read high.
    return both.known()
        ? Estimate.estimated(Intervals.value(both), Intervals.low(ofSingles), Intervals.high(both))
        : both;
  }
}
