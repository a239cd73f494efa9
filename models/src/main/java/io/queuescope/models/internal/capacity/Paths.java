package io.queuescope.models.internal.capacity;

import java.util.List;

/** The paths over which a class may spread its traffic, each an array of link numbers. */
@FunctionalInterface
public interface Paths {
  /** The path with the least sum of link costs, which are not negative. Not to be changed. */
  int[] cheapest(double[] linkCosts);

  /** A choice among the given routes. */
  static Paths among(List<int[]> routes) {
    return costs -> {
      int[] best = routes.get(0);
      for (int[] route : routes) {
        best = cost(route, costs) < cost(best, costs) ? route : best;
      }
      return best;
    };
  }

  static double cost(int[] path, double[] linkCosts) {
    double sum = 0;
    for (int link : path) {
      sum += linkCosts[link];
    }
    return sum;
  }
}
