package io.queuescope.models.bandwidth;

import io.queuescope.models.RefusedException;
import io.queuescope.models.internal.capacity.Facets;
import io.queuescope.models.internal.capacity.Hull;
import io.queuescope.models.internal.markov.Boundary;
import io.queuescope.models.internal.markov.Effort;
import io.queuescope.models.internal.markov.HowardEquations;
import io.queuescope.models.internal.markov.PolicyIteration;
import io.queuescope.models.internal.markov.Refinement;
import io.queuescope.models.internal.markov.StateSpace;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;

/** Max-min and optimal sharing of exponential sizes, as Markov chains with value extrapolation. */
final class SensitiveSharing {
  private static final double TOLERANCE = 5e-4;
  private static final double MAX_MIN_SECONDS = 3;
  private static final double OPTIMAL_SECONDS = 5;
  private static final int FIRST_LIMIT = 4;

  /** A class gets at least this share of its rate alone, or rounding would hide its flows. */
  private static final double TRACE = 1e-6;

  private final Facets facets;
  private final double[] aloneBps;
  private final double[] trafficBps;
  private final double[] sizeBits;
  private final double[] arrivalRates;

  SensitiveSharing(Facets facets, double[] aloneBps, double[] trafficBps, double[] sizeBits) {
    this.facets = facets;
    this.aloneBps = aloneBps;
    this.trafficBps = trafficBps;
    this.sizeBits = sizeBits;
    arrivalRates = new double[sizeBits.length];
    Arrays.setAll(arrivalRates, k -> Math.max(trafficBps[k], TRACE * aloneBps[k]) / sizeBits[k]);
  }

  static RefusedException tooLarge(String policy) {
    return new RefusedException(
        "the state space is too large to compare "
            + policy
            + ", which is meant for up to four classes; balanced fairness and static need none");
  }

  Comparison maxMin() {
    Effort effort = Effort.seconds(MAX_MIN_SECONDS);
    return refine(
        "max_min",
        space ->
            new HowardEquations(space, Boundary.QUADRATIC, this::maxMinRates, effort)
                .weights()
                .meanFlows(),
        flows -> flows,
        effort);
  }

  Comparison optimal() {
    List<double[]> corners =
        Hull.of(facets, aloneBps).orElseThrow(() -> tooLarge("optimal")).bestCorners();
    PolicyIteration.Control control =
        (state, arrivalCosts, departureCosts, arrivals, departures) ->
            serve(bestCorner(corners, state, departureCosts), state, arrivals, departures);
    Effort effort = Effort.seconds(OPTIMAL_SECONDS);
    return refine(
        "optimal",
        space ->
            PolicyIteration.fewestFlows(
                    space, Boundary.QUADRATIC, this::maxMinRates, control, effort)
                .meanFlows(),
        // Ties between modes may move the classes' shares at will, but not their sum.
        flows ->
            new double[] {
              Arrays.stream(flows).allMatch(f -> f > 0) ? Arrays.stream(flows).sum() : 0
            },
        effort);
  }

  private void maxMinRates(int[] state, double[] arrivals, double[] departures) {
    serve(facets.maxMinRates(state), state, arrivals, departures);
  }

  private void serve(double[] ratesBps, int[] state, double[] arrivals, double[] departures) {
    for (int k = 0; k < state.length; k++) {
      arrivals[k] = arrivalRates[k];
      departures[k] = state[k] > 0 ? ratesBps[k] / sizeBits[k] : 0;
    }
  }

  /** Idling never helps, so it is ruled out even where an extrapolated value suggests it. */
  private double[] bestCorner(List<double[]> corners, int[] state, double[] departureCosts) {
    double[] best = corners.get(0);
    double least = Double.POSITIVE_INFINITY;
    for (double[] corner : corners) {
      double cost = 0;
      boolean serves = false;
      for (int k = 0; k < state.length; k++) {
        cost += departureCosts[k] * corner[k] / sizeBits[k];
        serves |= state[k] > 0 && corner[k] > 0;
      }
      if (serves && cost < least) {
        least = cost;
        best = corner;
      }
    }
    return best;
  }

  private Comparison refine(
      String policy,
      Function<StateSpace, double[]> meanFlows,
      Function<double[], double[]> watched,
      Effort effort) {
    int classes = sizeBits.length;
    Map<Integer, double[]> flowsByStates = new HashMap<>();
    Refinement refined =
        Refinement.until(
                TOLERANCE,
                FIRST_LIMIT,
                limit ->
                    classes <= 4
                        ? StateSpace.cube(classes, limit)
                        : StateSpace.simplex(classes, limit),
                space ->
                    watched.apply(
                        flowsByStates.computeIfAbsent(
                            space.size(), size -> meanFlows.apply(space))),
                effort)
            .orElseThrow(() -> tooLarge(policy));
    double[] solved = Objects.requireNonNull(flowsByStates.get(refined.states()));
    List<Double> flows = new ArrayList<>();
    List<Double> throughputs = new ArrayList<>();
    for (int k = 0; k < classes; k++) {
      throughputs.add(arrivalRates[k] * sizeBits[k] / solved[k]);
      flows.add(trafficBps[k] / throughputs.get(k));
    }
    return new Comparison(flows, throughputs, refined.states(), refined.error());
  }
}
