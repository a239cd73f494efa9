package io.queuescope.collector.internal.evidence.gaps;

import io.queuescope.collector.Estimate;
import io.queuescope.collector.internal.stats.Mean;
import io.queuescope.collector.internal.stats.Stats;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.SplittableRandom;
import org.jspecify.annotations.Nullable;

/**
 * Tells the hops apart when probes vary in size.
 *
 * <p>Two probes of s1 and s2 bits that leave a hop of capacity C back to back, and wait nowhere
 * after, arrive s2 / C + b (s2 - s1) apart, where b is the sum of 1 / capacity over the later hops.
 * So each busy hop puts a share of the pairs on a plane of its own, and the slowest plane is the
 * bottleneck.
 */
final class HopRates {
  private static final int MOST_PLANES = 5;

  /** Enough to draw two pairs of a plane that holds one in twenty, many times over. */
  private static final int TRIALS = 6000;

  /** The search ends once the best plane would have been drawn this many times. */
  private static final int SURE_DRAWS = 20;

  private static final int LEAST_ON_PLANE = 10;

  /** A plane is far sharper than a mode, so only the clocks' rates are allowed for. */
  private static final double SYSTEMATIC_SHARE = 0.002;

  /** Four stamps, each rounded to a nanosecond, and the plane's own error. */
  private static final double LEAST_TOLERANCE_SECONDS = 20e-9;

  /** A plane must hold more pairs than a slab this many times as thick does around it. */
  private static final double SURROUNDING_WIDTHS = 8;

  /** Planes whose rates are within this factor are one hop's. */
  private static final double SAME_HOP_FACTOR = 0.97;

  /** The regression reads up to this factor high. */
  private static final double REGRESSION_MARGIN = 1.2;

  /** Later hops take no negative time, but for this share of rounding. */
  private static final double ROUNDING_SHARE = 1e-3;

  /**
   * The regression reads up to a third low behind busy hops. A plane faster than this is another
   * hop's.
   */
  private static final double MOST_ABOVE_REGRESSION = 1.6;

  private record Plane(double secondsPerBit, double laterSecondsPerBit) {
    double residual(Pairs pairs, int k) {
      return pairs.arrivalGap[k]
          - secondsPerBit * pairs.secondBits[k]
          - laterSecondsPerBit * (pairs.secondBits[k] - pairs.firstBits[k]);
    }
  }

  private HopRates() {}

  /** The capacity, or null if no plane stands out of the noise. */
  static @Nullable Capacity capacity(Pairs pairs, int[] byGap, double leastNoise) {
    double tolerance = Math.max(LEAST_TOLERANCE_SECONDS, 2 * leastNoise);
    List<Plane> planes = new ArrayList<>();
    int[] left = byGap;
    for (int tried = 0; tried < MOST_PLANES && left.length >= LEAST_ON_PLANE; tried++) {
      Plane plane = fullest(pairs, left, tolerance);
      int on = count(plane, pairs, left, tolerance);
      if (on < LEAST_ON_PLANE + count(plane, pairs, left, SURROUNDING_WIDTHS * tolerance) - on) {
        break;
      }
      // Pairs of one size with the same packet between them line up too, but on no hop's account.
      if (Arrays.stream(left)
              .filter(k -> Math.abs(plane.residual(pairs, k)) <= tolerance)
              .mapToDouble(k -> pairs.secondBits[k])
              .distinct()
              .count()
          >= LEAST_ON_PLANE - 2) {
        planes.add(plane);
      }
      left =
          Arrays.stream(left)
              .filter(k -> Math.abs(plane.residual(pairs, k)) > SURROUNDING_WIDTHS * tolerance)
              .toArray();
    }
    if (planes.isEmpty()) {
      return null;
    }
    Plane slowest =
        planes.stream().max(Comparator.comparingDouble(Plane::secondsPerBit)).orElseThrow();
    double bps = 1 / slowest.secondsPerBit;
    Mean slope = sizeEffect(pairs, byGap);
    if (slope.value() - slope.halfWidth() > MOST_ABOVE_REGRESSION * slowest.secondsPerBit) {
      return new Capacity(
          Estimate.lowerBound(
              1 / (REGRESSION_MARGIN * slope.value() + slope.halfWidth()),
              "busy hops behind the bottleneck hide its rate; probe from nearer to it, or give the capacity"),
          Double.NaN,
          Capacity.Basis.BLURRED_PAIRS);
    }
    boolean several =
        planes.stream()
            .anyMatch(plane -> plane.secondsPerBit < SAME_HOP_FACTOR * slowest.secondsPerBit);
    double error =
        SYSTEMATIC_SHARE + tolerance / (slowest.secondsPerBit * Stats.median(pairs.secondBits));
    // A slower hop whose plane never shows cannot be ruled out down to the regression's figure.
    double low = several ? Math.min(bps * (1 - error), 1 / slope.value()) : bps * (1 - error);
    return new Capacity(
        Estimate.estimated(bps, low > 0 ? low : bps / 2, bps * (1 + error)),
        tolerance / GapMode.SIGMAS,
        several ? Capacity.Basis.BLURRED_PAIRS : Capacity.Basis.PAIRS);
  }

