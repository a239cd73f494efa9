package io.queuescope.models.internal.capacity;

import java.util.Arrays;
import java.util.List;

/** A capacity set with linear limits. */
public interface Polytope extends CapacitySet {
  /** The limit that these rates, which are not all 0, load most. */
  Facet tightest(double[] rates);

  @Override
  default List<Integer> limitingLinks(double[] rates) {
    return tightest(rates).links();
  }

  /**
   * Nudges all undecided classes up at once. The limit that they then meet saturates those that it
   * prices, provided that it was already tight; if it was not, the nudge was too large.
   */
  @Override
  default boolean[] saturated(double[] boundaryRates, double[] aloneRates) {
    boolean[] saturated = new boolean[classes()];
    double[] nudged = new double[classes()];
    double nudge = 1e-3;
    while (nudge > 1e-9) {
      double step = nudge;
      Arrays.setAll(nudged, k -> boundaryRates[k] + (saturated[k] ? 0 : step * aloneRates[k]));
      Facet facet = tightest(nudged);
      if (facet.load(boundaryRates) < 1 - 1e-8) {
        nudge /= 10;
        continue;
      }
      boolean found = false;
      for (int k = 0; k < saturated.length; k++) {
        if (!saturated[k] && facet.price(k) * aloneRates[k] > 1e-9) {
          saturated[k] = true;
          found = true;
        }
      }
      if (!found) {
        break;
      }
    }
    return saturated;
  }
}
