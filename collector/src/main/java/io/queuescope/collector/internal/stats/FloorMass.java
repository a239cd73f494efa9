package io.queuescope.collector.internal.stats;

import org.jspecify.annotations.Nullable;

/**
 * A mass of delays at their minimum, which only an empty queue gives. It is followed by a plateau,
 * on which delays are far sparser. A queue that never empties has a thin lower tail instead, with
 * ever more delays the further one looks from the minimum.
 *
 * @param level the delay at which the mass begins
 * @param noise how far above {@code level} it reaches: the timestamps' noise
 * @param count the delays in it
 */
public record FloorMass(double level, double noise, int count) {
  /** Anything wider is a queue or a jittery medium, not the noise of timestamps. */
  public static final double MOST_NOISE_SECONDS = 500e-6;

  /** Widths tried grow by a factor of sqrt 2; the plateau looked for spans this many of them. */
  private static final int PLATEAU_STEPS = 3;

  private static final double PLATEAU_WIDTHS = Math.pow(2, PLATEAU_STEPS / 2.0) - 1;

  /** The most that the density on the plateau may be, relative to that in the mass. */
  private static final double MOST_DENSITY_RATIO = 0.35;

  /** A plateau this empty cannot be bettered, so no wider mass is tried. */
  private static final double FLAT_DENSITY_RATIO = 0.02;

  /** A mass this many steps wider than the first one found would be the top of the queue. */
  private static final int MOST_FURTHER_STEPS = 2;

  /** A wider mass is preferred only if its plateau is this much emptier. */
  private static final double CLEARLY_BETTER = 0.8;

  /** Added to the plateau's count, so that a few delays close by chance are no mass. */
  private static final double DOUBT = 2;

  /** How many of the least delays may be wrong stamps below the mass. */
  private static final int STRAYS = 2;

  /** Only a mass that outnumbers them this much can overrule them. */
  private static final int TIMES_STRAYS = 20;

  /** The shares of the delays that a thin tail below the mass is tried with. */
  private static final double[] TAIL_SHARES = {0.01, 0.03, 0.06, 0.12};

  /** A card's timer holds a packet for at most this, so one that it spares is no further below. */
  private static final double DEEPEST_TAIL_SECONDS = 600e-6;

  /** A tail is thin if it is this many times wider than the mass, and holds this much less. */
  private static final int TAIL_CONTRAST = 4;

  public static @Nullable FloorMass find(double[] delays, double leastNoise) {
    return find(delays, 0, delays.length, leastNoise, MOST_NOISE_SECONDS);
  }

  public static @Nullable FloorMass find(double[] delays, int from, int to, double leastNoise) {
    return find(delays, from, to, leastNoise, MOST_NOISE_SECONDS);
  }

  /**
   * The mass among {@code delays[from, to)}, from {@code leastNoise} to {@code mostNoise} wide;
   * null if there is none.
   */
  public static @Nullable FloorMass find(
      double[] delays, int from, int to, double leastNoise, double mostNoise) {
    double level = Stats.min(delays, from, to);
    for (int skipped = 0; skipped <= STRAYS && Double.isFinite(level); skipped++) {
      FloorMass mass = above(level, delays, from, to, leastNoise, mostNoise);
      if (mass != null && mass.count >= skipped * TIMES_STRAYS) {
        return mass;
      }
      level = skipped < STRAYS ? leastAbove(level, delays, from, to) : level;
    }
    return null;
  }

  private static double leastAbove(double level, double[] delays, int from, int to) {
    double least = Double.POSITIVE_INFINITY;
    for (int k = from; k < to; k++) {
      least = delays[k] < least && delays[k] > level ? delays[k] : least;
    }
    return least;
  }

  /**
   * Like {@link #find}, but prefers a sharp mass that has a thin tail below it. A card that holds
   * packets on a timer gives that, since a few ride on a timer that another started. So does the
   * top of a short, full buffer: use this only where next to nothing is lost.
   */
  public static @Nullable FloorMass findAboveTail(
      double[] delays, int from, int to, double leastNoise) {

    double least = Stats.min(delays, from, to);
    FloorMass densest = null;
    double[] levels = Stats.roughQuantiles(delays, from, to, TAIL_SHARES);
    for (int k = 0; k < levels.length; k++) {
      double share = TAIL_SHARES[k];
      double level = levels[k];
      double depth = level - least;
      if (!(depth <= DEEPEST_TAIL_SECONDS)) {
        break;
      }
      double fewest = Math.max(TAIL_CONTRAST * share * (to - from), DOUBT / MOST_DENSITY_RATIO);
      // No mass is twice as wide as allowed, and counting is far cheaper than looking for one.
      if (depth > TAIL_CONTRAST * leastNoise
          && count(delays, from, to, level, 2 * depth / TAIL_CONTRAST) >= fewest) {
        FloorMass mass = above(level, delays, from, to, leastNoise, depth / TAIL_CONTRAST);
        if (mass != null
            && mass.count >= fewest
            && (densest == null
                || CLEARLY_BETTER * mass.count / mass.noise > densest.count / densest.noise)) {
          densest = mass;
        }
      }
    }
    return densest != null ? densest : find(delays, from, to, leastNoise);
  }

  private static int count(double[] delays, int from, int to, double level, double width) {
    int count = 0;
    for (int k = from; k < to; k++) {
      count += (delays[k] >= level ? 1 : 0) & (delays[k] <= level + width ? 1 : 0);
    }
    return count;
  }

  private static @Nullable FloorMass above(
      double level, double[] delays, int from, int to, double leastNoise, double mostNoise) {
    int widths = step(mostNoise / leastNoise) + 1;
    int[] within = new int[widths + PLATEAU_STEPS + 1];
    double perNoise = 1 / leastNoise;
    for (int k = from; k < to; k++) {
      if (delays[k] >= level) {
        within[Math.min(within.length - 1, step((delays[k] - level) * perNoise))]++;
      }
    }
    for (int step = 1; step < within.length; step++) {
      within[step] += within[step - 1];
    }
    int best = -1;
    double bestRatio = MOST_DENSITY_RATIO;
    for (int step = 0; step < widths; step++) {
      if (best >= 0 && (step > best + MOST_FURTHER_STEPS || bestRatio < FLAT_DENSITY_RATIO)) {
        break;
      }
      double onPlateau =
          (within[step + PLATEAU_STEPS] - within[step]) * (1 / PLATEAU_WIDTHS) + DOUBT;
      if (onPlateau < (best < 0 ? 1 : CLEARLY_BETTER) * bestRatio * within[step]) {
        best = step;
        bestRatio = onPlateau / within[step];
      }
    }
    return best < 0
        ? null
        : new FloorMass(level, leastNoise * Math.pow(2, best / 2.0), within[best]);
  }

  /** The first step whose width, 2^(step/2), is above {@code multiple}. */
  private static int step(double multiple) {
    return Math.max(0, Math.getExponent(multiple * multiple) + 1);
  }
}
