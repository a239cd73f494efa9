package io.queuescope.models.bandwidth;

import io.queuescope.models.Execution;
import io.queuescope.models.internal.flows.Bottlenecks;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Function;

/**
 * Wired routes, seen from each link as a tree. All classes are taken to cross the links in one
 * order. A link's classes are grouped by the link that they cross before it, each group by the link
 * before that, and so on. Equal branches of different trees are held once.
 */
final class RouteTrees {
  /** Classes summed over all branches. Only thousands of very long routes come near it. */
  private static final long MOST_MEMBERS = 6_000_000;

  private static final int MOST_BRANCHES = 200_000;

  /** Some of a link's classes, with the branches by which they reach it. */
  static final class Branch {
    final double capacityBps;
    final int[] classes;

    /** Whether these are all the link's classes, which makes it the root of the link's tree. */
    final boolean root;

    final List<Branch> feeders = new ArrayList<>();

    /** The classes for which this is the first link. */
    int[] starting = {};

    private Branch(double capacityBps, int[] classes, boolean root) {
      this.capacityBps = capacityBps;
      this.classes = classes;
      this.root = root;
    }
  }

  private final double[] capacitiesBps;
  private final BitSet[] users;

  /** Each class's links that can limit it, as places in {@code order}, rising. */
  private final int[][] hops;

  private final int[] order;
  private final List<Branch> branches = new ArrayList<>();

  private RouteTrees(int[][] routes, double[] capacitiesBps, BitSet[] users, List<Integer> links) {
    this.capacitiesBps = capacitiesBps;
    this.users = users;
    order = links.stream().mapToInt(Integer::intValue).toArray();
    int[] places = new int[users.length];
    Arrays.fill(places, -1);
    for (int place = 0; place < order.length; place++) {
      places[order[place]] = place;
    }
    hops = new int[routes.length][];
    Arrays.setAll(
        hops,
        k -> Arrays.stream(routes[k]).map(l -> places[l]).filter(p -> p >= 0).sorted().toArray());
  }

  /**
   * The trees of one order that is faithful, or else of each order worth trying: from slow links to
   * fast ones, and along a line both ways. None if a route crosses a link twice, or they are too
   * large.
   */
  static List<RouteTrees> of(int[][] routes, double[] capacitiesBps) {
    if (Arrays.stream(routes).anyMatch(r -> Arrays.stream(r).distinct().count() < r.length)) {
      return List.of();
    }
    BitSet[] users = Bottlenecks.users(routes, capacitiesBps.length);
    BitSet limiting = Bottlenecks.of(routes, capacitiesBps);
    Function<List<Integer>, RouteTrees> inOrder =
        links -> new RouteTrees(routes, capacitiesBps, users, links);
    List<Integer> chained = LinkChains.order(limiting, routes, users);
    List<List<Integer>> orders = new ArrayList<>();
    orders.add(chained.stream().sorted(Comparator.comparingDouble(l -> capacitiesBps[l])).toList());
    for (List<Integer> links : List.of(chained, limiting.stream().boxed().toList())) {
      if (orders.size() == 1 && inOrder.apply(links).isLine()) {
        List<Integer> backwards = new ArrayList<>(links);
        Collections.reverse(backwards);
        orders.addAll(List.of(links, backwards));
      }
    }
    List<RouteTrees> all = new ArrayList<>();
    for (List<Integer> links : orders) {
      RouteTrees trees = inOrder.apply(links);
      if (trees.grow()) {
        if (trees.isFaithful()) {
          return List.of(trees);
        }
        all.add(trees);
      }
    }
    return all;
  }

  /** Every branch after its feeders. */
  List<Branch> branches() {
    return branches;
  }

  /**
   * Whether the network is made of trees, or of lines that have equal links or whose long routes
   * meet only traffic of one hop. Then the product over the links' trees is the network's
   * normalising constant.
   */
  boolean isFaithful() {
    if (branches.stream().allMatch(branch -> branch.root)
        || (isLine()
            && Arrays.stream(order).mapToDouble(l -> capacitiesBps[l]).distinct().count() == 1)) {
      return true;
    }
    int[][] longRoutes = new int[order.length][];
    for (int[] route : hops) {
      for (int i = 0; route.length > 1 && i < route.length; i++) {
        if (longRoutes[route[i]] != null && !Arrays.equals(longRoutes[route[i]], route)) {
          return false;
        }
        longRoutes[route[i]] = route;
      }
    }
    return true;
  }

  /** Whether every route is an unbroken stretch of the order. */
  private boolean isLine() {
    return Arrays.stream(hops)
        .allMatch(route -> route[route.length - 1] - route[0] == route.length - 1);
  }

  private boolean grow() {
    Map<Integer, Map<BitSet, Branch>> waiting = new HashMap<>();
    long members = 0;
    for (int place = order.length - 1; place >= 0; place--) {
      Execution.checkCancelled();
      branch(place, users[order[place]], waiting);
      for (Branch branch : waiting.getOrDefault(place, Map.of()).values()) {
        members += branch.classes.length;
        if (members > MOST_MEMBERS || branches.size() > MOST_BRANCHES) {
          return false;
        }
        split(branch, place, waiting);
        branches.add(branch);
      }
      waiting.remove(place);
    }
    Collections.reverse(branches);
    return true;
  }

  private void split(Branch branch, int place, Map<Integer, Map<BitSet, Branch>> waiting) {
    Map<Integer, BitSet> byEarlierLink = new TreeMap<>();
    for (int k : branch.classes) {
      int hop = Arrays.binarySearch(hops[k], place);
      byEarlierLink.computeIfAbsent(hop == 0 ? -1 : hops[k][hop - 1], key -> new BitSet()).set(k);
    }
    byEarlierLink.forEach(
        (earlier, classes) -> {
          if (earlier < 0) {
            branch.starting = classes.stream().toArray();
          } else {
            branch.feeders.add(branch(earlier, classes, waiting));
          }
        });
  }

  private Branch branch(int place, BitSet classes, Map<Integer, Map<BitSet, Branch>> waiting) {
    int link = order[place];
    return waiting
        .computeIfAbsent(place, key -> new LinkedHashMap<>())
        .computeIfAbsent(
            classes,
            key ->
                new Branch(capacitiesBps[link], key.stream().toArray(), key.equals(users[link])));
  }
}
