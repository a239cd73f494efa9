package io.queuescope.models.insensitiverouting;

import io.queuescope.models.RefusedException;
import io.queuescope.models.insensitiverouting.ParallelLinks.FlowClass;
import io.queuescope.models.internal.markov.StateSpace;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;

/**
 * Flows that use all their links at once, under balanced fairness. Classes with the same links get
 * the same rate for each flow, so they share a coordinate.
 *
 * <p>By the max-flow min-cut theorem the recursion step is a maximum over sets of links: the
 * balance values of the neighbours in the classes confined to the set, over its capacity.
 */
final class PacketRouting {
  private static final double MOST_STATES = 2e7;
  private static final double MOST_OPERATIONS = 4e9;
  private static final int MOST_CUTS = 4096;

  /** The coordinates whose links all lie in a set of this capacity. */
  @SuppressWarnings("ArrayRecordComponent") // Never compared.
  private record Cut(int[] confined, double capacity) {}

  private final ParallelLinks network;

  /** Each coordinate's links, as bits. */
  private final List<Long> linkSets;

  /** Rates are in units of all traffic, which keeps the logarithms small. */
  private final double unitBps;

  private final List<Cut> cuts;
  private final StateSpace space;

  /** Finds the size of the problem, and refuses it if it is too large. */
  PacketRouting(ParallelLinks network) {
    this.network = network;
    linkSets = network.classes().stream().map(this::linkSet).distinct().toList();
    unitBps = network.classes().stream().mapToDouble(FlowClass::trafficBps).sum();
    cuts = cuts();
    StateSpace box = StateSpace.box(linkSets.stream().mapToInt(this::mostFlows).toArray());
    long used = linkSets.stream().reduce(0L, (one, other) -> one | other);
    StateSpace simplex = StateSpace.simplex(linkSets.size(), mostFlows(used));
    space = box.count() < simplex.count() ? box : simplex;
    double operations = space.count() * linkSets.size() * (cuts.size() + 10 * linkSets.size() + 40);
    if (space.count() > Math.min(MOST_STATES, Runtime.getRuntime().maxMemory() / 32.0)
        || operations > MOST_OPERATIONS) {
      throw tooLarge();
    }
  }

  private static RefusedException tooLarge() {
    return InsensitiveRouting.tooLarge(InsensitiveRouting.Policy.PACKET);
  }

  private long linkSet(FlowClass flows) {
    return Arrays.stream(network.choices(flows)).mapToLong(link -> 1L << link).sum();
  }

  private double capacityBps(long links) {
    return IntStream.range(0, network.links().size())
        .filter(link -> (links >> link & 1) != 0)
        .mapToDouble(link -> network.links().get(link).capacityBps())
        .sum();
  }

  private int mostFlows(long links) {
    double flows = capacityBps(links) / network.minRateBps() * (1 + ParallelLinks.MARGIN);
    return (int) Math.min(MOST_STATES, flows);
  }

  /** Only unions of overlapping link sets can be the tightest. */
  private List<Cut> cuts() {
    Set<Long> seen = new LinkedHashSet<>(linkSets);
    List<Long> unions = new ArrayList<>(linkSets);
    for (int at = 0; at < unions.size(); at++) {
      for (long links : linkSets) {
        if ((links & unions.get(at)) != 0 && seen.add(links | unions.get(at))) {
          unions.add(links | unions.get(at));
        }
      }
      if (unions.size() > MOST_CUTS) {
        throw tooLarge();
      }
    }
    return unions.stream()
        .map(
            union ->
                new Cut(
                    IntStream.range(0, linkSets.size())
                        .filter(axis -> (linkSets.get(axis) & ~union) == 0)
                        .toArray(),
                    capacityBps(union) / unitBps))
        .toList();
  }

  double[] blockingByClass() {
    double[] traffic = new double[linkSets.size()];
    for (FlowClass flows : network.classes()) {
      traffic[linkSets.indexOf(linkSet(flows))] += flows.trafficBps() / unitBps;
    }
    double[] logTraffic = Arrays.stream(traffic).map(Math::log).toArray();
    double[] logWeight = new double[space.size()];
    double[] below = new double[traffic.length];
    space.forEach(
        (state, index) ->
            logWeight[index] = index == 0 ? 0 : logWeight(state, logWeight, logTraffic, below));
    double largest = Arrays.stream(logWeight).max().orElseThrow();
    double[] all = {0};
    double[] lost = new double[traffic.length];
    space.forEach(
        (state, index) -> {
          double weight = Math.exp(logWeight[index] - largest);
          all[0] += weight;
          for (int axis = 0; weight > 0 && axis < state.length; axis++) {
            if (!space.hasRoom(state, axis)
                || logWeight[space.index(state, axis, 1)] == Double.NEGATIVE_INFINITY) {
              lost[axis] += weight;
            }
          }
        });
    return network.classes().stream()
        .mapToDouble(flows -> lost[linkSets.indexOf(linkSet(flows))] / all[0])
        .toArray();
  }

  /**
   * The logarithm of the balance value times each traffic to the power of its flows, or minus
   * infinity for a state that is not allowed.
   */
  private double logWeight(int[] state, double[] known, double[] logTraffic, double[] below) {
    double largest = Double.NEGATIVE_INFINITY;
    for (int axis = 0; axis < state.length; axis++) {
      below[axis] = Double.NEGATIVE_INFINITY;
      if (state[axis] > 0) {
        below[axis] = known[space.index(state, axis, -1)] + logTraffic[axis];
        if (below[axis] == Double.NEGATIVE_INFINITY) {
          return Double.NEGATIVE_INFINITY;
        }
      }
      largest = Math.max(largest, below[axis]);
    }
    for (int axis = 0; axis < state.length; axis++) {
      below[axis] = Math.exp(below[axis] - largest);
    }
    double balance = 0;
    for (Cut cut : cuts) {
      double sum = 0;
      for (int axis : cut.confined) {
        sum += below[axis];
      }
      balance = Math.max(balance, sum / cut.capacity);
    }
    double least = network.minRateBps() / unitBps * (1 - ParallelLinks.MARGIN);
    for (int axis = 0; axis < state.length; axis++) {
      if (below[axis] / balance < state[axis] * least) {
        return Double.NEGATIVE_INFINITY;
      }
    }
    return largest + Math.log(balance);
  }
}
