package io.queuescope.collector;

/** Recognises trains in a trace or capture: runs of equal, large packets with tiny send gaps. */
final class Trains {
  private static final int SMALLEST_BYTES = 400;
  private static final double LONGEST_GAP_SECONDS = 500e-6;

  /** How much more often than chance large packets must be close, to be trains at all. */
  private static final double ABOVE_CHANCE = 4;

  private Trains() {}

  /** Marks the followers among the probes whose source could not tell. */
  static void recognise(Probes probes, boolean[] unmarked) {
    int large = 0;
    int close = 0;
    for (int i = 1; i < probes.count; i++) {
      if (unmarked[i] && probes.sizeBytes[i] >= SMALLEST_BYTES) {
        large++;
        close += followsClosely(probes, i) ? 1 : 0;
      }
    }
    if (close == 0) {
      return;
    }
    double span = probes.time[probes.count - 1] - probes.time[0];
    double byChance = -Math.expm1(-(large - close) * LONGEST_GAP_SECONDS / span) * large;
    if (close < large / 4 || close < Math.min(0.6 * large, ABOVE_CHANCE * byChance)) {
      return;
    }
    for (int i = 1; i < probes.count; i++) {
      probes.follower[i] |=
          unmarked[i] && probes.sizeBytes[i] >= SMALLEST_BYTES && followsClosely(probes, i);
    }
  }

  /**
   * Whether trains lose their last packet significantly more often than their first, as at a full
   * buffer or a policer.
   */
  static boolean loseAtTheBack(Probes probes) {
    int onlyBack =
        probes.where(i -> probes.head(i) && !probes.lost(i) && probes.lost(probes.tailOf(i)))
            .length;
    int onlyFront =
        probes.where(i -> probes.head(i) && probes.lost(i) && !probes.lost(probes.tailOf(i)))
            .length;
    // McNemar's test, at about 1 in 200.
    return onlyBack - onlyFront > 2.6 * Math.sqrt(onlyBack + onlyFront);
  }

  private static boolean followsClosely(Probes probes, int i) {
    return probes.sizeBytes[i] == probes.sizeBytes[i - 1]
        && probes.time[i] - probes.time[i - 1] < LONGEST_GAP_SECONDS;
  }
}
