package io.queuescope.collector.internal.link;

import io.queuescope.collector.Estimate;
import io.queuescope.collector.internal.evidence.Evidence;
import io.queuescope.collector.internal.evidence.Waits;
import io.queuescope.collector.internal.evidence.gaps.Capacity;
import io.queuescope.collector.internal.stats.Intervals;
import io.queuescope.collector.internal.stats.Mean;
import io.queuescope.collector.internal.stats.Stats;
import io.queuescope.collector.internal.timeline.Sampling;
import io.queuescope.collector.internal.timeline.Segment;
import org.jspecify.annotations.Nullable;

/**
 * The share of the time that a shared queue's link is busy: by PASTA, the share of Poisson instants
 * that find work ahead.
 *
 * @param seen the plain share of probes that waited anywhere, even where {@code estimate} is lower
 *     or only a bound; NaN if there is none
 */
public record Utilization(Estimate estimate, double seen) {
  /** A probe waits if any queue is busy. The busiest is at least as busy as this many alike. */
  private static final int MOST_QUEUES = 5;

  /** Behind a train, the other hops' queues are longer too, and add this share of their load. */
  private static final double LATER_HOPS_SHARE = 0.2;

  /** Periodic packets can lock on to the cross traffic's rhythm, and be off by this. */
  private static final double NOT_POISSON_SHARE = 0.15;

  /** Below this, a shaper that trains did not reveal may be busier than small probes show. */
  private static final double FULL = 0.9;

  /** Where noise hides short waits, this share of long ones still shows a link that is full. */
  private static final double FULL_BY_LONG_WAITS = 0.85;

  /** Nearer to 1 than this, a run is too short for waits to reach their mean or to show a share. */
  private static final double NEARLY_ONE = 0.97;

  /** One queue's mean wait is at least this share of M/D/1's, unless its traffic is paced. */
  private static final double LEAST_SHARE_OF_MD1 = 0.75;

  /** Few waits behind a full packet are shorter than this share of its time. */
  private static final double SHARP_SHARE_OF_A_PACKET = 0.2;

  private static final double SMALLEST_FRAME_BITS = 8 * 64;

  /** With fewer of the floor's delays in its sharp part, the spread is the hosts' own. */
  private static final double LEAST_SHARP_SHARE = 0.6;

  private static final String MAYBE_SHAPED =
      "a shaper would let small probes pass while it is busy; only trains that it holds back can tell";

  private static final String TOO_COARSE =
      "a wait behind one packet is shorter than the timestamps' noise, so short queues go unseen";

  static Utilization of(Evidence evidence, Bucket bucket, PacketSize size) {
    Segment segment = evidence.segment();
    Waits waits = evidence.waits();
    String obstacle = obstacle(evidence);
    if (obstacle != null) {
      return new Utilization(Estimate.unknown(obstacle), Double.NaN);
    }
    double admitted = 1 - evidence.overflow().ofSmallPackets().value();
    BusyShare share = new BusyShare(waits.ofSamples, admitted, segment.stamps().leastNoise());
    if (waits.floor == Waits.Floor.SEEN && !waits.resolved) {
      return unresolved(evidence, share, admitted);
    }
    Estimate busy = share.above(waits.noise, 1);
    busy = waits.shaped ? bucket.utilization(busy) : busy;
    if (!busy.known()) {
      return new Utilization(busy, Double.NaN);
    }
    double seen = Intervals.value(busy);
    Estimate own = ofThisLink(evidence, busy, share, size);
    double margin = segment.sampling() == Sampling.POISSON ? 0 : NOT_POISSON_SHARE;
    double low = Math.max(0, Intervals.low(own) - margin);
    boolean couldBeShaped =
        (segment.answered() || segment.sampling() == Sampling.PERIODIC)
            && waits.floor == Waits.Floor.SEEN
            && seen < FULL
            && (!evidence.capacity().bps().known() || evidence.trains().isEmpty());
    return new Utilization(
        couldBeShaped
            ? Intervals.bound(low, MAYBE_SHAPED)
            : Estimate.estimated(
                Intervals.value(own), low, Math.min(1, Intervals.high(own) + margin)),
        seen);
  }

  /** Why the waits say nothing of the link; null if they do. */
  private static @Nullable String obstacle(Evidence evidence) {
    if (evidence.segment().stamps().readLate()
        && evidence.gaps().batches() != null
        && !evidence.overflow().present()) {
      return "the reflector's own delays look like a queue; use one with kernel timestamps";
    }
    if (evidence.queueShown()) {
      return null;
    }
    return evidence.segment().sampling().probes()
        ? "the delays have no sharp floor, as on a radio link, so jitter cannot be told from a queue; the base delay, trains or a longer run may help"
        : "a stream's own jitter cannot be told from a queue that does not overflow; probe the path";
  }

