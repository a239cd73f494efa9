package io.queuescope.models.internal.capacity;

import java.util.ArrayList;
import java.util.List;

/**
 * Collects the facets that matter to a sample of rate vectors, for a polytope with too many to list
 * them all. The set that they bound is a little too large. Not thread-safe.
 */
public final class FacetLearner {
  private final Polytope polytope;
  private final List<Facet> facets = new ArrayList<>();

  /** Starts with the facets that limit each class alone. */
  public FacetLearner(Polytope polytope, double[] aloneRates) {
    this.polytope = polytope;
    for (int k = 0; k < aloneRates.length; k++) {
      double[] rates = new double[aloneRates.length];
      rates[k] = aloneRates[k];
      if (knownLoad(rates) < 1 - 1e-9) {
        facets.add(polytope.tightest(rates));
      }
    }
  }

  /** A gauge by the facets known at the time of each call. */
  public CapacitySet.Gauge gauge() {
    return (classes, rates, count) -> {
      double highest = 0;
      for (Facet facet : facets) {
        double load = 0;
        for (int i = 0; i < count; i++) {
          load += facet.price(classes[i]) * rates[i];
        }
        highest = Math.max(highest, load);
      }
      return highest;
    };
  }

  /** Learns from one vector, and returns the share by which its gauge had been too low. */
  public double learn(int[] classes, double[] rates, int count) {
    // A facet prices every class, so it costs far more than the gauge, and few vectors need one.
    double load = polytope.newGauge().of(classes, rates, count);
    double shortfall = 1 - gauge().of(classes, rates, count) / load;
    if (shortfall <= 1e-9) {
      return 0;
    }
    facets.add(polytope.tightest(Vectors.dense(polytope.classes(), classes, rates, count)));
    return shortfall;
  }

  private double knownLoad(double[] rates) {
    return facets.stream().mapToDouble(facet -> facet.load(rates)).max().orElse(0);
  }

  public Facets facets() {
    return Facets.of(facets, polytope.classes());
  }
}
