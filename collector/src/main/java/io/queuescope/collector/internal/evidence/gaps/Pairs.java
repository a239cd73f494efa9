package io.queuescope.collector.internal.evidence.gaps;

import io.queuescope.collector.internal.stats.Columns;
import io.queuescope.collector.internal.stats.Mean;
import io.queuescope.collector.internal.stats.Stats;
import io.queuescope.collector.internal.timeline.Series;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.function.IntToDoubleFunction;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;

/**
 * Neighbours that may have queued one behind the other. If nothing came between them, the gap
 * between their arrivals is the second's size over the capacity. {@code k} numbers the pairs.
 */
public final class Pairs {
  /** Fewer pairs than this show no mode. */
  static final int LEAST = 8;

  /** A correlation needs this many pairs that follow another. */
  private static final int LEAST_CHAINED = 20;

  /** Delays that are independent from packet to packet give a correlation of about -0.45. */
  private static final double LEAST_CANCELLING = 0.2;

  /** A one-sided test at 1 %, in standard errors. */
  private static final double SIGNIFICANT = 2.3;

  /** A packet that was held for this many gaps was past any shallow bucket's tokens. */
  private static final double SURELY_HELD_GAPS = 3;

  /** However well the gaps cancel, this share of their variance may be cross traffic. */
  private static final double LEAST_SHARE_FROM_WORK = 0.1;

  /** Hosts' own delays change a gap by up to this share. */
  private static final double UNCHANGED_SHARE = 0.1;

  /** Equal send gaps can let far more pairs through than were asked for; this caps them. */
  private static final int MOST_TIMES_ASKED = 4;

  public final int count;
  public final double[] sendGap;
  public final double[] arrivalGap;
  public final double[] firstBits;
  public final double[] secondBits;

  private final int[] secondIndex;
  private final double[] firstDelay;

  private Pairs(Series series, int[] secondIndex, IntUnaryOperator first) {
    count = secondIndex.length;
    this.secondIndex = secondIndex;
    sendGap = Columns.map(secondIndex, i -> series.time[i] - series.time[first.applyAsInt(i)]);
    arrivalGap =
        Columns.map(secondIndex, i -> series.arrival(i) - series.arrival(first.applyAsInt(i)));
    firstBits = Columns.map(secondIndex, i -> series.bits(first.applyAsInt(i)));
    secondBits = Columns.map(secondIndex, series::bits);
    firstDelay = Columns.map(secondIndex, i -> series.delay[first.applyAsInt(i)]);
  }

  /** Every two neighbours in {@code trains} whose send times are their own. */
  static Pairs inTrains(Series series, List<Train> trains) {
    return new Pairs(series, followers(series, trains), i -> i - 1);
  }

  /**
   * The neighbours whose gap the bottleneck set. A shaper lets the front of a train pass on saved
   * tokens, so the first must have been held: for long, or else in the train's last pair.
   */
  static Pairs heldInTrains(Series series, List<Train> trains, double floor, double noise) {
    IntPredicate held =
        i -> {
          double wait = series.delay[i - 1] - floor;
          double gap = series.arrival(i) - series.arrival(i - 1);
          return wait > Math.min(noise, gap / 2)
              && (series.last(i) || wait > SURELY_HELD_GAPS * Math.max(gap, noise));
        };
    return new Pairs(series, Columns.where(followers(series, trains), held), i -> i - 1);
  }

  /**
   * Up to about {@code most} of the closest samples whose first was still queued when the second
   * left.
   */
  public static Pairs closeByChance(Series series, double floor, int most) {
    IntToDoubleFunction apart = i -> series.time[i] - series.time[previousTimed(series, i)];
    int[] queued = sentWhilePreviousQueued(series, floor);
    double longest =
        queued.length <= most
            ? Double.MAX_VALUE
            : Stats.roughQuantile(queued, apart, (double) most / queued.length);
    int[] closest = Columns.where(queued, i -> apart.applyAsDouble(i) <= longest);
    return new Pairs(
        series,
        Arrays.copyOf(closest, Math.min(closest.length, MOST_TIMES_ASKED * most)),
        i -> previousTimed(series, i));
  }

