package io.queuescope.models.lossnetwork;

import io.queuescope.models.Execution;
import io.queuescope.models.Interval;
import io.queuescope.models.Precision;
import io.queuescope.models.RefusedException;
import io.queuescope.models.internal.sampling.Doubt;
import io.queuescope.models.internal.sampling.Ratio;
import io.queuescope.models.internal.sampling.Simulation;
import io.queuescope.models.lossnetwork.LossNetwork.CallClass;
import io.queuescope.models.lossnetwork.LossNetwork.ClassResult;
import io.queuescope.models.lossnetwork.LossNetwork.Method;
import io.queuescope.models.lossnetwork.LossNetwork.Result;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Applies a method to each independent part of a network, and puts the answer together. */
final class Solver {
  private final LossNetwork scenario;
  private final Precision precision;
  private final Execution execution;
  private final List<Network> parts;
  private final ClassResult[] results;

  Solver(LossNetwork scenario, Precision precision, Execution execution) {
    this.scenario = scenario;
    this.precision = precision;
    this.execution = execution;
    this.parts = Parts.of(scenario);
    this.results = new ClassResult[scenario.classes().size()];
    // What no part fills in is a class wider than a link.
    Arrays.fill(results, new ClassResult(Interval.exactly(1), 0));
  }

  Result solve(Method method) {
    try {
      return run(method);
    } catch (TooLargeException e) {
      throw new RefusedException(String.valueOf(e.getMessage()));
    }
  }

  /** Empty if the network is too large for the method. */
  Optional<Result> attempt(Method method) {
    try {
      return Optional.of(run(method));
    } catch (TooLargeException e) {
      return Optional.empty();
    }
  }

  /** The Gibbs sampler at half the effort; empty if the network is too large for it. */
  Optional<Result> briefGibbs() {
    Precision brief =
        new Precision(precision.seed(), precision.relativeError(), precision.effort() / 2);
    return new Solver(scenario, brief, execution).attempt(Method.GIBBS);
  }

  /**
   * By reduced load, with ranges from a simulation.
   *
   * @param corrected whether a figure that the simulation contradicts is moved into its interval
   */
  Result approximate(Optional<Result> check, boolean corrected) {
    boolean converged = true;
    for (Network part : parts) {
      ReducedLoad figures = new ReducedLoad(part, execution);
      converged &= figures.converged();
      for (int k = 0; k < part.classes(); k++) {
        int origin = part.origin(k);
        Optional<Interval> seen = check.map(all -> all.classes().get(origin).blocking());
        double own = figures.blocking(k);
        double blocking =
            seen.filter(range -> corrected)
                .map(range -> Math.max(range.low(), Math.min(range.high(), own)))
                .orElse(own);
        double calls = blocking == own ? figures.meanCalls(k) : part.load(k) * (1 - blocking);
        results[origin] =
            new ClassResult(
                Doubt.around(blocking, seen),
                scenario.classes().get(origin).bandwidthBps() * calls);
      }
    }
    return new Result(
        Method.REDUCED_LOAD,
        List.of(results),
        utilizations(),
        converged,
        check.map(Result::samples).orElse(0L));
  }

  private Result run(Method method) {
    if (method == Method.REDUCED_LOAD) {
      return approximate(briefGibbs(), false);
    }
    Simulation simulation = new Simulation(precision.seed(), execution);
    Budget budget = new Budget(precision);
    List<Estimator> estimators = new ArrayList<>();
    for (Network part : parts) {
      switch (method) {
        case EXACT -> solveExactly(part);
        case MONTE_CARLO -> estimators.add(IndependentStates.counted(part, simulation, budget));
        case CONDITIONAL -> estimators.add(IndependentStates.averaged(part, simulation, budget));
        case GIBBS -> estimators.add(Gibbs.estimator(part, simulation, budget));
        case TWISTED -> estimators.add(new Importance(part, simulation, budget).byMixtures());
        case REDUCED_LOAD -> throw new AssertionError(method);
        case GAUSSIAN ->
            estimators.add(new Importance(part, simulation, budget).byStrips(GaussianStrip::new));
        case INVERSE_CONVOLUTION ->
            estimators.add(
                new Importance(part, simulation, budget)
                    .byStrips(twist -> new ConvolvedStrip(twist, budget)));
      }
    }
    boolean converged = estimators.isEmpty() || simulate(simulation, estimators);
    return new Result(method, List.of(results), utilizations(), converged, simulation.samples());
  }

  private void solveExactly(Network part) {
    Exact exact =
        SingleLink.solve(part)
            .or(() -> TreeConvolution.solve(part, execution))
            .or(() -> Enumeration.solve(part, execution))
            .orElseThrow(
                () ->
                    new TooLargeException(
                        "the network has too many states for method exact;"
                            + " use inverse-convolution, gibbs in overload, or reduced-load"));
    for (int k = 0; k < part.classes(); k++) {
      results[part.origin(k)] =
          new ClassResult(
              Interval.exactly(Math.min(1, exact.blocking()[k])),
              scenario.classes().get(part.origin(k)).bandwidthBps() * exact.meanCalls()[k]);
    }
  }

  private boolean simulate(Simulation simulation, List<Estimator> estimators) {
    List<Ratio> targets = new ArrayList<>();
    for (Estimator estimator : estimators) {
      targets.addAll(estimator.blocking().values());
      targets.addAll(estimator.further());
    }
    simulation.run(targets, precision.relativeError(), precision.mostSteps());
    boolean converged = true;
    for (int p = 0; p < parts.size(); p++) {
      Network part = parts.get(p);
      for (int k = 0; k < part.classes(); k++) {
        Ratio ratio = estimators.get(p).blocking().get(k);
        converged &= ratio == null || ratio.relativeError() <= precision.relativeError();
        Interval blocking = ratio == null ? Interval.exactly(0) : ratio.interval().atMost(1);
        CallClass calls = scenario.classes().get(part.origin(k));
        double offeredBps = calls.bandwidthBps() * calls.loadErlangs();
        results[part.origin(k)] = new ClassResult(blocking, offeredBps * (1 - blocking.value()));
      }
    }
    return converged;
  }

  private List<Double> utilizations() {
    Map<String, Double> carriedBps = new HashMap<>();
    for (int k = 0; k < results.length; k++) {
      for (String link : scenario.classes().get(k).route()) {
        carriedBps.merge(link, results[k].carriedBps(), Double::sum);
      }
    }
    // Sampling error alone can take a full link above 1.
    return scenario.links().stream()
        .map(link -> carriedBps.getOrDefault(link.name(), 0.0) / Math.max(1, link.capacityBps()))
        .map(utilization -> Math.min(1, utilization))
        .toList();
  }
}
