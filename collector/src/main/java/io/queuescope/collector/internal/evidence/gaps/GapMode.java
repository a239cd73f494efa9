package io.queuescope.collector.internal.evidence.gaps;

import io.queuescope.collector.internal.stats.Stats;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * A cluster of arrival gaps.
 *
 * @param sigma the standard deviation inside it
 */
public record GapMode(double centre, double sigma, int count) {
  /** A cluster reaches this many standard deviations from its centre. */
  static final double SIGMAS = 3;

  /** A link's own gaps vary by less than this share; a queue's blur is wider. */
  private static final double SHARP_SHARE_OF_CENTRE = 0.02;

  /** A sharp mode holds more gaps than a band this many times as wide does around it. */
  private static final double SURROUNDING_WIDTHS = 5;

  /** Each sharp mode is sought around this share of the gaps that are left. */
  private static final double SHARP_MODE_SHARE = 0.05;

  /** A late timer moves the mean of the gaps by less than this share. */
  private static final double OFF_CENTRE_SHARE = 0.07;

  /** It is late by different amounts for the first and last packets that it holds. */
  private static final double TIMER_BIAS_SIGMAS = 0.4;

  /** The middle of a normal distribution holds a small share within this many sigmas times it. */
  private static final double NORMAL_WIDTH_FACTOR = 2.5;

  private static final int LEAST_IN_CLUSTER = 4;
  private static final int LEAST_IN_MODE = 8;
  private static final int MOST_MODES = 6;
  private static final int REFITS = 3;

  /** The cluster around the shortest interval that holds {@code share} of the gaps. */
  public static GapMode densest(double[] gaps, double share) {
    double[] sorted = gaps.clone();
    Arrays.sort(sorted);
    int held =
        Math.min(sorted.length, Math.max(LEAST_IN_CLUSTER, (int) Math.ceil(share * sorted.length)));
    int first = 0;
    for (int k = 1; k + held <= sorted.length; k++) {
      first =
          sorted[k + held - 1] - sorted[k] < sorted[first + held - 1] - sorted[first] ? k : first;
    }
    double centre = sorted[first + held / 2];
    double sigma =
        (sorted[first + held - 1] - sorted[first]) / (NORMAL_WIDTH_FACTOR * share)
            + Stats.TINY_SECONDS;
    GapMode mode = new GapMode(centre, sigma, held);
    for (int round = 0; round < REFITS; round++) {
      mode = mode.refit(sorted);
    }
    return mode;
  }

  /** The clusters that are narrow and stand well above the gaps around them. */
  static List<GapMode> sharpOnes(double[] gaps) {
    List<GapMode> modes = new ArrayList<>();
    double[] left = gaps;
    for (int tried = 0; tried < MOST_MODES && left.length >= LEAST_IN_MODE; tried++) {
      GapMode mode =
          densest(left, Math.max(SHARP_MODE_SHARE, (double) LEAST_IN_MODE / left.length));
      double reach = Math.min(SIGMAS * mode.sigma, SHARP_SHARE_OF_CENTRE * mode.centre);
      long inside = Arrays.stream(left).filter(gap -> Math.abs(gap - mode.centre) <= reach).count();
      long around =
          Arrays.stream(left)
                  .filter(gap -> Math.abs(gap - mode.centre) <= SURROUNDING_WIDTHS * reach)
                  .count()
              - inside;
      if (inside >= LEAST_IN_MODE + around) {
        modes.add(mode);
      }
      left = Arrays.stream(left).filter(gap -> !mode.holds(gap)).toArray();
    }
    return modes;
  }

  boolean holds(double gap) {
    return Math.abs(gap - centre) <= SIGMAS * sigma;
  }

  /** How far the centre may be from the link's true gap. */
  double error() {
    return (TIMER_BIAS_SIGMAS + SIGMAS / Math.sqrt(count)) * sigma
        + Capacity.SYSTEMATIC_SHARE * centre;
  }

  /** Whether the gaps spread as far below this mode as above it, stalls aside. */
  boolean centredIn(double[] gaps) {
    double withoutStalls = Arrays.stream(gaps).map(gap -> Math.min(gap, 2 * centre)).sum();
    return withoutStalls / gaps.length < (1 + OFF_CENTRE_SHARE) * centre
        && Stats.sum(gaps) / gaps.length > (1 - OFF_CENTRE_SHARE) * centre;
  }

  private GapMode refit(double[] gaps) {
    double sum = 0;
    double squares = 0;
    int inside = 0;
    for (double gap : gaps) {
      if (holds(gap)) {
        sum += gap - centre;
        squares += (gap - centre) * (gap - centre);
        inside++;
      }
    }
    if (inside < 2) {
      return this;
    }
    return new GapMode(
        centre + sum / inside,
        Math.sqrt(Math.max(0, squares - sum * sum / inside) / (inside - 1)) + Stats.TINY_SECONDS,
        inside);
  }
}
