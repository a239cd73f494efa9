package io.queuescope.collector.internal.timeline;

import io.queuescope.collector.Fate;
import io.queuescope.collector.internal.stats.Columns;
import io.queuescope.collector.internal.stats.Stats;
import io.queuescope.collector.internal.window.Probes;
import java.util.List;
import java.util.NavigableSet;
import java.util.Set;
import java.util.TreeSet;

/**
 * The working copy that clock correction changes: the small probes with usable stamps, since each
 * size has a floor of its own. {@code k} numbers these, and {@code i} all probes.
 */
final class SmallProbes {
  /** Where sizes vary, the smallest three tenths are few enough to share a floor. */
  private static final double SMALL_SHARE = 0.3;

  /** Blocks are short, so their floors are not looked at more finely than hosts stamp. */
  private static final double FINEST_BLOCK_NOISE_SECONDS = 2e-6;

  /** A probe between two whose corrections differ by more may belong to either. */
  private static final double LEAST_AMBIGUOUS_SECONDS = 50e-6;

  final int count;
  final int[] index;
  final double[] time;
  final double[] out;

  /** All 0 where the way back is not seen. */
  final double[] back;

  final boolean twoWay;
  final double leastNoise;
  final NavigableSet<Integer> steps = new TreeSet<>();
  final NavigableSet<Integer> routeChanges = new TreeSet<>();

  /** Those in flight while a clock stepped, whose way back is wrong by the step. */
  final Set<Integer> straddling = new TreeSet<>();

  private final Probes probes;
  private final int[] lostBefore;

  /** Takes {@code allOut}, and with {@code twoWay} {@code allBack}, of every probe. */
  SmallProbes(Probes probes, double[] allOut, double[] allBack, boolean twoWay, double leastNoise) {
    this.probes = probes;
    this.twoWay = twoWay;
    this.leastNoise = leastNoise;
    index = smallAndTimed(probes, twoWay ? allBack : allOut);
    count = index.length;
    time = Columns.pick(probes.time, index);
    out = Columns.pick(allOut, index);
    back = twoWay ? Columns.pick(allBack, index) : new double[count];
    lostBefore = lostBefore(probes, index);
  }

  private static int[] smallAndTimed(Probes probes, double[] delays) {
    int[] found = new int[probes.count];
    int timed = 0;
    int largestBytes = 0;
    for (int i = 0; i < found.length; i++) {
      if (probes.instant[i] && !Double.isNaN(delays[i])) {
        found[timed++] = i;
        largestBytes = Math.max(largestBytes, bytes(probes, i));
      }
    }
    int[] all = Columns.first(found, timed);
    double smallBytes = Stats.roughQuantile(all, i -> bytes(probes, i), SMALL_SHARE);
    return largestBytes <= smallBytes
        ? all
        : Columns.where(all, i -> bytes(probes, i) <= smallBytes);
  }

  private static int bytes(Probes probes, int i) {
    return Math.max(probes.sizeBytes[i], probes.replyBytes[i]);
  }

  private static int[] lostBefore(Probes probes, int[] index) {
    int[] counts = new int[index.length];
    for (int i = 0, k = 0, lost = 0; k < index.length; i++) {
      lost += probes.instant[i] && probes.fate[i] != Fate.RECEIVED ? 1 : 0;
      if (i == index[k]) {
        counts[k++] = lost;
      }
    }
    return counts;
  }

  FloorLevels levels(double[] delays) {
    return FloorLevels.of(
        time, delays, lostBefore, Math.max(leastNoise, FINEST_BLOCK_NOISE_SECONDS));
  }

  /** Takes out that the far clock was ahead, at each probe, by {@code factor} times its seconds. */
  void moveClock(double factor, double[] seconds) {
    for (int k = 0; k < count; k++) {
      out[k] -= factor * seconds[k];
      back[k] += factor * seconds[k];
    }
  }

  static void addFrom(double[] delays, int from, double seconds) {
    for (int k = from; k < delays.length; k++) {
      delays[k] += seconds;
    }
  }

  List<Integer> indexes(Set<Integer> numbers) {
    return numbers.stream().map(k -> index[k]).toList();
  }

  /**
   * Gives each of {@code raw} the correction of the small probe before it.
   *
   * @param corrected {@code out} or {@code back}
   * @param drift how fast the correction grows
   */
  double[] spread(double[] raw, double[] corrected, double drift) {
    double[] all = new double[raw.length];
    int k = 0;
    for (int i = 0; i < all.length; i++) {
      while (k + 1 < count && index[k + 1] <= i) {
        k++;
      }
      double before = raw[index[k]] - corrected[k] + drift * (probes.time[i] - time[k]);
      double after =
          i > index[k] && k + 1 < count
              ? raw[index[k + 1]] - corrected[k + 1] + drift * (probes.time[i] - time[k + 1])
              : before;
      all[i] = Math.abs(after - before) > LEAST_AMBIGUOUS_SECONDS ? Double.NaN : raw[i] - before;
    }
    return all;
  }
}
