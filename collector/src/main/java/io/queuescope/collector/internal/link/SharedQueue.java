package io.queuescope.collector.internal.link;

import io.queuescope.collector.Discipline;
import io.queuescope.collector.Estimate;
import io.queuescope.collector.internal.evidence.Evidence;
import io.queuescope.collector.internal.evidence.Overflow;
import io.queuescope.collector.internal.evidence.Waits;
import io.queuescope.collector.internal.evidence.gaps.Capacity;
import io.queuescope.collector.internal.stats.Intervals;
import io.queuescope.collector.internal.stats.Mean;
import io.queuescope.collector.internal.stats.Stats;
import io.queuescope.collector.internal.timeline.Segment;
import java.util.ArrayList;
import java.util.List;

/**
 * One queue that all packets share, in front of a line or a token bucket: a FIFO, or one that drops
 * early. It is what a link is taken for when it shows no other kind.
 */
final class SharedQueue implements LinkKind {
  /**
   * Where no capacity is known, a packet's time is taken to be at most this share of long waits.
   */
  private static final double MOST_SHARE_OF_LONG_WAITS = 0.125;

  /** A queue that stands this much of the time is fed at nearly its link's rate... */
  private static final double STANDING_SHARE = 0.85;

  /** ...so a link that gets less than this share of its own is not the one that queues. */
  private static final double MOST_LOAD_ELSEWHERE = 0.4;

  /** A buffer that drops more than this share is often full when a train has joined it. */
  private static final double OFTEN_FULL_SHARE = 0.03;

  @Override
  public Link recognise(Evidence evidence) {
    Waits waits = evidence.waits();
    Overflow overflow = evidence.overflow();
    Bucket bucket = Bucket.of(evidence);
    PacketSize crossSize = PacketSize.of(evidence);
    Utilization utilization = Utilization.of(evidence, bucket, crossSize);
    Discipline discipline = DropPattern.discipline(evidence, utilization);
    Estimate capacity = capacityOfTheQueue(evidence, utilization);
    boolean dropsEarly = discipline == Discipline.AQM && !overflow.present();
    Estimate load =
        dropsEarly
            ? OfferedLoad.withEarlyDrops(utilization, overflow.random())
            : OfferedLoad.of(evidence, utilization, crossSize);
    Estimate meanBytes =
        meanPacketBytes(evidence, crossSize.meanBytes(), Intervals.times(load, capacity));
    BufferDepth buffer;
    if (!evidence.queueShown()) {
      buffer = new BufferDepth(utilization.estimate(), utilization.estimate());
    } else if (discipline == Discipline.AQM) {
      buffer = BufferDepth.atLeast(evidence, 0, "the queue drops early, so its buffer never fills");
    } else {
      buffer = BufferDepth.of(evidence, serviceSeconds(evidence, meanBytes));
    }
    return new Link(
        discipline,
        capacity,
        utilization,
        load,
        new Link.Traffic(meanBytes, crossSize.spread(), buffer),
        dropsEarly ? overflow.random().value() : overflow.ofTraffic().value(),
        dropsEarly ? 0 : overflow.random().value(),
        0,
        bucket.burstBits(),
        notes(evidence, waits, discipline));
  }

  /** The slowest link's, unless that is idle and a faster one before it has the queue. */
  private static Estimate capacityOfTheQueue(Evidence evidence, Utilization utilization) {
    Capacity capacity = evidence.capacity();
    Mean cross =
        utilization.seen() > STANDING_SHARE && capacity.bps().status() == Estimate.Status.ESTIMATED
            ? CrossBehindTrains.load(evidence)
            : null;
    // A queue that overflows is refilled by the train itself, and admits little else meanwhile.
    double most =
        evidence.overflow().ofTraffic().value() > OFTEN_FULL_SHARE
            ? MOST_LOAD_ELSEWHERE / 4
            : MOST_LOAD_ELSEWHERE;
    return cross != null
            && cross.value() + 2 * cross.halfWidth() + evidence.overflow().ofTraffic().value()
                < most
        ? capacity
            .asBound("the full link lies before a slower, idle one, which hides its rate")
            .bps()
        : capacity.bps();
  }

  /** Over all that arrives, probes included, since they take places in the buffer too. */
  private static Estimate meanPacketBytes(
      Evidence evidence, Estimate crossBytes, Estimate offeredBps) {
    Segment segment = evidence.segment();
    Double given = segment.hints().packetSizeBytes();
    if (given != null) {
      return Estimate.given(given);
    }
    if (!offeredBps.known()) {
      return crossBytes;
    }
    double ownBps = segment.ownBitsPerSecond();
    double crossBps = Math.max(0, Intervals.value(offeredBps) - ownBps);
    double ownPps = evidence.series().count / segment.seconds();
    return Intervals.rising(
        crossBytes, bytes -> (crossBps + ownBps) / (crossBps / bytes + 8 * ownPps));
  }

  /** One packet's mean time on the link; where that is not known, the range that packets allow. */
  private static Estimate serviceSeconds(Evidence evidence, Estimate meanBytes) {
    Estimate capacity = evidence.capacity().bps();
    if (meanBytes.known() && capacity.known()) {
      return Intervals.times(meanBytes, Intervals.falling(capacity, bps -> 8 / bps));
    }
    Double leastBps = capacity.value();
    double most =
        Math.max(
            Stats.TINY_SECONDS,
            Math.min(
                MOST_SHARE_OF_LONG_WAITS * evidence.waits().quantile(0.99),
                leastBps == null ? Double.MAX_VALUE : Segment.FULL_PACKET_BITS / leastBps));
    return Estimate.estimated(most / 2, 0, most);
  }

  private static List<String> notes(Evidence evidence, Waits waits, Discipline discipline) {
    List<String> notes = new ArrayList<>();
    if (evidence.overflow().bySize()) {
      notes.add(
          "large packets are dropped first, as in a buffer counted in bytes; the load rests on their loss");
    }
    if (waits.shaped) {
      notes.add("the bottleneck is a token-bucket shaper; the utilization rests on the trains");
    }
    if (discipline == Discipline.AQM) {
      notes.add("the queue drops packets early to keep its delay low");
    }
    if (evidence.capacity().severalQueues()) {
      notes.add(
          "more than one hop queues, or a shaper's timer is erratic, so the intervals are wider");
    }
    return notes;
  }
}