  /** Whether pair {@code k} comes straight after pair {@code k - 1}, in one train. */
  boolean chained(int k) {
    return k > 0 && secondIndex[k] == secondIndex[k - 1] + 1;
  }

  /** Whether pair {@code k} arrived as far apart as it was sent, so that it shows no link. */
  boolean unchanged(int k) {
    return Math.abs(arrivalGap[k] - sendGap[k]) < UNCHANGED_SHARE * arrivalGap[k];
  }

  /** The mean arrival gap, without the longest hundredth, which may be a host's stalls. */
  double meanGap() {
    double longest = Stats.roughQuantile(arrivalGap, 0.99);
    return Mean.of(Columns.where(count, k -> true), k -> Math.min(longest, arrivalGap[k])).value();
  }

  /**
   * At most this share of the variance of the gaps in {@code mode} is work that came between the
   * packets. The rest is delay added after the bottleneck, which lengthens one gap as much as it
   * shortens the next.
   */
  double shareFromWork(GapMode mode) {
    double products = 0;
    double squares = 0;
    int used = 0;
    for (int k = 1; k < count; k++) {
      if (chained(k) && mode.holds(arrivalGap[k - 1]) && mode.holds(arrivalGap[k])) {
        double before = arrivalGap[k - 1] - mode.centre();
        double after = arrivalGap[k] - mode.centre();
        products += before * after;
        squares += (before * before + after * after) / 2;
        used++;
      }
    }
    return squares == 0
        ? 1
        : Stats.clamp(
            1 + 2 * products / squares + GapMode.SIGMAS / Math.sqrt(used),
            LEAST_SHARE_FROM_WORK,
            1);
  }

  /**
   * Whether a long gap is significantly often followed by a short one, among packets held for at
   * least half a gap above {@code floor}. A late timer, or a delay after the bottleneck, does that;
   * work that came between the packets does not.
   */
  boolean gapsCancel(GapMode mode, double floor) {
    int[] used =
        Columns.where(count, k -> chained(k) && firstDelay[k - 1] - floor > mode.centre() / 2);
    if (used.length < LEAST_CHAINED) {
      return false;
    }
    // Ranks, because a timer's lateness has a long tail.
    double correlation =
        Stats.rankCorrelation(
            Columns.map(used, k -> arrivalGap[k - 1]), Columns.pick(arrivalGap, used));
    return correlation < -Math.max(LEAST_CANCELLING, SIGNIFICANT / Math.sqrt(used.length));
  }

  /** The pairs' numbers, by rising send gap. */
  public int[] byGap() {
    long[] keys = new long[count];
    Arrays.setAll(
        keys,
        k -> (long) Float.floatToIntBits((float) Math.max(0, sendGap[k])) << Integer.SIZE | k);
    Arrays.sort(keys);
    return Arrays.stream(keys).mapToInt(key -> (int) key).toArray();
  }

  private static int[] followers(Series series, List<Train> trains) {
    IntStream.Builder followers = IntStream.builder();
    for (Train train : trains) {
      for (int i = train.head() + 1; i <= train.tail(); i++) {
        if (series.timed(i) && series.timed(i - 1) && !series.grouped(i)) {
          followers.add(i);
        }
      }
    }
    return followers.build().toArray();
  }

  private static int[] sentWhilePreviousQueued(Series series, double floor) {
    IntStream.Builder queued = IntStream.builder();
    for (int i : series.timedSamples()) {
      int previous = previousTimed(series, i);
      if (previous >= 0
          && series.time[i] - series.time[previous] < series.delay[previous] - floor) {
        queued.add(i);
      }
    }
    return queued.build().toArray();
  }

  /** The packet before {@code i} that passed the bottleneck, if that is timed; else -1. */
  private static int previousTimed(Series series, int i) {
    int previous = i - 1;
    while (previous >= 0 && !series.timed(previous)) {
      previous = series.lost(previous) && !series.unsure[previous] ? previous - 1 : -1;
    }
    return previous;
  }
}
