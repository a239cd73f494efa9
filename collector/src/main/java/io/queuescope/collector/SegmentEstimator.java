package io.queuescope.collector;

import io.queuescope.collector.PathReport.Bottleneck;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * Runs the estimators over one segment, in the order in which they need each other, and derives the
 * other figures.
 */
final class SegmentEstimator {
  private static final int LEAST_SAMPLES = 30;
  private static final int SLICE_SAMPLES = 24;

  /**
   * Close probes share their fate, which by itself makes slices differ enough to add this share to
   * the loss.
   */
  private static final double SLICE_BIAS = 0.025;

  /**
   * Traffic that backs off loses less than Poisson probes do: by up to this share of their loss,
   * and a little more.
   */
  private static final double RESPONSIVE_SHARE = 0.25;

  private static final double RESPONSIVE_LEAST = 0.015;
  private static final double RESPONSIVE_MOST = 0.07;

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
    boolean queueing = segment.poisson() && delaysAreQueueing(measured);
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

  /**
   * Jitter is new for each packet. A queue keeps neighbours' gaps sharp, or at least their delays
   * alike.
   */
  private boolean delaysAreQueueing(Capacity measured) {
    double typicalWait = waits.quantile(0.5);
    if (typicalWait <= 5 * waits.noise) {
      return false;
    }
    if (waits.floor != Waits.Floor.SEEN) {
      if (Trains.loseAtTheBack(probes) && waits.quantile(0.02) > 0.2 * typicalWait) {
        return true;
      }
      // A queue that is often short is sometimes empty. Many short delays without a floor are the
      // medium's.
      double service =
          measured.bps().known()
              ? Segment.FULL_PACKET_BITS * measured.secondsPerBit()
              : Double.MAX_VALUE;
      if (waits.quantile(0.02) < Math.min(0.2 * typicalWait, 2 * service)) {
        return false;
      }
    }
    if (measured.bps().known()
        && (measured.severalQueues() || typicalWait > 8 * measured.jitter())) {
      return true;
    }
    int[] samples = waits.samples;
    int[] order = new int[samples.length - 1];
    Arrays.setAll(order, k -> k);
    double close =
        Stats.roughQuantile(
            Stats.map(order, k -> probes.time[samples[k + 1]] - probes.time[samples[k]]),
            Math.max(0.02, 20.0 / samples.length));
    int[] neighbours =
        Arrays.stream(order)
            .filter(k -> probes.time[samples[k + 1]] - probes.time[samples[k]] <= close)
            .toArray();
    double near =
        Stats.median(
            Stats.map(
                neighbours,
                k -> Math.abs(waits.seconds[samples[k + 1]] - waits.seconds[samples[k]])));
    double far =
        Stats.median(
            Stats.map(
                order,
                k ->
                    Math.abs(
                        waits.seconds[samples[(k + samples.length / 3) % samples.length]]
                            - waits.seconds[samples[k]])));
    return near < far / 3;
  }

  private Findings findings() {
    Estimate load = load();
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

  /**
   * Whatever the queue, the link carries what is offered and not dropped: load = U / (1 - loss).
   */
  private Estimate load() {
    Mean loss = overflow.ofTraffic;
    if (!overflow.present) {
      // On a nearly busy link, losses too few to place may be overflow all the same.
      double unplaced = utilization.seen() > 0.85 ? Math.min(0.99, overflow.random.value()) : 0;
      return Intervals.times(utilization.estimate(), Estimate.estimated(1, 1, 1 / (1 - unplaced)));
    }
    double bursts =
        overflow.bySize ? 0 : Math.max(0, lossOfBursts() - (1 + SLICE_BIAS) * loss.value());
    double responsive =
        Math.min(RESPONSIVE_MOST, RESPONSIVE_LEAST + RESPONSIVE_SHARE * loss.value());
    // In a buffer counted in bytes, traffic of smaller packets than the trains' loses less.
    double bySize = (loss.value() - overflow.ofSmallPackets.value()) / 3;
    boolean returnMayLose =
        segment.twoWay()
            && Double.isNaN(segment.returnNoise())
            && Arrays.asList(probes.fate).contains(Fate.LOST_UNKNOWN);
    double least =
        returnMayLose
            ? 0
            : Math.max(0, loss.value() - loss.halfWidth() - Math.max(responsive, bySize));
    double most =
        loss.value()
            + 1.5 * bursts
            + loss.halfWidth()
            + (overflow.bySize
                ? 0.02
                : 0.005 + Math.max(0.05 * loss.value(), overflow.excessOfLarge));
    Estimate offeredPerCarried =
        Estimate.estimated(
            1 / (1 - Math.min(0.99, loss.value() + bursts)),
            1 / (1 - Math.min(0.99, least)),
            1 / (1 - Math.min(0.99, most)));
    return Intervals.times(utilization.estimate(), offeredPerCarried);
  }

  /**
   * Probes see how often the buffer is full, but traffic that comes in bursts loses more than that,
   * since more of it arrives then. So the identity is applied to short slices of time, and what
   * they dropped is added up.
   */
  private double lossOfBursts() {
    int[] instants = probes.where(i -> !probes.follower[i]);
    int slices = instants.length / SLICE_SAMPLES;
    double carried = 0;
    double dropped = 0;
    for (int slice = 0; slice < slices; slice++) {
      int passed = 0;
      int idle = 0;
      for (int k = slice * SLICE_SAMPLES; k < (slice + 1) * SLICE_SAMPLES; k++) {
        passed += probes.lost(instants[k]) ? 0 : 1;
        idle += waits.seconds[instants[k]] <= waits.noise ? 1 : 0;
      }
      double kept = 1 - overflow.random.value();
      double busy = 1 - Math.min(1, idle / (kept * SLICE_SAMPLES));
      carried += busy;
      // Adding one to both counts takes the bias out of the inverse of a share.
      dropped += busy * (kept * (SLICE_SAMPLES + 1) / (passed + 1) - 1);
    }
    return dropped <= 0
        ? 0
        : dropped
            / ((waits.shaped && utilization.seen() > 0 ? slices * utilization.seen() : carried)
                + dropped);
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
      notes.add("more than one hop queues, so the intervals are wider");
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
