package io.queuescope.collector;

import org.jspecify.annotations.Nullable;

/**
 * A mass of delays at their minimum, which only an empty queue gives. A queue that never empties
 * has a thin lower tail instead, with ever more delays the further one looks from the minimum.
 *
 * @param level the least delay
 * @param noise how far above {@code level} the mass reaches: the timestamps' noise
 * @param count the delays in it
 */
record FloorMass(double level, double noise, int count) {
  /** Anything wider is a queue or a jittery medium, not the noise of timestamps. */
  static final double MOST_NOISE_SECONDS = 500e-6;

  /** Widths tried grow by a factor of sqrt 2; the plateau looked for spans this many of them. */
  private static final int PLATEAU_STEPS = 3;

  private static final double PLATEAU_WIDTHS = Math.pow(2, PLATEAU_STEPS / 2.0) - 1;

  /** The most that the density on the plateau may be, relative to that in the mass. */
  private static final double MOST_DENSITY_RATIO = 0.35;

  private static final double FLAT_DENSITY_RATIO = 0.02;

  /** Added to the plateau's count, so that a few delays close by chance are no mass. */
  private static final double DOUBT = 2;

  /** How many of the least delays may be wrong stamps below the mass. */
  private static final int STRAYS = 2;

  /** Only a mass that outnumbers them this much can overrule them. */
  private static final int TIMES_STRAYS = 20;

  static @Nullable FloorMass find(double[] delays, double leastNoise) {
    return find(delays, 0, delays.length, leastNoise);
  }

  /**
   * The mass among {@code delays[from, to)}, no narrower than {@code leastNoise}; null if there is
   * none.
   */
  static @Nullable FloorMass find(double[] delays, int from, int to, double leastNoise) {
    double level = Stats.min(delays, from, to);
    for (int skipped = 0; skipped <= STRAYS && Double.isFinite(level); skipped++) {
      FloorMass mass = above(level, delays, from, to, leastNoise);
      if (mass != null && mass.count >= skipped * TIMES_STRAYS) {
        return mass;
      }
      double next = Double.POSITIVE_INFINITY;
      for (int k = from; k < to; k++) {
        next = delays[k] > level && delays[k] < next ? delays[k] : next;
      }
      level = next;
    }
    return null;
  }

  private static @Nullable FloorMass above(
      double level, double[] delays, int from, int to, double leastNoise) {
    int widths = step(MOST_NOISE_SECONDS / leastNoise) + 1;
    int[] within = new int[widths + PLATEAU_STEPS + 1];
    for (int k = from; k < to; k++) {
      if (delays[k] >= level) {
        within[Math.min(within.length - 1, step((delays[k] - level) / leastNoise))]++;
      }
    }
    for (int step = 1; step < within.length; step++) {
      within[step] += within[step - 1];
    }
    int best = -1;
    double bestRatio = MOST_DENSITY_RATIO;
    for (int step = 0; step < widths; step++) {
      // The narrowest plateau is the floor's; a later one is the top of the queue.
      if (best >= 0 && (step > best + 2 || bestRatio < FLAT_DENSITY_RATIO)) {
        break;
      }
      double ratio =
          ((within[step + PLATEAU_STEPS] - within[step]) / PLATEAU_WIDTHS + DOUBT) / within[step];
      if (ratio < (best < 0 ? 1 : 0.8) * bestRatio) {
        best = step;
        bestRatio = ratio;
      }
    }
    return best < 0
        ? null
        : new FloorMass(level, leastNoise * Math.pow(2, best / 2.0), within[best]);
  }

  /** The first step whose width, 2^(step/2), is above {@code multiple}. */
  private static int step(double multiple) {
    return multiple < 1 ? 0 : Math.getExponent(multiple * multiple) + 1;
  }
}
