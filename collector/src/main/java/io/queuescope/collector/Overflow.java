package io.queuescope.collector;

import java.util.Arrays;
import java.util.function.IntPredicate;
import java.util.function.IntToDoubleFunction;

/** Tells the loss that a full buffer causes from loss that comes without a long queue. */
final class Overflow {
  private static final double SIGNIFICANT = 3.2;
  private static final int LEAST_LOSSES = 3;

  /** A queue this short, relative to the longest, is taken to be far from full. */
  private static final double CALM_SHARE = 0.2;

  /**
   * A buffer full of unusually small packets is short all the same, in up to this share of the
   * losses.
   */
  private static final double SHORT_YET_FULL_SHARE = 0.01;

  /** Whether losses come with a long queue. */
  final boolean present;

  /**
   * Whether they come with a longer queue than other probes meet, which also proves that the delays
   * are a queue's.
   */
  final boolean followsQueue;

  /** The share of probes lost whatever the queue. */
  final Mean random;

  /** The share of single probes that found the buffer full. */
  final Mean ofSmallPackets;

  /** The share of the link's traffic that did. */
  final Mean ofTraffic;

  /** Whether large packets are dropped first, as in a buffer counted in bytes. */
  final boolean bySize;

  /** How much more the heads of trains lost than single probes, significantly or not. */
  final double excessOfLarge;

  private final Probes probes;
  private final Waits waits;
  private final double[] sortedWaits;

  /**
   * @param queueing whether the delays are known to be a queue's rather than jitter
   */
  Overflow(Probes probes, Waits waits, boolean queueing) {
    this.probes = probes;
    this.waits = waits;
    int stride = 1 + waits.samples.length / 2048;
    sortedWaits = new double[waits.samples.length / stride];
    Arrays.setAll(sortedWaits, k -> waits.seconds[waits.samples[k * stride]]);
    Arrays.sort(sortedWaits);
    int[] singles = probes.where(probes::single);
    int[] heads = probes.where(probes::head);
    int[] instants = probes.where(i -> !probes.follower[i]);
    boolean enough = probes.where(probes::lost).length >= LEAST_LOSSES;
    double longWait = Stats.quantileOfSorted(sortedWaits, 0.99);
    followsQueue =
        enough && (neighboursWaitLonger(instants, longWait) || trainsLoseBehindLongWaits(heads));
    boolean standing =
        queueing
            && (waits.floor != Waits.Floor.SEEN
                || Stats.quantileOfSorted(sortedWaits, 0.1) > 0.3 * longWait);
    present = followsQueue || (enough && standing && !lossIsRandom(heads));
    Mean lost = Mean.share(singles.length >= heads.length ? singles : instants, probes::lost);
    random = present ? lossWhileCalm(instants, longWait, lost.value()) : lost;
    ofSmallPackets = lessRandom(lost);
    Mean large = Mean.share(heads, probes::lost);
    excessOfLarge = Math.max(0, large.value() - lost.value());
    bySize =
        present && heads.length > 0 && large.value() - lost.value() > 3 * sampleError(lost, large);
    ofTraffic = bySize ? lessRandom(largePacketLoss(heads, singles, large)) : ofSmallPackets;
  }

  /** Whether the probes next to a lost one rank higher in wait than those next to any other. */
  private boolean neighboursWaitLonger(int[] instants, double longWait) {
    double[] rank = new double[probes.count];
    double[] closeness = new double[probes.count];
    // A queue cannot forget its length faster than it drains; the nearest probes count most in any
    // case.
    double memory =
        Math.max(
            longWait,
            Stats.roughQuantile(
                Stats.map(instants, i -> i == 0 ? 0 : probes.time[i] - probes.time[i - 1]), 0.05));
    for (int i : instants) {
      for (int side = -1; side <= 1; side += 2) {
        int other = i + side;
        if (other >= 0 && other < probes.count && probes.timed(other) && !probes.follower[other]) {
          double weight =
              Math.max(0, 1 - Math.abs(probes.time[other] - probes.time[i]) / (2 * memory));
          rank[i] += weight * (rankOf(waits.seconds[other]) - 0.5);
          closeness[i] += weight;
        }
      }
    }
    int[] observed = Arrays.stream(instants).filter(i -> closeness[i] > 0).toArray();
    return higherWhen(observed, probes::lost, i -> rank[i]);
  }

  /**
   * Whether trains that lose a packet are those whose head waited long. A buffer in bytes may drop
   * nothing else.
   */
  private boolean trainsLoseBehindLongWaits(int[] heads) {
    return higherWhen(
        Arrays.stream(heads).filter(probes::timed).toArray(),
        this::followerLost,
        i -> rankOf(waits.seconds[i]));
  }

