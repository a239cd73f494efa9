package io.queuescope.collector.internal.window;

import io.queuescope.collector.internal.stats.Columns;

/** Recognises trains in a trace or capture: runs of equal, large packets with tiny send gaps. */
final class TrainMarks {
  /** Smaller packets make gaps too short to measure, so nobody sends trains of them. */
  static final int SMALLEST_BYTES = 400;

  /** Even a slow host sends two packets in a row within this. */
  private static final double LONGEST_GAP_SECONDS = 500e-6;

  /** If all large packets are in pairs, half are followers; this allows as many single ones. */
  private static final double LEAST_FOLLOWER_SHARE = 0.25;

  /** Large packets must be close this many times more often than chance makes them. */
  private static final double ABOVE_CHANCE = 4;

  /** At high rates chance is no guide, and this share of close ones decides. */
  private static final double SURE_FOLLOWER_SHARE = 0.6;

  private TrainMarks() {}

  /** Marks the followers among the {@code large} probes, whose source could not tell. */
  static void recognise(Probes probes, int[] large) {
    int[] close = Columns.where(large, i -> followsClosely(probes, i));
    if (close.length == 0) {
      return;
    }
    double span = probes.time[probes.count - 1] - probes.time[0];
    double byChance =
        -Math.expm1(-(large.length - close.length) * LONGEST_GAP_SECONDS / span) * large.length;
    if (close.length >= LEAST_FOLLOWER_SHARE * large.length
        && close.length >= Math.min(SURE_FOLLOWER_SHARE * large.length, ABOVE_CHANCE * byChance)) {
      for (int i : close) {
        probes.instant[i] = false;
      }
    }
  }

  private static boolean followsClosely(Probes probes, int i) {
    return probes.sizeBytes[i] == probes.sizeBytes[i - 1]
        && probes.time[i] - probes.time[i - 1] < LONGEST_GAP_SECONDS;
  }
}
