package io.queuescope.collector.internal.evidence;

import io.queuescope.collector.internal.evidence.gaps.Capacity;
import io.queuescope.collector.internal.stats.Columns;
import io.queuescope.collector.internal.stats.Envelope;
import io.queuescope.collector.internal.stats.FloorMass;
import io.queuescope.collector.internal.stats.Stats;
import io.queuescope.collector.internal.timeline.Segment;
import io.queuescope.collector.internal.timeline.Series;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Finds the delay of the empty path for each size of packet, and with it the waits. */
final class FloorFinder {
  /** Fewer delays than this, spread wider than the stamps explain, may be one dip of a queue. */
  private static final int LEAST_IN_WIDE_MASS = 15;

  /**
   * A host has fast and slow ways to take a stamp, and the fastest alone must not pass for the
   * floor. So a mass is this many times the hosts' noise wide, unless that would hide a packet.
   */
  private static final double HOST_NOISE_FACTOR = 4;

  private static final double MOST_SHARE_OF_A_PACKET = 0.2;
  private static final double MOST_WITHOUT_CAPACITY_SECONDS = 20e-6;

  /** Another slope is taken only if it makes the mass this much denser. */
  private static final double CLEARLY_DENSER = 1.5;

  /** With more loss than this, a sharp band with a tail below it may be the top of a buffer. */
  private static final double LOSSLESS_SHARE = 0.01;

  /** Beside long queues, a far path's jitter is a floor too: up to this share of their waits. */
  private static final double WIDE_FLOOR_SHARE = 0.05;

  /** Such a floor must hold this share of the samples, since a queue's dips hold fewer. */
  private static final double LEAST_SHARE_IN_WIDE_FLOOR = 0.03;

  /** With fewer waits than this share, they are too few to say how long a packet takes. */
  private static final double LEAST_WAITING_SHARE = 0.05;

  /** Two packets that arrive in less than this share of their time on the wire used tokens. */
  private static final double SHAPED_SHARE = 0.8;

  private static final int LEAST_UNHELD_TRAINS = 3;

  /** About this share of the single probes arrive just before a running timer ends. */
  private static final double JOINING_A_BATCH_SHARE = 0.002;

  private final Segment segment;
  private final Series series;
  private final Capacity capacity;
  private final int[] samples;
  private final double leastBits;
  private final double leastNoise;

  private FloorFinder(Segment segment, Capacity capacity, int[] samples) {
    this.segment = segment;
    series = segment.series();
    this.capacity = capacity;
    this.samples = samples;
    leastBits = series.leastBits(samples);
    double service = capacity.serviceSeconds();
    leastNoise =
        Math.max(
            segment.stamps().leastNoise(),
            Math.min(
                HOST_NOISE_FACTOR * segment.stamps().noise(),
                service > 0 ? MOST_SHARE_OF_A_PACKET * service : MOST_WITHOUT_CAPACITY_SECONDS));
  }

  /** The series must have a timed sample. {@code batched} says that trains arrive in batches. */
  static Waits waits(Segment segment, Capacity capacity, boolean batched) {
    Series series = segment.series();
    int[] timed = series.timedSamples();
    int usualBytes = (int) Stats.roughQuantile(timed, i -> series.sizeBytes[i], 0.5);
    int[] usual = series.ofSize(timed, usualBytes);
    return new FloorFinder(segment, capacity, usual.length > timed.length / 2 ? usual : timed)
        .waits(batched);
  }

  private Waits waits(boolean batched) {
    double slope = bestSlope();
    double[] delays = sized(slope);
    Double known = segment.knownFloor();
    double knownLevel =
        known == null ? Double.NaN : known - (segment.answered() ? slope * leastBits : 0);
    FloorMass mass = mass(delays, knownLevel);
    boolean resolved = mass == null || mass.noise() <= shortestQueue(delays, mass) / 2;
    // On a fast link a full buffer's delays are as narrow as noise. Its losses give it away.
    FloorMass seen = !resolved && Overflow.trainsLoseAtTheBack(series) ? null : mass;
    Waits.Floor floor =
        seen != null ? Waits.Floor.SEEN : known == null ? Waits.Floor.UNCERTAIN : Waits.Floor.KNOWN;
    double least = Stats.min(delays);
    double level =
        seen != null ? seen.level() : known == null ? least : Math.min(knownLevel, least);
    double noise = seen != null ? seen.noise() : leastNoise;
    double smallFloor = level + slope * leastBits;
    // A card's timer holds a lone packet for its whole length, and a train's later packets for
    // less.
    double quickest =
        batched
            ? Math.min(level, Stats.roughQuantile(delays, JOINING_A_BATCH_SHARE))
                + slope * leastBits
            : smallFloor;
    boolean shaped = floor != Waits.Floor.UNCERTAIN && passesFasterThanCapacity(quickest, noise);
    return new Waits(
        series,
        samples,
        leastBits,
        floor,
        noise,
        resolved,
        shaped ? new Envelope(smallFloor, 0) : new Envelope(level, slope),
        shaped);
  }

