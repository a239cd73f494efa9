package io.queuescope.models.multicast;

import java.util.stream.IntStream;

/** Finds the links that can be the only one on a route to lack room. The others need no solving. */
final class TightLinks {
  private TightLinks() {}

  /**
   * @param extraUsers added to each finite population: 1 to ask where one more viewer could fail
   */
  static boolean[] of(Tree tree, int extraUsers) {
    double all = IntStream.range(0, tree.channels()).mapToDouble(c -> (double) tree.width(c)).sum();
    long widest = IntStream.range(0, tree.channels()).mapToLong(tree::width).max().orElseThrow();
    double[] most = new double[tree.links()];
    for (int p = 0; p < tree.populations(); p++) {
      most[tree.home(p)] +=
          tree.users(p) == 0 ? all : (tree.users(p) + extraUsers) * (double) widest;
    }
    boolean[] tight = new boolean[tree.links()];
    for (int link = tree.links() - 1; link >= 0; link--) {
      boolean narrowest = link == 0 || tree.capacity(link) < tree.routeCapacity(tree.parent(link));
      tight[link] =
          tree.background(link).classes() > 0
              || (narrowest && Math.min(all, most[link]) > (double) tree.capacity(link));
      if (link > 0) {
        most[tree.parent(link)] += Math.min(most[link], (double) tree.capacity(link));
      }
    }
    return tight;
  }
}
