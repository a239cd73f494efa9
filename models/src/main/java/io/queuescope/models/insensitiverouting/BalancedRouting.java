package io.queuescope.models.insensitiverouting;

import io.queuescope.models.insensitiverouting.InsensitiveRouting.Policy;
import io.queuescope.models.insensitiverouting.ParallelLinks.FlowClass;
import io.queuescope.models.internal.markov.StateSpace;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * The routing, admission and (if joint) sharing with the least blocking that keep detailed balance,
 * as a linear programme. It has the optimum of Leino's eqs. 4.13-4.16 and 4.19-4.24.
 *
 * <p>The unknowns are each state's probability p(x) and, where a link's rates are free, f[j](x):
 * p(x) times the rate of coordinate j. By detailed balance f[j](x + e[j]) is also the traffic
 * admitted to j in x, so what a class's offer exceeds it by is the traffic lost. Each unknown is
 * measured against its value under a policy that is strictly inside all the constraints, where the
 * search starts. Rates are in units of the minimum rate.
 */
final class BalancedRouting {
  private static final int MOST_UNKNOWNS = 60_000;

  /** The starting policy's rates lie this far from an equal share towards the minimum. */
  private final double slack;

  private final ParallelLinks network;
  private final Policy policy;
  private final LinkStates states;
  private final StateSpace space;

  /** Classes of the same links and size are one; their traffic by their first coordinate. */
  private final Map<Integer, Kind> kinds = new HashMap<>();

  private final List<int[]> places = new ArrayList<>();
  private final double[] logStart;

  /** [state][j]: the unknown that f[j] is a multiple of; the last entry is the state's own. */
  private final int[][] unknowns;

  @SuppressWarnings("ArrayRecordComponent") // Never compared.
  private record Kind(int[] axes, double traffic, double arrivalShare) {
    Kind plus(Kind other) {
      return new Kind(axes, traffic + other.traffic, arrivalShare + other.arrivalShare);
    }
  }

  /** Finds the size of the problem, and refuses it if it is too large. */
  BalancedRouting(ParallelLinks network, Policy policy) {
    this.network = network;
    this.policy = policy;
    states =
        new LinkStates(network, flows -> List.of(Set.copyOf(flows.links()), flows.meanBytes()));
    space = states.space();
    if (space.count() * (policy == Policy.JOINT ? 1 + space.dimensions() : 1) > MOST_UNKNOWNS) {
      throw InsensitiveRouting.tooLarge(policy);
    }
    int places = 0;
    for (int link = 0; link < network.links().size(); link++) {
      places += network.room(link);
    }
    slack = 1.0 / (places + 1);
    for (int k = 0; k < network.classes().size(); k++) {
      FlowClass flows = network.classes().get(k);
      int[] axes = Arrays.stream(states.axes(k)).sorted().toArray();
      double traffic = flows.trafficBps() / network.minRateBps();
      double share = flows.arrivalsPerSecond() / network.arrivalsPerSecond();
      kinds.merge(axes[0], new Kind(axes, traffic, share), Kind::plus);
    }
    logStart = new double[space.size()];
    unknowns = new int[space.size()][];
  }

  ConeProgramme programme() {
    double[] admitted = new double[space.dimensions()];
    for (Kind kind : kinds.values()) {
      double capacity = Arrays.stream(kind.axes).mapToDouble(this::capacity).sum();
      for (int axis : kind.axes) {
        admitted[axis] = (1 - slack) * kind.traffic * capacity(axis) / capacity;
      }
    }
    space.forEach((state, index) -> addUnknowns(state, index, admitted));
    double largest = Arrays.stream(logStart).max().orElseThrow();
    double total = Arrays.stream(logStart).map(log -> Math.exp(log - largest)).sum();
    double[] probabilities = new double[places.size()];
    List<Constraint> constraints = new ArrayList<>();
    space.forEach(
        (state, index) -> {
          double probability = Math.exp(logStart[index] - largest) / total;
          probabilities[own(index)] = probability;
          constraints.add(new Constraint(0).plus(own(index), 1));
          for (Kind kind : kinds.values()) {
            constraints.add(lostShare(kind, state, index, probability, admitted));
          }
          addRateConstraints(state, index, constraints);
        });
    return new ConeProgramme(constraints, probabilities, places.toArray(int[][]::new));
  }

  private double capacity(int axis) {
    return states.capacityBps(axis) / network.minRateBps();
  }

  private int own(int index) {
    return unknowns[index][space.dimensions()];
  }

  /** The rate of one flow under the starting policy. */
  private double startRate(int axis, int flowsOnLink) {
    double equalShare = capacity(axis) / flowsOnLink;
    return policy == Policy.JOINT ? equalShare - slack * (equalShare - 1) : equalShare;
  }

  /** A link that is exactly full leaves no choice, and a programme with no inside is ill-posed. */
  private boolean isFree(int axis, int flowsOnLink) {
    return policy == Policy.JOINT && capacity(axis) > flowsOnLink * (1 + 1e-7);
  }

  private void addUnknowns(int[] state, int index, double[] admitted) {
    int[] flows = states.flowsByLink(state);
    int[] place = Arrays.stream(state).map(count -> 2 * count).toArray();
    unknowns[index] = new int[state.length + 1];
    Arrays.fill(unknowns[index], places.size());
    places.add(place);
    for (int axis = 0; axis < state.length; axis++) {
      if (state[axis] > 0) {
        int onLink = flows[states.link(axis)];
        logStart[index] =
            logStart[space.index(state, axis, -1)]
                + Math.log(admitted[axis] / (state[axis] * startRate(axis, onLink)));
        if (isFree(axis, onLink)) {
          unknowns[index][axis] = places.size();
          int[] between = place.clone();
          between[axis]--;
          places.add(between);
        }
      }
    }
  }

  /** The share of a class's arrivals that is lost in a state; these sum to the blocking. */
  private Constraint lostShare(
      Kind kind, int[] state, int index, double probability, double[] admitted) {
    Constraint lost = new Constraint(kind.arrivalShare * probability).plus(own(index), 1);
    for (int axis : kind.axes) {
      if (space.hasRoom(state, axis)) {
        lost.plus(unknowns[space.index(state, axis, 1)][axis], -admitted[axis] / kind.traffic);
      }
    }
    return lost;
  }

  private void addRateConstraints(int[] state, int index, List<Constraint> constraints) {
    int[] flows = states.flowsByLink(state);
    Map<Integer, Constraint> spareByLink = new HashMap<>();
    for (int axis = 0; axis < state.length; axis++) {
      int unknown = unknowns[index][axis];
      if (unknown != own(index)) {
        int link = states.link(axis);
        double rate = startRate(axis, flows[link]);
        constraints.add(new Constraint(0).plus(unknown, 1).plus(own(index), -1 / rate));
        spareByLink
            .computeIfAbsent(link, unused -> new Constraint(0).plus(own(index), 1))
            .plus(unknown, -state[axis] * rate / capacity(axis));
      }
    }
    constraints.addAll(spareByLink.values());
  }
}
