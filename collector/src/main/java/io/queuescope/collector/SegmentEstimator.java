package io.queuescope.collector;

import io.queuescope.collector.PathReport.Bottleneck;
import java.util.ArrayList;
import java.util.List;

/**
 * Runs the estimators over one segment, in the order in which they need each other, and derives the
 * other figures.
 */
final class SegmentEstimator {
  private static final int LEAST_SAMPLES = 30;

  private final Segment segment;
  private final Probes probes;
  private final Capacity capacity;
  private final Waits waits;
  private final Overflow overflow;
  private final PacketSize crossSize;

  /** Whether the waits are known to be a queue's. */
  private final boolean queueShown;

  private final Utilization utilization;
  private final List<String> notes = new ArrayList<>();

  private SegmentEstimator(Segment segment) {
    this.segment = segment;
    probes = segment.probes();
    Capacity measured = Capacity.of(segment);
    Double givenBps = segment.hints().capacityBps();
    capacity = givenBps == null ? measured : measured.given(givenBps);
    if (givenBps != null
        && measured.bps().value() != null
        && (givenBps < 0.9 * Intervals.low(measured.bps())
            || (measured.bps().known() && givenBps > 1.1 * Intervals.high(measured.bps())))) {
      notes.add(
          "the probes suggest "
              + Quantities.bitRate(Intervals.value(measured.bps()))
              + (measured.bps().known() ? "" : " or more")
              + ", not the capacity given");
    }
    waits = new Waits(segment, capacity);
    boolean queueing = segment.poisson() && QueueOrJitter.isQueue(probes, waits, measured);
    overflow = new Overflow(probes, waits, queueing);
    crossSize = PacketSize.of(segment, capacity, waits, overflow);
    // A stream's own pacing and its sender's jitter look just like a queue, until packets are lost
    // with it.
    queueShown =
        overflow.followsQueue
            || (segment.poisson() && (waits.floor == Waits.Floor.SEEN || queueing));
    utilization =
        queueShown
            ? Utilization.of(segment, capacity, waits, overflow, crossSize)
            : segment.poisson() ? Utilization.UNDER_JITTER : Utilization.OF_A_STREAM;
  }

  static Findings estimate(Segment segment) {
    Probes probes = segment.probes();
    int timed = probes.where(i -> probes.timed(i) && !probes.follower[i]).length;
    if (timed >= LEAST_SAMPLES && segment.seconds() > 0) {
      return new SegmentEstimator(segment).findings();
    }
    int received = probes.where(i -> probes.fate[i] == Fate.RECEIVED && !probes.follower[i]).length;
    String reason =
        received == 0
            ? "no probe has arrived"
            : received < LEAST_SAMPLES || timed >= LEAST_SAMPLES
                ? "too few probes have arrived; a longer run would help"
                : "the far end gives no usable arrival times, so the two directions cannot be told apart";
    return Findings.none(
        reason, MomentSums.of(probes, segment.seconds(), Double.NaN, Double.NaN), segment.hints());
  }

  private Findings findings() {
    Estimate load = OfferedLoad.of(segment, waits, overflow, utilization);
    double probeBps = segment.probeBitsPerSecond();
    Estimate cross =
        Intervals.rising(
            Intervals.times(load, capacity.bps()), offered -> Math.max(0, offered - probeBps));
    Estimate size = meanPacketBytes(crossSize.meanBytes(), cross, probeBps);
    Estimate perByte = Intervals.falling(size, bytes -> 1 / bytes);
    Estimate bytesPerSecond = Intervals.rising(capacity.bps(), bps -> bps / 8);
    Estimate service = serviceSeconds(size);
    BufferDepth buffer =
        queueShown
            ? BufferDepth.of(probes, capacity, waits, overflow, service)
            : new BufferDepth(utilization.estimate(), utilization.estimate());
    Estimate bufferBytes = Intervals.times(buffer.seconds(), bytesPerSecond);
    double probePps = probes.count / segment.seconds();
    Estimate offeredPps = Intervals.times(Intervals.times(load, bytesPerSecond), perByte);
    Bottleneck bottleneck =
        new Bottleneck(
            capacity.bps(),
            cross,
            Intervals.times(
                Intervals.falling(utilization.estimate(), busy -> 1 - busy), capacity.bps()),
            load,
            utilization.estimate(),
            buffer.seconds(),
            bufferBytes,
            Intervals.times(bufferBytes, perByte),
            Intervals.rising(offeredPps, pps -> Math.max(0, pps - probePps)),
            size,
            Intervals.times(buffer.freeSeconds(), bytesPerSecond),
            buffer.freeSeconds());
    double[] sampleWaits = Stats.map(waits.samples, i -> Math.max(0, waits.seconds[i]));
    double meanWait = Stats.sum(sampleWaits) / sampleWaits.length;
    boolean simulated = probes.busy[waits.samples[0]] != ProbeOutcome.Busy.UNKNOWN;
    MomentSums moments =
        moments(
            simulated,
            size.known() && capacity.bps().known()
                ? meanWait + Intervals.value(service)
                : Double.NaN);
    boolean lossIsOverflow = simulated || (overflow.random.value() == 0 && !overflow.bySize);
    addNotes();
    return new Findings(
        bottleneck,
        moments,
        lossIsOverflow ? moments : moments.withLoss(overflow.ofTraffic.value()),
        waits.shaped && !overflow.present
            ? QueueFit.unknown("a shaper hides short queues from single probes")
            : QueueFit.of(bottleneck, utilization, overflow, crossSize.spread(), meanWait),
        sampleWaits,
        waits.floor == Waits.Floor.SEEN && (waits.resolved || !overflow.present)
            ? waits.level + waits.secondsPerBit * Stats.min(Stats.map(waits.samples, probes::bits))
            : Double.NaN,
        overflow.present,
        notes);
  }

