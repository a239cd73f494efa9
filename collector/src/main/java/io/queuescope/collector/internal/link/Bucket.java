package io.queuescope.collector.internal.link;

import io.queuescope.collector.Estimate;
import io.queuescope.collector.internal.evidence.Evidence;
import io.queuescope.collector.internal.evidence.Waits;
import io.queuescope.collector.internal.evidence.gaps.Train;
import io.queuescope.collector.internal.stats.Columns;
import io.queuescope.collector.internal.stats.FloorMass;
import io.queuescope.collector.internal.stats.Intervals;
import io.queuescope.collector.internal.stats.Stats;
import io.queuescope.collector.internal.timeline.Series;
import java.util.Arrays;
import java.util.List;

/**
 * A shaper's token bucket. Small probes pass one that is short of tokens, but a train that empties
 * it waits for every missing one. The link is idle just when the bucket is full.
 */
final class Bucket {
  /** A bucket that lets no more than a train's head pass holds small probes whenever it is busy. */
  private static final double LEAST_HIDING_PACKETS = 1.2;

  /** The trains that were due soonest, this share of all, found the bucket fullest. */
  private static final double FULLEST_SHARE = 0.25;

  /** With this many trains, their delays show a floor of their own. */
  private static final int PLENTY_OF_TRAINS = 30;

  private static final int LEAST_TRAINS = 3;

  /** A timer is late by up to this many times what nine in ten of the trains' last gaps show. */
  private static final double LATENESS_FACTOR = 1.5;

  /** Past the lateness that the trains measured, few waits are a timer's. */
  private static final double LATE_TAIL_SHARE = 0.3;

  /** The probes' own share of a link is known to within this factor. */
  private static final double OWN_LOAD_FACTOR = 1.5;

  /** With few trains, fewer missing tokens than this share of a packet's are taken for noise. */
  private static final double LEAST_MISSING_PACKETS = 0.15;

  private static final String TOO_SHORT =
      "a shaper lets probes pass while it is busy, and too few trains were long enough to be held; longer trains or a longer run would help";

  private final Evidence evidence;
  private final Series series;

  /** The trains that even a full bucket holds back, within their first {@code packets}. */
  private final List<Train> held;

  private final int packets;

  private Bucket(Evidence evidence, List<Train> held, int packets) {
    this.evidence = evidence;
    series = evidence.series();
    this.held = held;
    this.packets = packets;
  }

  static Bucket of(Evidence evidence) {
    List<Train> trains = evidence.waits().shaped ? evidence.trains() : List.of();
    double bits = Stats.median(trains.stream().mapToDouble(Train::bits).toArray());
    for (int length : trains.stream().mapToInt(Train::length).distinct().sorted().toArray()) {
      Bucket bucket =
          new Bucket(
              evidence,
              trains.stream()
                  .filter(train -> train.bits() == bits && train.timedUpTo(length))
                  .toList(),
              length);
      if (!bucket.held.isEmpty() && bucket.holdsWhenFull()) {
        return bucket;
      }
    }
    return new Bucket(evidence, List.of(), 0);
  }

  /** Whether there is a bucket that lets small probes pass while the link is busy. */
  boolean hidesLoad() {
    return evidence.waits().shaped
        && (held.isEmpty() || burstBits() > LEAST_HIDING_PACKETS * held.get(0).bits());
  }

  /** What a full bucket lets pass at once: 0 without a shaper, and NaN if no train showed it. */
  double burstBits() {
    if (held.isEmpty()) {
      return evidence.waits().shaped ? Double.NaN : 0;
    }
    double waited = Stats.roughQuantile(dueDelays(), 0.05) - evidence.waits().level;
    return Math.max(0, packets - waited / gap()) * held.get(0).bits();
  }

  /** The utilization, given that by the single probes, which is too low. */
  Estimate utilization(Estimate ofSingles) {
    if (held.size() < LEAST_TRAINS) {
      return Intervals.bound(Intervals.low(ofSingles), TOO_SHORT);
    }
    Estimate ofTrains = held.size() >= PLENTY_OF_TRAINS ? ofManyTrains() : ofFewTrains(ofSingles);
    if (!ofTrains.known()) {
      return ofTrains;
    }
    // Trains are too few to find a nearly idle link busy, but the probes' own share is known.
    double own = Math.min(1, admitted() * evidence.ownLoad());
    return Estimate.estimated(
        Math.max(own, Math.max(Intervals.value(ofSingles), Intervals.value(ofTrains))),
        Math.max(Intervals.low(ofSingles), Intervals.low(ofTrains)),
        Math.max(
            Math.min(1, OWN_LOAD_FACTOR * own),
            Math.max(Intervals.high(ofSingles), Intervals.high(ofTrains))));
  }

