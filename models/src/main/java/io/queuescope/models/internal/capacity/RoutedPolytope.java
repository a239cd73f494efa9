package io.queuescope.models.internal.capacity;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * The rates that some split over paths and some mix of modes can carry. A gauge is a linear
 * programme: see {@link PriceProgramme}.
 */
public final class RoutedPolytope implements Polytope {
  private final List<Paths> paths;
  private final Modes modes;
  private final double[] peakBps;

  /**
   * @param paths one entry for each class; no path has a link whose peak rate is 0
   */
  public RoutedPolytope(List<Paths> paths, Modes modes, double[] peakBps) {
    this.paths = List.copyOf(paths);
    this.modes = modes;
    this.peakBps = peakBps.clone();
  }

  @Override
  public int classes() {
    return paths.size();
  }

  @Override
  public Gauge newGauge() {
    return (classes, rates, count) -> {
      PriceProgramme programme = programme(Vectors.dense(classes(), classes, rates, count));
      return programme.isSilent() ? 0 : programme.solve().load();
    };
  }

  @Override
  public double nanosPerGauge(int activeClasses) {
    return 1e3 * (10 + 2 * peakBps.length) * (1 + activeClasses);
  }

  @Override
  public Facet tightest(double[] rates) {
    double[] linkPrices = programme(rates).solve().linkPrices();
    double[] costs = new double[peakBps.length];
    Arrays.setAll(costs, link -> linkPrices[link] > 0 ? linkPrices[link] / peakBps[link] : 0);
    return new Facet(
        paths.stream().mapToDouble(of -> Paths.cost(of.cheapest(costs), costs)).toArray(),
        IntStream.range(0, costs.length).filter(link -> costs[link] > 0).boxed().toList());
  }

  private PriceProgramme programme(double[] rates) {
    return new PriceProgramme(paths, modes, peakBps, rates);
  }
}
