package io.queuescope.models.processorsharing;

import io.queuescope.models.internal.markov.Boundary;
import io.queuescope.models.internal.markov.Effort;
import io.queuescope.models.internal.markov.HowardEquations;
import io.queuescope.models.internal.markov.Refinement;
import io.queuescope.models.internal.markov.StateSpace;
import io.queuescope.models.internal.markov.StateWeights;
import io.queuescope.models.processorsharing.SharedLink.FlowClass;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.ToDoubleFunction;

/** A link with exponential sizes as a Markov chain, solved on a box of states. */
final class TruncatedLink {
  private final SharedLink link;
  private final List<FlowClass> classes;

  TruncatedLink(SharedLink link) {
    this.link = link;
    classes = link.classes();
  }

  /** The means of each class and of all flows, then their second moments in the same order. */
  double[] moments(StateSpace space, boolean extrapolate, Effort effort) {
    if (!extrapolate) {
      return moments(weights(space, Boundary.PLAIN, effort));
    }
    return moments(
        weights(space, Boundary.QUADRATIC, effort), weights(space, Boundary.CUBIC, effort));
  }

  /** The same by extrapolating the tail of the total, which copes with more classes. */
  Optional<Refinement> byTail(double tolerance, Effort effort) {
    return Refinement.onTotalFlows(
        tolerance,
        classes.size(),
        space -> weights(space, Boundary.PLAIN, effort),
        this::moments,
        effort);
  }

  private double[] moments(StateWeights plain) {
    return moments(plain, plain);
  }

  private double[] moments(StateWeights forMeans, StateWeights forSquares) {
    int all = classes.size();
    double[] moments = new double[2 * (all + 1)];
    for (int k = 0; k <= all; k++) {
      int counted = k;
      ToDoubleFunction<int[]> flows =
          state -> counted == all ? StateSpace.flows(state) : state[counted];
      moments[k] = forMeans.mean(flows);
      moments[all + 1 + k] = forSquares.mean(state -> Math.pow(flows.applyAsDouble(state), 2));
    }
    return moments;
  }

  /**
   * A box with {@code limit} flows in the class whose queue grows longest, and fewer in those that
   * GPS protects. A backlogged class is served at about its guaranteed rate, so the tail of its
   * queue falls by traffic / guaranteed rate with each flow.
   */
  StateSpace fittedBox(int limit) {
    double[] decay = new double[classes.size()];
    Arrays.setAll(decay, k -> Math.log(guaranteedBps(k) / classes.get(k).trafficBps()));
    double slowest = Arrays.stream(decay).min().orElseThrow();
    int[] limits = new int[decay.length];
    // The square root errs on the large side, as the tails are not that simple.
    Arrays.setAll(limits, k -> 3 + (int) Math.ceil((limit - 3) * Math.sqrt(slowest / decay[k])));
    return StateSpace.box(limits);
  }

  /** What a class that always has flows gets while the others take at most their traffic. */
  private double guaranteedBps(int backlogged) {
    double perWeight = 0;
    for (int round = 0; round < classes.size(); round++) {
      double capacity = link.capacityBps();
      double weights = 0;
      for (int k = 0; k < classes.size(); k++) {
        FlowClass flows = classes.get(k);
        if (k != backlogged && flows.trafficBps() <= perWeight * flows.weight()) {
          capacity -= flows.trafficBps();
        } else {
          weights += flows.weight();
        }
      }
      perWeight = capacity / weights;
    }
    return perWeight * classes.get(backlogged).weight();
  }

  private StateWeights weights(StateSpace space, Boundary boundary, Effort effort) {
    return new HowardEquations(space, boundary, this::rates, effort).weights();
  }

  private void rates(int[] state, double[] arrivals, double[] departures) {
    double claims = 0;
    for (int k = 0; k < state.length; k++) {
      claims += claim(k, state[k]);
    }
    for (int k = 0; k < state.length; k++) {
      FlowClass flows = classes.get(k);
      arrivals[k] = flows.arrivalsPerSecond();
      if (state[k] > 0) {
        departures[k] = claim(k, state[k]) / claims * link.capacityBps() / (8 * flows.meanBytes());
      }
    }
  }

  private double claim(int k, int flows) {
    return switch (link.discipline()) {
      case PS -> flows;
      case DPS -> flows * classes.get(k).weight();
      case GPS -> flows > 0 ? classes.get(k).weight() : 0;
    };
  }
}
