package io.queuescope.models.lossnetwork;

import io.queuescope.models.internal.occupancy.Prices;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;

/** The links of a network whose sets of classes are nested or disjoint, and their prices. */
final class LinkTree {
  private final Network network;
  private final int root;
  private final List<List<Integer>> children;
  private final int[] lowestLink;
  private final double[] thresholds;

  private LinkTree(
      Network network, List<Integer> topDown, List<List<Integer>> children, int[] lowestLink) {
    this.network = network;
    this.root = topDown.get(0);
    this.children = children;
    this.lowestLink = lowestLink;
    this.thresholds = new double[network.links()];
    double[] paidBelow = new double[network.classes()];
    for (int i = topDown.size() - 1; i >= 0; i--) {
      int link = topDown.get(i);
      DoubleUnaryOperator mean =
          price ->
              Arrays.stream(network.users(link))
                  .mapToDouble(
                      k -> network.width(k) * network.pricedLoad(k, Math.max(price, paidBelow[k])))
                  .sum();
      double capacity = (double) network.capacity(link);
      if (mean.applyAsDouble(0) > capacity) {
        thresholds[link] = Prices.balancing(mean, capacity, network.grain(link));
      }
      for (int k : network.users(link)) {
        paidBelow[k] = Math.max(paidBelow[k], thresholds[link]);
      }
    }
  }

  /** Empty if the network is no tree. */
  static Optional<LinkTree> of(Network network) {
    List<Integer> topDown =
        IntStream.range(0, network.links())
            .boxed()
            .sorted(Comparator.comparingInt(link -> -network.users(link).length))
            .toList();
    List<List<Integer>> children = new ArrayList<>();
    topDown.forEach(link -> children.add(new ArrayList<>()));
    int[] lowestLink = new int[network.classes()];
    Arrays.fill(lowestLink, -1);
    for (int link : topDown) {
      int parent = lowestLink[network.users(link)[0]];
      for (int k : network.users(link)) {
        if (lowestLink[k] != parent) {
          return Optional.empty();
        }
        lowestLink[k] = link;
      }
      if (parent >= 0) {
        children.get(parent).add(link);
      }
    }
    return Optional.of(new LinkTree(network, topDown, children, lowestLink));
  }

  int root() {
    return root;
  }

  List<Integer> children(int link) {
    return children.get(link);
  }

  /** The classes that cross this link and none below it. */
  int[] ownClasses(int link) {
    return Arrays.stream(network.users(link)).filter(k -> lowestLink[k] == link).toArray();
  }

  /** The least price of the route from the root to this link that keeps the link from overload. */
  double threshold(int link) {
    return thresholds[link];
  }
}
