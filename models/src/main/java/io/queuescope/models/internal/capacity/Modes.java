package io.queuescope.models.internal.capacity;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;

/**
 * The ways in which links can run together; any mix of them over time is possible. A mode gives
 * each link's rate as a share of the link's peak rate.
 */
@FunctionalInterface
public interface Modes {
  /** The mode with the greatest sum of price times share, then perhaps some other good ones. */
  List<double[]> mostValuable(double[] linkPrices);

  /** Wired links: all are always on. */
  static Modes allOn(int links) {
    double[] mode = new double[links];
    Arrays.fill(mode, 1);
    return prices -> List.of(mode);
  }

  /** A choice among the given modes. */
  static Modes among(List<double[]> modes) {
    return prices ->
        modes.stream()
            .sorted(Comparator.comparingDouble(mode -> -Vectors.dot(mode, prices)))
            .limit(4)
            .toList();
  }
}
