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
import java.util.Optional;
import java.util.TreeMap;

/**
 * Wired routes, seen from each link as a tree. A class is taken to cross its links from the slowest
 * to the fastest. A link's classes are grouped by the link that they cross before it, each group by
 * the link before that, and so on. Equal branches of different trees are held once.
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

  /** Each class's links that can limit it, as places in {@code slowestFirst}, rising. */
  private final int[][] hops;

  private final int[] slowestFirst;
  private final List<Branch> branches = new ArrayList<>();

  private RouteTrees(int[][] routes, double[] capacitiesBps) {
    this.capacitiesBps = capacitiesBps;
    users = Bottlenecks.users(routes, capacitiesBps.length);
    BitSet limiting = Bottlenecks.of(routes, capacitiesBps);
    slowestFirst =
        LinkChains.order(limiting, routes, users).stream()
            .sorted(Comparator.comparingDouble(link -> capacitiesBps[link]))
            .mapToInt(Integer::intValue)
            .toArray();
    int[] places = new int[users.length];
    Arrays.fill(places, -1);
    for (int place = 0; place < slowestFirst.length; place++) {
      places[slowestFirst[place]] = place;
    }
    hops = new int[routes.length][];
    Arrays.setAll(
        hops,
        k -> Arrays.stream(routes[k]).map(l -> places[l]).filter(p -> p >= 0).sorted().toArray());
  }

  /** Empty if a route crosses a link twice, or the trees would be too large. */
  static Optional<RouteTrees> of(int[][] routes, double[] capacitiesBps) {
    if (Arrays.stream(routes).anyMatch(r -> Arrays.stream(r).distinct().count() < r.length)) {
      return Optional.empty();
    }
    return Optional.of(new RouteTrees(routes, capacitiesBps)).filter(RouteTrees::grow);
  }

  /** Every branch after its feeders. */
  List<Branch> branches() {
    return branches;
  }

  /**
   * Whether the network is made of trees, or of lines: routes that meet only traffic of one hop.
   * Then the product over the links' trees is the network's normalising constant.
   */
  boolean isFaithful() {
    if (branches.stream().allMatch(branch -> branch.root)) {
      return true;
    }
    int[][] longRoutes = new int[slowestFirst.length][];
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

  private boolean grow() {
    Map<Integer, Map<BitSet, Branch>> waiting = new HashMap<>();
    long members = 0;
    for (int place = slowestFirst.length - 1; place >= 0; place--) {
      Execution.checkCancelled();
      branch(place, users[slowestFirst[place]], waiting);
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
    int link = slowestFirst[place];
    return waiting
        .computeIfAbsent(place, key -> new LinkedHashMap<>())
        .computeIfAbsent(
            classes,
            key ->
                new Branch(capacitiesBps[link], key.stream().toArray(), key.equals(users[link])));
  }
}
