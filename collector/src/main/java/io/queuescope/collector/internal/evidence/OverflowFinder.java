package io.queuescope.collector.internal.evidence;

import io.queuescope.collector.internal.stats.Columns;
import io.queuescope.collector.internal.stats.Mean;
import io.queuescope.collector.internal.stats.Stats;
import io.queuescope.collector.internal.timeline.Series;
import java.util.Arrays;
import java.util.function.IntPredicate;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;

/** Finds how much of a series' loss is {@link Overflow}. */
final class OverflowFinder {
  /** In standard errors. Every window is tested, so chance must pass under once in a thousand. */
  private static final double SIGNIFICANT = 3.2;

  private static final int LEAST_LOSSES = 3;

  /**
   * A reply's exact send time comes with the next one. So the packet before a lost one seems to
   * have waited, by up to this, and such a wait must not pass for a full buffer's.
   */
  private static final double LONGEST_STAMP_ERROR_SECONDS = 250e-6;

  /** Ranks need no more waits than this to be read from. */
  private static final int MOST_RANKED = 2048;

  /** A queue stands if nine in ten waits are above this share of the longest. */
  private static final double STANDING_SHARE = 0.3;

  /** A queue this short, relative to the longest, is taken to be far from full. */
  private static final double CALM_SHARE = 0.2;

  /** A buffer full of unusually small packets is short all the same, in this share of losses. */
  private static final double SHORT_YET_FULL_SHARE = 0.01;

  /** Heads must lose this many standard errors more than single probes, for size to matter. */
  private static final double SIZE_SIGNIFICANT = 3;

  /** It takes this many trains to show that their backs fare no worse than their heads... */
  private static final int LEAST_TRAINS = 50;

  /** ...and no radio link loses more than this at random and still works. */
  private static final double MOST_RANDOM_LOSS = 0.25;

  /** It takes this many lost followers to place the level at which a buffer in bytes drops. */
  private static final int LEAST_DROPPED = 20;

  /** The figure from that level must lie within this many standard errors of the heads' own. */
  private static final double AGREEING_ERRORS = 2.5;

  private final Series series;
  private final Waits waits;
  private final double[] sortedWaits;
  private final double longWait;

  /** All waits up to this rank as one and the same: none. */
  private final double noWait;

  private final int[] singles;
  private final int[] heads;
  private final int[] instants;

  private OverflowFinder(Series series, Waits waits, double[] sortedWaits) {
    this.series = series;
    this.waits = waits;
    this.sortedWaits = sortedWaits;
    longWait = Stats.quantileOfSorted(sortedWaits, 0.99);
    noWait = Math.max(waits.noise, Math.min(LONGEST_STAMP_ERROR_SECONDS, CALM_SHARE * longWait));
    singles = series.singles();
    heads = series.heads();
    instants = series.samples();
  }

  /**
   * @param queueing whether the delays are known to be a queue's rather than jitter
   */
  static Overflow find(Series series, Waits waits, boolean queueing) {
    if (series.losses().length == 0) {
      Mean none = new Mean(0, 0, usualSamples(series).length);
      return new Overflow(false, false, none.asShare(), none, none, false, 0);
    }
    int stride = 1 + waits.samples.length / MOST_RANKED;
    double[] sortedWaits = new double[waits.samples.length / stride];
    Arrays.setAll(sortedWaits, k -> waits.ofSamples[k * stride]);
    Arrays.sort(sortedWaits);
    return new OverflowFinder(series, waits, sortedWaits).find(queueing);
  }

  /** The single probes, unless most samples are the heads of trains. */
  private static int[] usualSamples(Series series) {
    return series.singles().length >= series.heads().length ? series.singles() : series.samples();
  }

  private Overflow find(boolean queueing) {
    // A long train can overflow a buffer by itself.
    boolean enough =
        Columns.where(series.losses(), i -> series.position[i] < Series.FRONT_PACKETS).length
            >= LEAST_LOSSES;

    boolean followsQueue =
        enough
            && (neighboursWaitLonger()
                || (longWait > LONGEST_STAMP_ERROR_SECONDS && trainsLoseBehindLongWaits()));
    boolean standing =
        queueing
            && (waits.floor != Waits.Floor.SEEN
                || Stats.quantileOfSorted(sortedWaits, 0.1) > STANDING_SHARE * longWait);
    Mean lost = series.lossAmong(usualSamples(series));
    Mean large = Mean.share(heads, series::lost);
    double excessOfLarge = Math.max(0, large.value() - lost.value());
    boolean bySize =
        heads.length > 0 && excessOfLarge > SIZE_SIGNIFICANT * sampleError(lost, large);
    if (!followsQueue && !(enough && standing && !lossIsRandom(large))) {
      Mean none = new Mean(0, 0, lost.samples());
      // Most of the data travels in large packets, so what hits only those counts in full.
      return new Overflow(false, false, bySize ? large : lost, none, none, false, excessOfLarge);
    }
    Mean random = lossWhileCalm(lost.value());
    Mean ofSmall = less(random, lost);

    return new Overflow(
        true,
        followsQueue,
        random,
        ofSmall,
        bySize ? less(random, largePacketLoss(large)) : ofSmall,
        bySize,
        excessOfLarge);
  }

