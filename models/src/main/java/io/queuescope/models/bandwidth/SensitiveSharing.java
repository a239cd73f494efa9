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
import io.queuescope.models.internal.markov.StateWeights;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** Max-min and optimal sharing of exponential sizes, as Markov chains. */
final class SensitiveSharing {
  private static final double TOLERANCE = 1e-3;
  private static final double USELESS_ERROR = 0.1;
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
            + ", which is meant for up to four classes at moderate load; balanced fairness and static need none");
  }

  /** Value extrapolation needs the fewest states, but can stall at high load. */
  Comparison maxMin() {
    Effort effort = Effort.seconds(MAX_MIN_SECONDS);
    Effort part = effort.share(0.4);
    int classes = sizeBits.length;
    Optional<Refinement> extrapolated =
        Refinement.until(
            TOLERANCE,
            FIRST_LIMIT,
            limit -> StateSpace.cube(classes, limit),
            space ->
                new HowardEquations(space, Boundary.QUADRATIC, this::maxMinRates, part)
                    .weights()
                    .meanFlows(),
            part);
    Optional<Refinement> truncated =
        extrapolated.filter(found -> found.error() <= TOLERANCE).isPresent()
            ? Optional.empty()
            : Refinement.onTotalFlows(
                TOLERANCE,
                classes,
                space ->
                    new HowardEquations(space, Boundary.PLAIN, this::maxMinRates, effort).weights(),
                StateWeights::meanFlows,
                effort);
    Refinement best =
        usable(
            "max_min",
            Stream.concat(extrapolated.stream(), truncated.stream())
                .min(Comparator.comparingDouble(Refinement::error)));
    return comparison(best.results().toArray(), best);
  }

  /** Policy iteration on extrapolated values can cycle, so this truncates and adds the tail. */
  Comparison optimal() {
    List<double[]> corners =
        Hull.of(facets, aloneBps).orElseThrow(() -> tooLarge("optimal")).bestCorners();
    PolicyIteration.Control control =
        (state, arrivalCosts, departureCosts, arrivals, departures) ->
            serve(bestCorner(corners, state, departureCosts), state, arrivals, departures);
    Effort effort = Effort.seconds(OPTIMAL_SECONDS);
    List<double[]> solutions = new ArrayList<>();
    Refinement total =
        usable(
            "optimal",
            Refinement.onTotalFlows(
                TOLERANCE,
                sizeBits.length,
                space ->
                    PolicyIteration.fewestFlows(
                        space, Boundary.PLAIN, this::maxMinRates, control, effort),
                weights -> {
                  // Ties between modes may move the classes' shares at will, but not their sum.
                  solutions.add(weights.meanFlows());
                  return new double[] {Arrays.stream(weights.meanFlows()).sum()};
                },
                effort));
    return comparison(withTail(solutions, total.results().get(0)), total);
  }

  /** Gives the flows that truncation lost to the classes that the last larger space raised. */
  private static double[] withTail(List<double[]> solutions, double total) {
    double[] last = solutions.get(solutions.size() - 1);
    double[] before = solutions.get(solutions.size() - 2);
    double missing = total - Arrays.stream(last).sum();
    double[] shares = new double[last.length];
    Arrays.setAll(
        shares, k -> (missing > 0 ? Math.max(0, last[k] - before[k]) : 0) + 1e-9 * last[k]);
    double allShares = Arrays.stream(shares).sum();
    double[] flows = new double[last.length];
    Arrays.setAll(flows, k -> last[k] + missing * shares[k] / allShares);
    return flows;
  }

  private static Refinement usable(String policy, Optional<Refinement> found) {
    return found.filter(of -> of.error() <= USELESS_ERROR).orElseThrow(() -> tooLarge(policy));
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

  /**
   * Idling never helps, so it is ruled out even where it would turn arrivals away at the
   * truncation.
   */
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

  private Comparison comparison(double[] solvedFlows, Refinement refinement) {
    List<Double> flows = new ArrayList<>();
    List<Double> throughputs = new ArrayList<>();
    for (int k = 0; k < solvedFlows.length; k++) {
      throughputs.add(arrivalRates[k] * sizeBits[k] / solvedFlows[k]);
      flows.add(trafficBps[k] / throughputs.get(k));
    }
    return new Comparison(flows, throughputs, refinement.states(), refinement.error());
  }
}