  /**
   * RANSAC: the plane through two pairs that most others lie on. Close pairs are drawn more often.
   */
  private static Plane fullest(Pairs pairs, int[] candidates, double tolerance) {
    SplittableRandom random = new SplittableRandom(candidates.length);
    Plane best = new Plane(Double.MAX_VALUE, 0);
    int most = 0;
    for (int trial = 0;
        trial < TRIALS && trial * Math.pow((double) most / candidates.length, 2) < SURE_DRAWS;
        trial++) {
      int j = candidates[(int) (Math.pow(random.nextDouble(), 2) * candidates.length)];
      int k = candidates[(int) (Math.pow(random.nextDouble(), 2) * candidates.length)];
      double differenceJ = pairs.secondBits[j] - pairs.firstBits[j];
      double differenceK = pairs.secondBits[k] - pairs.firstBits[k];
      double determinant = pairs.secondBits[j] * differenceK - pairs.secondBits[k] * differenceJ;
      Plane plane =
          new Plane(
              (pairs.arrivalGap[j] * differenceK - pairs.arrivalGap[k] * differenceJ) / determinant,
              (pairs.secondBits[j] * pairs.arrivalGap[k]
                      - pairs.secondBits[k] * pairs.arrivalGap[j])
                  / determinant);
      if (plane.secondsPerBit > 0
          && plane.laterSecondsPerBit > -ROUNDING_SHARE * plane.secondsPerBit) {
        int on = count(plane, pairs, candidates, tolerance);
        best = on > most ? plane : best;
        most = Math.max(most, on);
      }
    }
    return best;
  }

  private static int count(Plane plane, Pairs pairs, int[] candidates, double tolerance) {
    int on = 0;
    for (int k : candidates) {
      on += Math.abs(plane.residual(pairs, k)) <= tolerance ? 1 : 0;
    }
    return on;
  }

  /**
   * How much the gap grows when both probes gain a bit, by least squares: roughly 1 / capacity,
   * whatever the hops.
   */
  private static Mean sizeEffect(Pairs pairs, int[] used) {
    double meanBits = Mean.of(used, k -> pairs.firstBits[k] + pairs.secondBits[k]).value();
    double meanStretch = Mean.of(used, k -> pairs.arrivalGap[k] - pairs.sendGap[k]).value();
    double variance =
        Mean.of(used, k -> Math.pow(pairs.firstBits[k] + pairs.secondBits[k] - meanBits, 2))
            .value();
    return Mean.of(
        used,
        k ->
            2
                * (pairs.firstBits[k] + pairs.secondBits[k] - meanBits)
                * (pairs.arrivalGap[k] - pairs.sendGap[k] - meanStretch)
                / variance);
  }
}