  /** The growth of the floor with size: the capacity's, unless sizes vary and show another. */
  private double bestSlope() {
    double best = capacity.secondsPerBit();
    if (Stats.roughQuantile(samples, series::bits, 0.9) > leastBits) {
      double bestDensity = density(best);
      for (double slope : new double[] {0, envelopeSlope()}) {
        double density = density(slope);
        if (density > CLEARLY_DENSER * bestDensity) {
          best = slope;
          bestDensity = density;
        }
      }
    }
    return best;
  }

  private double density(double slope) {
    FloorMass mass = FloorMass.find(sized(slope), leastNoise);
    return mass == null ? 0 : mass.count() / mass.noise();
  }

  private @Nullable FloorMass mass(double[] delays, double knownLevel) {
    boolean lossless = series.lostSamples().length <= LOSSLESS_SHARE * delays.length;
    FloorMass mass =
        lossless
            ? FloorMass.findAboveTail(delays, 0, delays.length, leastNoise)
            : FloorMass.find(delays, leastNoise);
    if (mass != null && (mass.count() >= LEAST_IN_WIDE_MASS || mass.noise() <= 2 * leastNoise)) {
      return mass;
    }
    double widest = WIDE_FLOOR_SHARE * (Stats.roughQuantile(delays, 0.9) - Stats.min(delays));
    FloorMass wide =
        widest > FloorMass.MOST_NOISE_SECONDS
            ? FloorMass.find(delays, 0, delays.length, leastNoise, widest)
            : null;
    return wide != null
            && wide.count()
                >= Math.max(LEAST_IN_WIDE_MASS, LEAST_SHARE_IN_WIDE_FLOOR * delays.length)
            && !(wide.level() - knownLevel > widest)
        ? wide
        : null;
  }

  private double[] sized(double slope) {
    double[] delays = new double[samples.length];
    for (int k = 0; k < delays.length; k++) {
      delays[k] = series.delay[samples[k]] - slope * series.bits(samples[k]);
    }
    return delays;
  }

  /** Over several hops the floor grows by the sum of their times for a bit, as the minima show. */
  private double envelopeSlope() {
    double[] leastBySize =
        new double[Arrays.stream(samples).map(i -> series.sizeBytes[i]).max().orElse(0) + 1];
    Arrays.fill(leastBySize, Double.POSITIVE_INFINITY);
    for (int i : samples) {
      leastBySize[series.sizeBytes[i]] =
          Math.min(leastBySize[series.sizeBytes[i]], series.delay[i]);
    }
    // The largest sizes are too rare to have met an empty queue.
    int commonBytes = (int) Stats.roughQuantile(samples, i -> series.sizeBytes[i], 0.9);
    int[] sizes = Columns.where(commonBytes + 1, size -> Double.isFinite(leastBySize[size]));
    Envelope line =
        Envelope.under(
            Columns.map(sizes, size -> 8.0 * size),
            Columns.map(sizes, size -> leastBySize[size]),
            0,
            sizes.length);
    return Math.max(0, line.slope());
  }

  /** The time that one packet keeps the link busy, or what the waits suggest for it. */
  private double shortestQueue(double[] delays, FloorMass mass) {
    if (capacity.bps().known()) {
      return capacity.serviceSeconds();
    }
    Double leastBps = capacity.bps().value();
    double longest =
        leastBps == null ? Double.POSITIVE_INFINITY : Segment.FULL_PACKET_BITS / leastBps;
    int[] waiting = Columns.where(delays.length, k -> delays[k] - mass.level() > mass.noise());
    return waiting.length < LEAST_WAITING_SHARE * delays.length
        ? 0
        : Math.min(longest, Stats.roughQuantile(waiting, k -> delays[k] - mass.level(), 0.25) / 2);
  }

  /** On a plain line even the first two packets of a train take their full time on the wire. */
  private boolean passesFasterThanCapacity(double smallFloor, double noise) {
    double secondsPerBit = capacity.secondsPerBit();
    int[] unheld =
        Columns.where(
            series.heads(),
            i ->
                series.timed(i + 1)
                    && series.delay[i] - smallFloor < series.bits(i) * secondsPerBit + noise);
    if (secondsPerBit == 0 || unheld.length < LEAST_UNHELD_TRAINS) {
      return false;
    }
    double[] shares =
        Columns.map(
            unheld,
            i ->
                (series.arrival(i + 1) - series.time[i] - smallFloor)
                    / ((2 * series.bits(i) - leastBits) * secondsPerBit));
    return Stats.roughQuantile(shares, 0.3) < SHAPED_SHARE;
  }
}