  /** Whether the probes next to a lost one rank higher in wait than those next to any other. */
  private boolean neighboursWaitLonger() {
    double[] rank = new double[series.count];
    double[] closeness = new double[series.count];
    // A queue remembers its length for as long as it takes to drain. Where that is shorter than
    // nearly all gaps between probes, the closest probes are used all the same.
    double memory =
        Math.max(
            longWait,
            Stats.roughQuantile(
                Columns.map(instants, i -> i == 0 ? 0 : series.time[i] - series.time[i - 1]),
                0.05));
    for (int i : instants) {
      for (int other = longWait > LONGEST_STAMP_ERROR_SECONDS ? i - 1 : i + 1;
          other <= i + 1;
          other += 2) {
        if (other >= 0 && other < series.count && series.timed(other) && series.sample(other)) {
          double weight =
              Math.max(0, 1 - Math.abs(series.time[other] - series.time[i]) / (2 * memory));
          rank[i] += weight * (rankOf(waits.seconds[other]) - 0.5);
          closeness[i] += weight;
        }
      }
    }
    return higherWhen(Columns.where(instants, i -> closeness[i] > 0), series::lost, i -> rank[i]);
  }

  /** Whether trains lose where their head waited long. A buffer in bytes may drop nothing else. */
  private boolean trainsLoseBehindLongWaits() {
    return higherWhen(
        Columns.where(heads, series::timed),
        head -> IntStream.rangeClosed(head, series.endOfFront(head)).anyMatch(series::lost),
        i -> rankOf(waits.seconds[i]));
  }

  /**
   * A full buffer takes the back of a train more often than its head. If plenty are lost and the
   * back fares no worse, the queue is long but the loss is not its doing.
   */
  private boolean lossIsRandom(Mean front) {
    Mean back = Mean.share(heads, i -> series.lost(series.endOfFront(i)));
    return heads.length >= LEAST_TRAINS
        && back.value() < front.value() + 2 * sampleError(front, back)
        && back.value() < MOST_RANDOM_LOSS;
  }

  private static boolean higherWhen(
      int[] cases, IntPredicate condition, IntToDoubleFunction score) {
    int[] hits = Columns.where(cases, condition);
    if (hits.length < LEAST_LOSSES || hits.length == cases.length) {
      return false;
    }
    double mean = Mean.of(cases, score).value();
    double variance = Mean.of(cases, i -> Math.pow(score.applyAsDouble(i) - mean, 2)).value();
    double error = Math.sqrt(variance / hits.length * (1 - (double) hits.length / cases.length));
    return Mean.of(hits, score).value() - mean > SIGNIFICANT * error;
  }

  private double rankOf(double wait) {

    int found = Arrays.binarySearch(sortedWaits, Math.max(wait, noWait));
    double rank = (double) (found >= 0 ? found : -found - 1) / sortedWaits.length;
    return wait <= noWait ? rank / 2 : rank;
  }

  /** A queue drains no faster than time passes, so the next probe can prove it far from full. */
  private Mean lossWhileCalm(double allLoss) {
    int[] calm =
        Columns.where(
            instants,
            i ->
                i + 1 < series.count
                    && waits.floor != Waits.Floor.UNCERTAIN
                    && waits.seconds[i + 1] + series.time[i + 1] - series.time[i]
                        < CALM_SHARE * longWait);
    Mean loss = Mean.share(calm, series::lost);
    boolean real =
        loss.value() * calm.length
            > LEAST_LOSSES + SHORT_YET_FULL_SHARE * allLoss * instants.length;
    return real
        ? new Mean(Math.min(loss.value(), allLoss), loss.standardError(), calm.length)
        : new Mean(0, 0, calm.length);
  }

  private static Mean less(Mean random, Mean lost) {
    return new Mean(
        Math.max(0, lost.value() - random.value()) / (1 - random.value()),
        Math.hypot(lost.standardError(), random.standardError()),
        lost.samples());
  }

  /**
   * A buffer in bytes drops a large packet exactly when the wait is above some level. The trains
   * show that level, and the far more numerous single probes how often it is passed.
   */
  private Mean largePacketLoss(Mean ofHeads) {
    int[] tried =
        series.where(
            i -> series.follower(i) && series.timed(i - 1) && (series.timed(i) || series.lost(i)));
    double[] found =
        Columns.map(
            tried,
            i ->
                waits.seconds[i - 1]
                    + waits.secondsPerBit * series.bits(i - 1)
                    - (series.time[i] - series.time[i - 1]));
    int dropped = Columns.where(tried, series::lost).length;
    if (dropped < LEAST_DROPPED || waits.secondsPerBit == 0) {
      return ofHeads;
    }
    double level = Stats.select(found, found.length - dropped);
    Mean above = Mean.share(singles, i -> series.lost(i) || waits.seconds[i] > level);
    if (Math.abs(above.value() - ofHeads.value()) > AGREEING_ERRORS * ofHeads.standardError()) {
      return ofHeads;
    }
    // The level has an error of its own, so the heads keep a third of the weight.
    return new Mean(
        (2 * above.value() + ofHeads.value()) / 3, ofHeads.standardError(), heads.length);
  }

  /** The standard error of the difference of two shares, were they the same. */
  private static double sampleError(Mean one, Mean other) {
    int samples = one.samples() + other.samples();
    double pooled =
        (one.value() * one.samples() + other.value() * other.samples() + 2) / (samples + 4);
    double continuity = 0.5 / Math.max(1, other.samples());
    return Math.sqrt(
            pooled
                * (1 - pooled)
                * (1.0 / Math.max(1, one.samples()) + 1.0 / Math.max(1, other.samples())))
        + continuity;
  }
}