  private Estimate ofManyTrains() {
    double[] delays = dueDelays();
    Waits waits = evidence.waits();
    FloorMass mass = FloorMass.find(delays, waits.noise);
    double level = mass == null ? Stats.min(delays) : mass.level();
    double noise = mass == null ? waits.noise : mass.noise();
    double lateness = timerLateness();
    double shortWait = BusyShare.shortWait(evidence.capacity());
    return new BusyShare(
            Arrays.stream(delays).map(delay -> delay - level).toArray(),
            admitted(),
            evidence.segment().stamps().leastNoise())
        .above(
            Math.max(noise, Math.min(lateness, shortWait)),
            lateness > noise && lateness < shortWait ? LATE_TAIL_SHARE : 1);
  }

  /** The single probes say how often there is a queue, and the trains how the rest divides. */
  private Estimate ofFewTrains(Estimate ofSingles) {
    Waits waits = evidence.waits();
    double noise = Math.max(LEAST_MISSING_PACKETS * gap(), waits.noise + timerLateness());
    double[] delays = dueDelays();
    int[] unqueued =
        Columns.where(delays.length, k -> waits.seconds[held.get(k).head()] < gap() + waits.noise);
    if (noise > gap() || unqueued.length < LEAST_TRAINS) {
      return Intervals.bound(Intervals.low(ofSingles), TOO_SHORT);
    }
    double level = Stats.min(delays);
    int trains = unqueued.length;
    int drawn = Columns.where(unqueued, k -> delays[k] - level > noise).length;
    // The fullest bucket that was seen need not have been full.
    double most = 1 - Stats.leastShare(Math.max(0, trains - drawn - 1), trains);
    return Estimate.estimated(
        either(Intervals.value(ofSingles), (double) drawn / trains),
        either(Intervals.low(ofSingles), Stats.leastShare(drawn, trains)),
        either(Intervals.high(ofSingles), most));
  }

  private static double either(double first, double ofTheRest) {
    return first + (1 - first) * ofTheRest;
  }

  /** The share of the trains that the buffer took; the others found the link busy. */
  private double admitted() {
    long overflowed =
        evidence.overflow().present()
            ? evidence.trains().stream()
                .filter(train -> train.length() >= packets && train.passed() < packets)
                .count()
            : 0;
    return (double) held.size() / (held.size() + overflowed);
  }

  private boolean holdsWhenFull() {
    double[] delays = dueDelays();
    double soon = Stats.roughQuantile(delays, FULLEST_SHARE);
    int[] fullest = Columns.where(delays.length, k -> delays[k] <= soon);
    // The front passes at the pace of the line, and each packet that is held adds a gap to it.
    return Stats.median(Columns.map(fullest, k -> lastGaps(held.get(k)))) > gap() / 2;
  }

  /** The mean of a train's last gaps: one for a short train, and more where timers are coarser. */
  private double lastGaps(Train train) {
    int last = train.head() + packets - 1;
    int gaps = Math.max(1, packets / Train.LEAST_LONG);
    return (series.arrival(last) - series.arrival(last - gaps)) / gaps;
  }

  /** How late the shaper's timer may be, from how far the trains' last gaps are off their due. */
  private double timerLateness() {
    // A bucket that runs out within the last gap makes that one short, and no timer does.
    boolean partial = burstBits() > (packets - 1) * held.get(0).bits();
    double[] slips =
        held.stream()
            .mapToDouble(train -> lastGaps(train) - gap())
            .map(slip -> partial ? Math.max(0, slip) : Math.abs(slip))
            .toArray();
    return LATENESS_FACTOR * Stats.roughQuantile(slips, 0.9);
  }

  /**
   * When each train's last packet would have arrived had no timer been late, from the sending of
   * its head. The shaper catches up after a late packet, so the most punctual one tells.
   */
  private double[] dueDelays() {
    double gap = gap();
    double chaserSeconds =
        series.bits(evidence.waits().samples[0]) * evidence.capacity().secondsPerBit();
    double[] delays = new double[held.size()];
    for (int k = 0; k < delays.length; k++) {
      int head = held.get(k).head();
      double chaser = series.chaserArrival[held.get(k).tail()];
      delays[k] = Double.POSITIVE_INFINITY;
      for (int place = 0; place < packets; place++) {
        // A chaser that overtook took tokens too.
        double arrival =
            series.arrival(head + place)
                - (series.arrival(head + place) > chaser ? chaserSeconds : 0);
        delays[k] = Math.min(delays[k], arrival + (packets - 1 - place) * gap - series.time[head]);
      }
    }
    return delays;
  }

  private double gap() {
    return held.get(0).bits() * evidence.capacity().secondsPerBit();
  }
}