  /** Over all that arrives, probes included, since they take places in the buffer too. */
  private Estimate meanPacketBytes(Estimate crossBytes, Estimate cross, double probeBps) {
    Double given = segment.hints().packetSizeBytes();
    if (given != null) {
      return Estimate.given(given);
    }
    if (!cross.known()) {
      return crossBytes;
    }
    double crossBps = Intervals.value(cross);
    return Intervals.rising(
        crossBytes,
        bytes -> (crossBps + probeBps) / (crossBps / bytes + 8 * probes.count / segment.seconds()));
  }

  /** Where it is not known, the range that usual packets allow, or a share of the longest waits. */
  private Estimate serviceSeconds(Estimate size) {
    if (size.known() && capacity.bps().known()) {
      return Intervals.times(size, Intervals.falling(capacity.bps(), bps -> 8 / bps));
    }
    Double bps = capacity.bps().value();
    double most =
        Math.max(
            1e-9,
            Math.min(
                waits.quantile(0.99) / 8,
                bps == null ? Double.MAX_VALUE : Segment.FULL_PACKET_BITS / bps));
    return Estimate.estimated(most / 2, 0, most);
  }

  /**
   * A simulator's trace says which probes found the queue busy, and gets the published estimators.
   * Elsewhere a small probe's own service is swapped for the mean one, as the queueing models
   * assume.
   */
  private MomentSums moments(boolean simulated, double correctedResponse) {
    int[] instants = probes.where(i -> !probes.follower[i]);
    double ownResponse = Mean.of(waits.samples, i -> probes.forward[i] - waits.level).value();
    if (simulated) {
      Double base = segment.knownFloor();
      double busy =
          Mean.share(instants, i -> probes.busy[i] == ProbeOutcome.Busy.YES || probes.lost(i))
              .value();
      return MomentSums.of(
          probes,
          segment.seconds(),
          busy,
          base != null
              ? ownResponse + waits.level - base
              : waits.floor == Waits.Floor.SEEN ? ownResponse : Double.NaN);
    }
    double response =
        waits.floor == Waits.Floor.UNCERTAIN
            ? Double.NaN
            : Double.isNaN(correctedResponse) ? Math.max(0, ownResponse) : correctedResponse;
    return MomentSums.of(probes, segment.seconds(), utilization.seen(), response);
  }

  private void addNotes() {
    if (overflow.random.value() > 0) {
      notes.add(
          Quantities.percent(overflow.random.value())
              + " of the probes were lost with no sign of a full buffer, as on a radio link or at a policer; that is not counted as overflow");
    }
    if (overflow.bySize) {
      notes.add(
          "large packets are dropped first, as in a buffer counted in bytes; the load rests on their loss");
    }
    if (waits.shaped) {
      notes.add("the bottleneck is a token-bucket shaper; the utilization rests on the trains");
    }
    if (capacity.severalQueues()) {
      notes.add(
          "more than one hop queues, or a shaper's timer is erratic, so the intervals are wider");
    }
    if (waits.floor == Waits.Floor.UNCERTAIN && queueShown) {
      notes.add(
          "the queue was never seen empty, so queueing delays count from the least delay; give the base delay");
    }
    if (segment.twoWay() && Double.isNaN(segment.returnNoise())) {
      notes.add("the return path queues or jitters; that is kept out of the forward figures");
    }
    if (!segment.poisson()) {
      notes.add(
          "the packets were not sent at Poisson instants, and the sender's own jitter counts as queueing");
    }
  }
}
