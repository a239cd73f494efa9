package io.queuescope.collector.internal.timeline;

import io.queuescope.collector.internal.stats.Stats;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * Finds where a series of delays jumps, from one probe to the next, by far more than usual and
 * stays there.
 */
final class Jumps {
  /** Smaller jumps are left to the floors, which place them less exactly but size them better. */
  private static final double LEAST_SECONDS = 200e-6;

  /** Chance hardly ever exceeds the usual change this many times. */
  private static final double TIMES_USUAL = 5;

  /** The median of this many delays on each side ignores up to three outliers. */
  private static final int SIDE = 7;

  /** Two measures of one jump differ by the queueing of the probes at its ends. */
  private static final double SAME_SIZE_SHARE = 0.3;

  private Jumps() {}

  /** The change from one delay to the next that only a tenth exceed. */
  static double usualChange(double[] delays) {
    int stride = 1 + delays.length / Stats.ROUGH_VALUES;
    double[] changes = new double[Math.max(0, delays.length - 1) / stride];
    Arrays.setAll(changes, k -> Math.abs(delays[k * stride + 1] - delays[k * stride]));
    return Stats.roughQuantile(changes, 0.9);
  }

  /** The index of the first delay after each jump. */
  static List<Integer> find(double[] delays, double usualChange) {
    double least = least(usualChange);
    List<Integer> jumps = new ArrayList<>();
    for (int k = 1; k < delays.length; k++) {
      double change = delays[k] - delays[k - 1];
      if (Math.abs(change) > least && about(shift(delays, k, SIDE), change)) {
        jumps.add(k);
      }
    }
    return jumps;
  }

  /** Whether a jump also stands out among {@code delays[from, to)}, which may be far livelier. */
  static boolean standsOut(double jump, double[] delays, int from, int to) {
    return Math.abs(jump) > least(usualChange(Arrays.copyOfRange(delays, from, to)));
  }

  private static double least(double usualChange) {
    return Math.max(LEAST_SECONDS, TIMES_USUAL * usualChange);
  }

  /** The median of up to {@code side} delays from {@code k} on, less that of those before. */
  static double shift(double[] delays, int k, int side) {
    return Stats.roughQuantile(delays, k, Math.min(delays.length, k + side), 0.5)
        - Stats.roughQuantile(delays, Math.max(0, k - side), k, 0.5);
  }

  static boolean about(double found, double expected) {
    return Math.abs(found - expected) < SAME_SIZE_SHARE * Math.abs(expected);
  }
}
