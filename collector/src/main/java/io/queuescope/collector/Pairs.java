package io.queuescope.collector;

import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * Neighbours that may have queued one behind the other. If nothing came between them, the gap
 * between their arrivals is the second's size over the capacity.
 */
final class Pairs {
  private static final int LEAST_CHAINED = 20;

  /** Delays that are independent from packet to packet give a correlation of about -0.45. */
  private static final double LEAST_CANCELLING = 0.2;

  final int count;
  final double[] sendGap;
  final double[] arrivalGap;
  final double[] firstBits;
  final double[] secondBits;

  /** The second probe's index. */
  private final int[] seconds;

  /** The first probe's forward delay. */
  private final double[] firstDelay;

  private Pairs(Probes probes, int[] seconds, int[] previous) {
    count = seconds.length;
    this.seconds = seconds;
    sendGap = Stats.map(seconds, i -> probes.time[i] - probes.time[previous[i]]);
    arrivalGap = Stats.map(seconds, i -> arrivalGap(probes, previous[i], i));
    firstBits = Stats.map(seconds, i -> probes.bits(previous[i]));
    secondBits = Stats.map(seconds, probes::bits);
    firstDelay = Stats.map(seconds, i -> probes.forward[previous[i]]);
  }

  /** Every two neighbours in a train. */
  static Pairs inTrains(Probes probes) {
    return new Pairs(
        probes, probes.where(i -> neighboursInTrain(probes, i)), previousTimed(probes));
  }

  /**
   * The neighbours in a train whose gap the bottleneck set. A shaper lets the front of a train pass
   * on saved tokens, so the first must have been held: for long, or else in the train's last pair.
   */
  static Pairs heldInTrains(Probes probes, double floor, double noise) {
    return new Pairs(
        probes,
        probes.where(
            i -> {
              if (!neighboursInTrain(probes, i)) {
                return false;
              }
              double held = probes.forward[i - 1] - floor;
              double gap = arrivalGap(probes, i - 1, i);
              return held > Math.min(noise, gap / 2)
                  && (probes.tailOf(i) == i || held > 3 * Math.max(gap, noise));
            }),
        previousTimed(probes));
  }

  /**
   * Up to about {@code most} of the closest probes outside trains whose first was still queued when
   * the second left.
   */
  static Pairs closeByChance(Probes probes, double floor, int most) {
    int[] previous = previousTimed(probes);
    int[] queued =
        probes.where(
            i ->
                probes.timed(i)
                    && !probes.follower[i]
                    && previous[i] >= 0
                    && probes.time[i] - probes.time[previous[i]]
                        < probes.forward[previous[i]] - floor);
    double[] gaps = Stats.map(queued, i -> probes.time[i] - probes.time[previous[i]]);
    double longest =
        queued.length <= most
            ? Double.MAX_VALUE
            : Stats.roughQuantile(gaps, (double) most / queued.length);
    int[] closest =
        Arrays.stream(queued)
            .filter(i -> probes.time[i] - probes.time[previous[i]] <= longest)
            .limit(4L * most)
            .toArray();
    return new Pairs(probes, closest, previous);
  }

  /**
   * At most this share of the variance of the gaps in {@code mode} is work that came between the
   * probes. The rest is delay added after the bottleneck, which lengthens one gap as much as it
   * shortens the next.
   */
  double shareFromWork(GapMode mode) {
    double products = 0;
    double squares = 0;
    int chained = 0;
    for (int k = 1; k < count; k++) {
      double before = arrivalGap[k - 1] - mode.centre();
      double after = arrivalGap[k] - mode.centre();
      if (seconds[k] == seconds[k - 1] + 1
          && Math.max(Math.abs(before), Math.abs(after)) <= 3 * mode.sigma()) {
        products += before * after;
        squares += (before * before + after * after) / 2;
        chained++;
      }
    }
    return squares == 0
        ? 1
        : Stats.clamp(1 + 2 * products / squares + 3 / Math.sqrt(chained), 0.1, 1);
  }

  /**
   * Whether a long gap is significantly often followed by a short one, among packets held for at
   * least half a gap above {@code floor}. A late timer, or a delay after the bottleneck, does that;
   * work that came between the probes does not.
   */
  boolean gapsCancel(GapMode mode, double floor) {
    int[] chained =
        IntStream.range(1, count)
            .filter(k -> seconds[k] == seconds[k - 1] + 1)
            .filter(k -> firstDelay[k - 1] - floor > mode.centre() / 2)
            .toArray();
    if (chained.length < LEAST_CHAINED) {
      return false;
    }
    // Ranks, because a timer's lateness has a long tail.
    double correlation =
        Stats.rankCorrelation(
            Stats.map(chained, k -> arrivalGap[k - 1]), Stats.map(chained, k -> arrivalGap[k]));
    return correlation < -Math.max(LEAST_CANCELLING, 2.3 / Math.sqrt(chained.length));
  }

  /** The pairs' numbers, by rising send gap. */
  int[] byGap() {
    long[] keys = new long[count];
    Arrays.setAll(keys, k -> (long) Float.floatToIntBits((float) sendGap[k]) << 32 | k);
    Arrays.sort(keys);
    return Arrays.stream(keys).mapToInt(key -> (int) key).toArray();
  }

  private static boolean neighboursInTrain(Probes probes, int i) {
    return i > 0 && probes.follower[i] && probes.timed(i) && probes.timed(i - 1);
  }

  private static double arrivalGap(Probes probes, int first, int second) {
    return probes.time[second]
        - probes.time[first]
        + probes.forward[second]
        - probes.forward[first];
  }

  /**
   * For each probe the one before it that passed the bottleneck, if its delay is known; else -1.
   */
  private static int[] previousTimed(Probes probes) {
    int[] previous = new int[probes.count];
    int last = -1;
    for (int i = 0; i < probes.count; i++) {
      previous[i] = last;
      last = probes.timed(i) ? i : probes.fate[i] == Fate.LOST_FORWARD ? last : -1;
    }
    return previous;
  }
}
