package io.queuescope.models.bandwidth;

import io.queuescope.models.bandwidth.Throughputs.Method;
import io.queuescope.models.bandwidth.Throughputs.OfClass;
import io.queuescope.models.internal.capacity.Facets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** Solves wired networks with one route for each class link by link, at any size. */
final class WiredRoutes {
  /** A grid this fine adds about a thousandth to the variance of a link's rate. */
  private static final int MOST_CELLS = 512;

  private static final int FEWEST_CELLS = 16;

  /** Cells in all laws together, which bounds the memory at about 100 MB. */
  private static final int MOST_CELLS_IN_ALL = 2_000_000;

  /** A grid's error is given as this many times the change from one of half as many cells. */
  private static final int GRID_ERROR_MARGIN = 3;

  private final Facets links;
  private final LoadLine line;
  private final List<RouteTrees> views;
  private final int cells;

  WiredRoutes(int[][] routes, double[] capacitiesBps, Facets links, LoadLine line) {
    this.links = links;
    this.line = line;
    views = RouteTrees.of(routes, capacitiesBps);
    int laws = views.stream().mapToInt(trees -> trees.branches().size()).max().orElse(1);
    cells = Math.max(FEWEST_CELLS, Math.min(MOST_CELLS, MOST_CELLS_IN_ALL / laws));
  }

  /** Whether the network is made of lines or trees, for which only a grid can cause an error. */
  boolean isFaithful() {
    return views.size() == 1 && views.get(0).isFaithful();
  }

  /** The method is {@code EXACT} if the answer is. */
  Throughputs solve() {
    double[] trafficBps = line.traffic();
    List<ThroughputBounds> bounds = Bounds.of(links, trafficBps);
    Decomposition fine = isFaithful() ? new Decomposition(views.get(0), trafficBps, cells) : null;
    double[] bps = fine == null ? throughputsBps(trafficBps, cells) : fine.throughputsBps();
    boolean exact = fine != null && fine.keptEveryRate();
    double[] coarseBps = isFaithful() && !exact ? throughputsBps(trafficBps, cells / 2) : bps;
    double[] aloneBps = line.aloneBps();
    List<OfClass> classes = new ArrayList<>();
    for (int k = 0; k < bps.length; k++) {
      ThroughputBounds range = bounds.get(k);
      double value = range.confine(bps[k]);
      double error =
          isFaithful()
              ? GRID_ERROR_MARGIN * Math.abs(bps[k] - coarseBps[k])
              : Double.POSITIVE_INFINITY;
      classes.add(
          new OfClass(
              value,
              range.confine(value - error),
              range.confine(value + error),
              aloneBps[k],
              null));
    }
    return new Throughputs(exact ? Method.EXACT : Method.DECOMPOSITION, classes, 0, null, null);
  }

  /** Good enough for a plot. */
  List<Double> throughputsBpsAt(double load) {
    double[] trafficBps = line.trafficAt(load);
    double[] bps = throughputsBps(trafficBps, Math.max(FEWEST_CELLS, cells / 4));
    List<Double> confined = new ArrayList<>();
    for (ThroughputBounds range : Bounds.of(links, trafficBps)) {
      confined.add(range.confine(bps[confined.size()]));
    }
    return confined;
  }

  /**
   * An unfaithful order lets the same flows hinder each other twice, so the highest figure is best.
   */
  private double[] throughputsBps(double[] trafficBps, int gridCells) {
    double[] best =
        views.isEmpty() ? middles(Bounds.of(links, trafficBps)) : new double[trafficBps.length];
    for (RouteTrees trees : views) {
      double[] bps = new Decomposition(trees, trafficBps, gridCells).throughputsBps();
      Arrays.setAll(best, k -> Math.max(best[k], bps[k]));
    }
    return best;
  }

  private static double[] middles(List<ThroughputBounds> bounds) {
    return bounds.stream().mapToDouble(of -> Math.sqrt(of.leastBps() * of.mostBps())).toArray();
  }
}
