package io.queuescope.collector;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * A cluster of arrival gaps.
 *
 * @param sigma the standard deviation inside it
 */
record GapMode(double centre, double sigma, int count) {
  private static final double SHARP_SHARE_OF_CENTRE = 0.02;
  private static final double OFF_CENTRE_SHARE = 0.07;
  private static final int LEAST_IN_MODE = 8;
  private static final int MOST_MODES = 6;

  /** The cluster around the shortest interval that holds {@code share} of the gaps. */
  static GapMode densest(double[] gaps, double share) {
    double[] sorted = gaps.clone();
    Arrays.sort(sorted);
    int held = Math.min(sorted.length, Math.max(4, (int) Math.ceil(share * sorted.length)));
    int first = 0;
    for (int k = 1; k + held <= sorted.length; k++) {
      first =
          sorted[k + held - 1] - sorted[k] < sorted[first + held - 1] - sorted[first] ? k : first;
    }
    double centre = sorted[first + held / 2];
    // The middle of a normal distribution holds `share` within about 1.25 * share standard
    // deviations each way.
    double sigma = (sorted[first + held - 1] - sorted[first]) / (2.5 * share) + 1e-9;
    GapMode mode = new GapMode(centre, sigma, held);
    for (int round = 0; round < 3; round++) {
      mode = mode.refit(sorted);
    }
    return mode;
  }

  /** The clusters that are narrow and stand well above the gaps around them. */
  static List<GapMode> sharpOnes(double[] gaps) {
    List<GapMode> modes = new ArrayList<>();
    double[] left = gaps;
    for (int tried = 0; tried < MOST_MODES && left.length >= LEAST_IN_MODE; tried++) {
      GapMode mode = densest(left, Math.max(0.05, (double) LEAST_IN_MODE / left.length));
      double reach = Math.min(3 * mode.sigma, SHARP_SHARE_OF_CENTRE * mode.centre);
      long inside = Arrays.stream(left).filter(gap -> Math.abs(gap - mode.centre) <= reach).count();
      long around =
          Arrays.stream(left).filter(gap -> Math.abs(gap - mode.centre) <= 5 * reach).count()
              - inside;
      if (inside >= LEAST_IN_MODE + around) {
        modes.add(mode);
      }
      left =
          Arrays.stream(left).filter(gap -> Math.abs(gap - mode.centre) > 3 * mode.sigma).toArray();
    }
    return modes;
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
      if (Math.abs(gap - centre) <= 3 * sigma) {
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
        Math.sqrt(Math.max(0, squares - sum * sum / inside) / (inside - 1)) + 1e-9,
        inside);
  }
}
