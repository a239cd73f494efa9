package io.queuescope.collector;

import java.util.Arrays;
import java.util.stream.IntStream;

/** Each probe's time in the queue: its forward delay above that of the empty path for its size. */
final class Waits {
  /** Where the floor comes from. */
  enum Floor {
    /** Probes met an empty queue. */
    SEEN,
    /** The base delay was given, or seen in an earlier window. */
    KNOWN,
    /** Only the least delay is known, and a standing queue may hide in it. */
    UNCERTAIN
  }

  /**
   * Fewer delays than this, spread wider than the stamps explain, may be one dip of a standing
   * queue.
   */
  private static final int LEAST_IN_WIDE_MASS = 15;

  /** In seconds, NaN for a probe without a delay; a little below 0 for some, from noise. */
  final double[] seconds;

  /**
   * The Poisson samples with a delay: those of the usual size if there is one, since each size has
   * its own floor.
   */
  final int[] samples;

  final Floor floor;

  /** A wait up to this cannot be told from none. */
  final double noise;

  /** Whether {@code noise} is short enough for a wait behind one packet to show. */
  final boolean resolved;

  /** The empty path's delay for a probe of no size, and its growth with each bit. */
  final double level;

  final double secondsPerBit;

  /** Whether a token bucket lets the front of a train through faster than the capacity. */
  final boolean shaped;

  Waits(Segment segment, Capacity capacity) {
    Probes probes = segment.probes();
    int[] instants = probes.where(i -> probes.timed(i) && !probes.follower[i]);
    double usualBits = Stats.median(Stats.map(instants, probes::bits));
    int[] usual = Arrays.stream(instants).filter(i -> probes.bits(i) == usualBits).toArray();
    samples = usual.length > instants.length / 2 ? usual : instants;
    double[] bits = Stats.map(samples, probes::bits);
    double leastBits = Stats.min(bits);
    double service = Segment.FULL_PACKET_BITS * capacity.secondsPerBit();
    // A host has fast and slow ways to take a stamp, and the fastest alone must not pass for the
    // floor.
    double leastNoise =
        Math.max(
            segment.leastNoise(), Math.min(4 * segment.noise(), service > 0 ? service / 5 : 20e-6));

    double slope = capacity.secondsPerBit();
    FloorMass mass = FloorMass.find(sized(probes, slope), leastNoise);
    if (Stats.roughQuantile(bits, 0.9) > leastBits) {
      for (double other : new double[] {0, envelopeSlope(probes)}) {
        FloorMass found = FloorMass.find(sized(probes, other), leastNoise);
        if (found != null
            && (mass == null
                || found.count() / found.noise() > 1.5 * mass.count() / mass.noise())) {
          mass = found;
          slope = other;
        }
      }
    }
    if (mass != null && mass.count() < LEAST_IN_WIDE_MASS && mass.noise() > 2 * leastNoise) {
      mass = null;
    }
    double[] delays = sized(probes, slope);
    Double known = segment.knownFloor();
    double knownLevel =
        known == null ? Double.NaN : known - (segment.twoWay() ? slope * leastBits : 0);
    resolved = mass == null || mass.noise() <= shortestQueue(capacity, delays, mass) / 2;
    // On a fast link a full buffer's delays are as narrow as noise. Its losses give it away.
    boolean fullBuffer = !resolved && Trains.loseAtTheBack(probes);
    double smallest;
    if (mass != null && !fullBuffer) {
      floor = Floor.SEEN;
      smallest = mass.level();
      noise = mass.noise();
    } else {
      floor = known == null ? Floor.UNCERTAIN : Floor.KNOWN;
      smallest = known == null ? Stats.min(delays) : Math.min(knownLevel, Stats.min(delays));
      noise = leastNoise;
    }
    shaped = passesFasterThanCapacity(probes, capacity, smallest + slope * leastBits, leastBits);
    secondsPerBit = shaped ? 0 : slope;
    level = smallest + (slope - secondsPerBit) * leastBits;
    seconds = new double[probes.count];
    Arrays.setAll(seconds, i -> probes.forward[i] - level - secondsPerBit * probes.bits(i));
  }

  /** The wait that {@code share} of the samples do not exceed. */
  double quantile(double share) {
    return Stats.roughQuantile(Stats.map(samples, i -> seconds[i]), share);
  }

  private double[] sized(Probes probes, double slope) {
    return Stats.map(samples, i -> probes.forward[i] - slope * probes.bits(i));
  }

  /**
   * Over several hops the floor grows with size by the sum of their times for a bit, which the
   * least delays show.
   */
  private double envelopeSlope(Probes probes) {
    double[] leastBySize =
        new double[Arrays.stream(samples).map(i -> probes.sizeBytes[i]).max().orElse(0) + 1];
    Arrays.fill(leastBySize, Double.POSITIVE_INFINITY);
    for (int i : samples) {
      leastBySize[probes.sizeBytes[i]] =
          Math.min(leastBySize[probes.sizeBytes[i]], probes.forward[i]);
    }
    double commonBytes = Stats.roughQuantile(Stats.map(samples, i -> probes.sizeBytes[i]), 0.9);
    int[] sizes =
        IntStream.rangeClosed(0, (int) commonBytes)
            .filter(size -> Double.isFinite(leastBySize[size]))
            .toArray();
    return Math.max(
        0,
        Envelope.under(
                Stats.map(sizes, size -> 8.0 * size),
                Stats.map(sizes, size -> leastBySize[size]),
                0,
                sizes.length)
            .slope());
  }

  /**
   * The time that one packet keeps the link busy, or what the waits suggest when the capacity is
   * not known.
   */
  private static double shortestQueue(Capacity capacity, double[] delays, FloorMass mass) {
    Double bps = capacity.bps().value();
    double service = bps == null ? Double.POSITIVE_INFINITY : Segment.FULL_PACKET_BITS / bps;
    if (capacity.bps().known()) {
      return service;
    }
    double[] waits =
        Arrays.stream(delays)
            .map(delay -> delay - mass.level())
            .filter(wait -> wait > mass.noise())
            .toArray();
    return waits.length < delays.length / 20
        ? 0
        : Math.min(service, Stats.roughQuantile(waits, 0.25) / 2);
  }

  private boolean passesFasterThanCapacity(
      Probes probes, Capacity capacity, double smallFloor, double leastBits) {
    int[] unheld =
        probes.where(
            i ->
                probes.head(i)
                    && probes.timed(i)
                    && probes.timed(i + 1)
                    && probes.forward[i] - smallFloor
                        < probes.bits(i) * capacity.secondsPerBit() + noise);
    if (!capacity.bps().known() || floor == Floor.UNCERTAIN || unheld.length < 3) {
      return false;
    }
    // On a plain link even the first two packets of a train take their full time on the wire.
    double[] shares =
        Stats.map(
            unheld,
            i ->
                (probes.time[i + 1] - probes.time[i] + probes.forward[i + 1] - smallFloor)
                    / ((2 * probes.bits(i) - leastBits) * capacity.secondsPerBit()));
    return Stats.roughQuantile(shares, 0.3) < 0.8;
  }
}