  /**
   * A full buffer takes the back of a train more often than its head. If plenty are lost and the
   * back fares no worse, the queue is long but the loss is not its doing.
   */
  private boolean lossIsRandom(int[] heads) {
    Mean front = Mean.share(heads, probes::lost);
    Mean back = Mean.share(heads, i -> probes.lost(probes.tailOf(i)));
    return heads.length >= 50
        && back.value() < front.value() + 2 * sampleError(front, back)
        && back.value() < 0.25;
  }

  private boolean followerLost(int head) {
    for (int i = probes.tailOf(head); i > head; i--) {
      if (probes.lost(i)) {
        return true;
      }
    }
    return false;
  }

  private static boolean higherWhen(
      int[] cases, IntPredicate condition, IntToDoubleFunction score) {
    int[] hits = Arrays.stream(cases).filter(condition).toArray();
    if (hits.length < LEAST_LOSSES || hits.length == cases.length) {
      return false;
    }
    double mean = Mean.of(cases, score).value();
    double variance = Mean.of(cases, i -> Math.pow(score.applyAsDouble(i) - mean, 2)).value();
    double error = Math.sqrt(variance / hits.length * (1 - (double) hits.length / cases.length));
    return Mean.of(hits, score).value() - mean > SIGNIFICANT * error;
  }

  private double rankOf(double wait) {
    // All waits within the noise are one and the same: none.
    int found = Arrays.binarySearch(sortedWaits, Math.max(wait, waits.noise));
    double rank = (double) (found >= 0 ? found : -found - 1) / sortedWaits.length;
    return wait <= waits.noise ? rank / 2 : rank;
  }

  /**
   * A queue drains no faster than time passes, so the next probe's wait can prove that it was far
   * from full.
   */
  private Mean lossWhileCalm(int[] instants, double longWait, double allLoss) {
    int[] calm =
        Arrays.stream(instants)
            .filter(
                i ->
                    i + 1 < probes.count
                        && waits.floor != Waits.Floor.UNCERTAIN
                        && waits.seconds[i + 1] + probes.time[i + 1] - probes.time[i]
                            < CALM_SHARE * longWait)
            .toArray();
    Mean loss = Mean.share(calm, probes::lost);
    boolean real =
        loss.value() * calm.length
            > LEAST_LOSSES + SHORT_YET_FULL_SHARE * allLoss * instants.length;
    return real
        ? new Mean(Math.min(loss.value(), allLoss), loss.standardError(), calm.length)
        : new Mean(0, 0, calm.length);
  }

  private Mean lessRandom(Mean lost) {
    if (!present) {
      return new Mean(0, 0, lost.samples());
    }
    return new Mean(
        Math.max(0, lost.value() - random.value()) / (1 - random.value()),
        Math.hypot(lost.standardError(), random.standardError()),
        lost.samples());
  }

  /**
   * A buffer in bytes drops a large packet exactly when the wait is above some level. The trains
   * show that level, and the far more numerous single probes how often it is passed.
   */
  private Mean largePacketLoss(int[] heads, int[] singles, Mean ofHeads) {
    int[] tried =
        probes.where(
            i ->
                probes.follower[i]
                    && i > 0
                    && probes.timed(i - 1)
                    && (probes.timed(i) || probes.lost(i)));
    double[] found =
        Stats.map(
            tried,
            i ->
                waits.seconds[i - 1]
                    + waits.secondsPerBit * probes.bits(i - 1)
                    - (probes.time[i] - probes.time[i - 1]));
    long dropped = Arrays.stream(tried).filter(probes::lost).count();
    if (dropped < 20 || waits.secondsPerBit == 0) {
      return ofHeads;
    }
    Arrays.sort(found);
    double level = found[(int) (found.length - dropped)];
    Mean above = Mean.share(singles, i -> probes.lost(i) || waits.seconds[i] > level);
    if (Math.abs(above.value() - ofHeads.value()) > 2.5 * ofHeads.standardError()) {
      return ofHeads;
    }
    return new Mean(
        (2 * above.value() + ofHeads.value()) / 3, ofHeads.standardError(), heads.length);
  }

  /** The standard error of the difference of two shares, were they the same. */
  private static double sampleError(Mean one, Mean other) {
    double pooled =
        (one.value() * one.samples() + other.value() * other.samples() + 2)
            / (one.samples() + other.samples() + 4);
    return Math.sqrt(
            pooled
                * (1 - pooled)
                * (1.0 / Math.max(1, one.samples()) + 1.0 / Math.max(1, other.samples())))
        + 0.5 / Math.max(1, other.samples());
  }
}
