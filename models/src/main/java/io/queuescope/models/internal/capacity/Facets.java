package io.queuescope.models.internal.capacity;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/** A capacity set whose limits are all listed, held sparsely by class. */
public final class Facets implements Polytope {
  private final int[][] limitsOfClass;
  private final double[][] pricesOfClass;
  private final List<List<Integer>> linksOfLimit;
  private final double meanLimitsOfClass;

  private Facets(int[][] limitsOfClass, double[][] pricesOfClass, List<List<Integer>> links) {
    this.limitsOfClass = limitsOfClass;
    this.pricesOfClass = pricesOfClass;
    this.linksOfLimit = links;
    meanLimitsOfClass = Arrays.stream(limitsOfClass).mapToInt(of -> of.length).average().orElse(0);
  }

  /** Wired links, each a limit, under one route for each class. A link used twice counts twice. */
  public static Facets ofRoutes(int[][] routes, double[] capacitiesBps) {
    int[][] limits = new int[routes.length][];
    double[][] prices = new double[routes.length][];
    for (int k = 0; k < routes.length; k++) {
      limits[k] = Arrays.stream(routes[k]).distinct().sorted().toArray();
      prices[k] = new double[limits[k].length];
      for (int link : routes[k]) {
        prices[k][Arrays.binarySearch(limits[k], link)] += 1 / capacitiesBps[link];
      }
    }
    return new Facets(
        limits, prices, IntStream.range(0, capacitiesBps.length).mapToObj(List::of).toList());
  }

  static Facets of(List<Facet> facets, int classes) {
    int[][] limits = new int[classes][];
    double[][] prices = new double[classes][];
    Arrays.setAll(
        limits,
        k -> IntStream.range(0, facets.size()).filter(f -> facets.get(f).price(k) > 0).toArray());
    Arrays.setAll(
        prices, k -> Arrays.stream(limits[k]).mapToDouble(f -> facets.get(f).price(k)).toArray());
    return new Facets(limits, prices, facets.stream().map(Facet::links).toList());
  }

  /** The set of new classes, of which the k-th uses the network as {@code originals[k]} does. */
  public Facets split(int[] originals) {
    return new Facets(
        Arrays.stream(originals).mapToObj(k -> limitsOfClass[k]).toArray(int[][]::new),
        Arrays.stream(originals).mapToObj(k -> pricesOfClass[k]).toArray(double[][]::new),
        linksOfLimit);
  }

  @Override
  public int classes() {
    return limitsOfClass.length;
  }

  @Override
  public Gauge newGauge() {
    double[] loads = new double[linksOfLimit.size()];
    boolean wipeAll = loads.length < 16 * meanLimitsOfClass;
    return (classes, rates, count) -> {
      double highest = 0;
      for (int i = 0; i < count; i++) {
        int[] limits = limitsOfClass[classes[i]];
        double[] prices = pricesOfClass[classes[i]];
        for (int at = 0; at < limits.length; at++) {
          double load = loads[limits[at]] + prices[at] * rates[i];
          loads[limits[at]] = load;
          highest = Math.max(highest, load);
        }
      }
      if (wipeAll) {
        Arrays.fill(loads, 0);
        return highest;
      }
      for (int i = 0; i < count; i++) {
        for (int limit : limitsOfClass[classes[i]]) {
          loads[limit] = 0;
        }
      }
      return highest;
    };
  }

  @Override
  public double nanosPerGauge(int activeClasses) {
    return 10 + activeClasses * (4 + 1.5 * meanLimitsOfClass);
  }

  /** The limits that a class uses. */
  public int[] limitsOf(int flowClass) {
    return limitsOfClass[flowClass].clone();
  }

  /** The share of each of {@link #limitsOf} that one bit/s of the class takes. */
  public double[] pricesOf(int flowClass) {
    return pricesOfClass[flowClass].clone();
  }

  /** The share of each limit that these rates take. */
  public double[] loads(double[] rates) {
    double[] loads = new double[linksOfLimit.size()];
    for (int k = 0; k < rates.length; k++) {
      for (int at = 0; at < limitsOfClass[k].length; at++) {
        loads[limitsOfClass[k][at]] += pricesOfClass[k][at] * rates[k];
      }
    }
    return loads;
  }

  @Override
  public Facet tightest(double[] rates) {
    double[] loads = loads(rates);
    int tightest = 0;
    for (int limit = 1; limit < loads.length; limit++) {
      tightest = loads[limit] > loads[tightest] ? limit : tightest;
    }
    double[] prices = new double[classes()];
    for (int k = 0; k < prices.length; k++) {
      int at = Arrays.binarySearch(limitsOfClass[k], tightest);
      prices[k] = at < 0 ? 0 : pricesOfClass[k][at];
    }
    return new Facet(prices, linksOfLimit.get(tightest));
  }

  @Override
  public boolean[] saturated(double[] boundaryRates, double[] aloneRates) {
    double[] loads = loads(boundaryRates);
    boolean[] saturated = new boolean[classes()];
    for (int k = 0; k < saturated.length; k++) {
      saturated[k] = Arrays.stream(limitsOfClass[k]).anyMatch(limit -> loads[limit] >= 1 - 1e-9);
    }
    return saturated;
  }

  /** The class rates when all flows' rates rise together, each until a limit stops it. */
  public double[] maxMinRates(int[] flows) {
    double[] rates = new double[flows.length];
    double[] rising = Arrays.stream(flows).asDoubleStream().toArray();
    double[] loads = new double[linksOfLimit.size()];
    while (true) {
      double[] growth = loads(rising);
      double rise = Double.POSITIVE_INFINITY;
      int full = -1;
      for (int limit = 0; limit < loads.length; limit++) {
        if (growth[limit] > 0 && Math.max(0, 1 - loads[limit]) / growth[limit] < rise) {
          rise = Math.max(0, 1 - loads[limit]) / growth[limit];
          full = limit;
        }
      }
      if (full < 0) {
        return rates;
      }
      for (int limit = 0; limit < loads.length; limit++) {
        loads[limit] += rise * growth[limit];
      }
      for (int k = 0; k < flows.length; k++) {
        rates[k] += rise * rising[k];
        rising[k] = Arrays.binarySearch(limitsOfClass[k], full) >= 0 ? 0 : rising[k];
      }
    }
  }
}