  /** The part of the waiting, {@code any}, that is the bottleneck's and not another hop's. */
  private static Estimate ofThisLink(
      Evidence evidence, Estimate any, BusyShare share, PacketSize size) {
    Waits waits = evidence.waits();
    boolean several = evidence.capacity().severalQueues();
    boolean overflows = evidence.overflow().present();
    double seen = Intervals.value(any);
    double value = seen;
    double low = Intervals.low(any);
    if (several && overflows) {
      // The queue that overflows does most of the waiting.
      low = (ofAlikeQueues(low, MOST_QUEUES) + 2 * low) / 3;
    } else if (several
        || (evidence.capacity().basis() == Capacity.Basis.TRAINS
            && !overflows
            && !waits.shaped
            && evidence.gaps().batches() == null)
        || (!overflows && !waits.shaped && waitsTooShort(evidence, (2 * seen + low) / 3, size))) {
      value = several && !waits.shaped ? ofAlikeQueues(seen, 2) : seen;
      low = ofAlikeQueues(Math.min(low, NEARLY_ONE), MOST_QUEUES);
      Mean cross = CrossBehindTrains.load(evidence);
      double here = cross == null ? Double.NaN : cross.value() + evidence.ownLoad();
      if (cross != null && here + cross.halfWidth() < value) {
        value = here;
        low = Math.min(low, Math.max(0, here - cross.halfWidth() - LATER_HOPS_SHARE * seen));
      }
    }
    double shortWait =
        Math.max(BusyShare.shortWait(evidence.capacity()), evidence.gaps().cardSeconds() / 2);
    if (!waits.shaped && shortWait > waits.noise) {
      // Waits much shorter than one packet may be a faster hop's or a card's, and some of those
      // last longer.
      double ofLongWaits = Intervals.value(share.above(shortWait, 1));
      low = Math.min(low, Math.max(0, ofLongWaits - Math.max(0, seen - ofLongWaits) / 2));
    }
    return Estimate.estimated(
        value, low, Math.max(Intervals.high(any), withSmallPackets(evidence, share)));
  }

  /**
   * A wait behind an acknowledgement can be as short as the hosts' noise. If most delays are far
   * sharper than that, the rest may be such waits; this is the utilization if they all are.
   */
  private static double withSmallPackets(Evidence evidence, BusyShare share) {
    Waits waits = evidence.waits();
    double sharp = SMALLEST_FRAME_BITS * evidence.capacity().secondsPerBit() / 4;
    if (waits.shaped
        || !waits.sharp()
        || sharp >= waits.noise
        || sharp <= evidence.segment().stamps().leastNoise()) {
      return 0;
    }
    double withinSharp = Mean.shareUpTo(waits.ofSamples, sharp).value();
    double withinNoise = Mean.shareUpTo(waits.ofSamples, waits.noise).value();
    return withinSharp < LEAST_SHARP_SHARE * withinNoise
        ? 0
        : Intervals.high(share.above(sharp, 1));
  }

  /** How busy each of several alike queues is, if a probe waits at one with probability any. */
  private static double ofAlikeQueues(double any, int queues) {
    return 1 - Math.pow(1 - any, 1.0 / queues);
  }

  /** Whether the mean wait is well below M/D/1's, as when several lighter queues add up. */
  private static boolean waitsTooShort(Evidence evidence, double busy, PacketSize size) {
    Waits waits = evidence.waits();
    double bits =
        size.meanBytes().known() ? 8 * Intervals.value(size.meanBytes()) : Segment.FULL_PACKET_BITS;
    double meanWait = Mean.of(waits.ofSamples).value();
    double capped = Math.min(busy, NEARLY_ONE);
    return waits.floor == Waits.Floor.SEEN
        && meanWait
            < LEAST_SHARE_OF_MD1
                * bits
                * evidence.capacity().secondsPerBit()
                * capped
                / (2 * (1 - capped));
  }

  private static Utilization unresolved(Evidence evidence, BusyShare share, double admitted) {
    Waits waits = evidence.waits();
    Mean quiet = Mean.shareUpTo(waits.ofSamples, 2 * waits.noise);
    double least = 1 - admitted * (quiet.value() + quiet.halfWidth());
    if (least >= FULL_BY_LONG_WAITS) {
      return new Utilization(Estimate.estimated((1 + least) / 2, least, 1), (1 + least) / 2);
    }
    double low = Math.max(0, least - 2 * BusyShare.HOST_DELAY_SHARE);
    // The hosts delay some probes as much as a packet would. But if most are far more punctual, the
    // link is idle for at least that share of the time.
    double sharp = SHARP_SHARE_OF_A_PACKET * evidence.capacity().serviceSeconds();
    double punctual = Mean.shareUpTo(waits.ofSamples, sharp).value();
    if (evidence.capacity().bps().known()
        && !waits.shaped
        && !evidence.trains().isEmpty()
        && evidence.segment().sampling() == Sampling.POISSON
        && sharp > evidence.segment().stamps().leastNoise()
        && punctual >= LEAST_SHARP_SHARE) {
      double high = Math.max(low, Intervals.high(share.above(sharp, 1)));
      // Nothing says how the other delays divide between the hosts and the link.
      double value = Stats.clamp(Math.max(evidence.ownLoad(), (low + 1 - punctual) / 2), low, high);
      return new Utilization(Estimate.estimated(value, low, high), Double.NaN);
    }
    return new Utilization(Intervals.bound(low, TOO_COARSE), Double.NaN);
  }
}
