package io.queuescope.models.bandwidth;

import io.queuescope.models.Execution;
import io.queuescope.models.RefusedException;
import io.queuescope.models.bandwidth.FastSets.StandIn;
import io.queuescope.models.bandwidth.LoadCurve.Point;
import io.queuescope.models.bandwidth.Throughputs.Cubic;
import io.queuescope.models.bandwidth.Throughputs.Method;
import io.queuescope.models.bandwidth.Throughputs.OfClass;
import io.queuescope.models.internal.capacity.CapacitySet;
import io.queuescope.models.internal.capacity.RoutedPolytope;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * Runs the methods within their allowances of work, and chooses among them. An allowance is in
 * estimated nanoseconds of one core, so the choice never depends on how busy the machine is.
 */
final class Solver {
  private static final double EXACT_BY_DEFAULT_NANOS = 5e9;
  private static final double EXACT_NANOS = 10e9;
  private static final double SAMPLING_BY_DEFAULT_NANOS = 4e9;
  private static final double SAMPLING_NANOS = 12e9;
  private static final double TRUE_SET_NANOS = 8e9;
  private static final double ASYMPTOTIC_NANOS = 16e9;
  private static final double CURVE_NANOS = 1.5e9;
  private static final double CURVE_TOLERANCE = 2e-3;
  private static final int CURVE_POINTS = 50;
  private static final double FEW_FLOWS = 3;
  private static final int MANY_CLASSES = 100;

  private final CapacitySet set;
  private final LoadLine line;
  private final FastSets fastSets;

  Solver(CapacitySet set, LoadLine line) {
    this.set = set;
    this.line = line;
    fastSets = new FastSets(set, line);
  }

  CapacitySet exactSet() {
    return fastSets.exact();
  }

  Throughputs byDefault(MonteCarloOptions options, Execution execution) {
    return exact(EXACT_BY_DEFAULT_NANOS, execution)
        .or(
            () ->
                isWorthSampling()
                    ? monteCarlo(options, SAMPLING_BY_DEFAULT_NANOS, execution)
                        .filter(found -> found.sampling() != null && found.sampling().converged())
                    : Optional.empty())
        .orElseGet(() -> by(Method.ASYMPTOTIC, options, execution));
  }

  Throughputs by(Method method, MonteCarloOptions options, Execution execution) {
    return switch (method) {
      case EXACT ->
          exact(EXACT_NANOS, execution)
              .orElseThrow(() -> tooLarge("exact", hasFewFlows() ? "monte-carlo" : "asymptotic"));
      case MONTE_CARLO ->
          monteCarlo(options, SAMPLING_NANOS, execution)
              .orElseThrow(
                  () ->
                      tooLarge(
                          "monte-carlo",
                          options.maxFlows() == null
                              ? "asymptotic, or set max_flows"
                              : "asymptotic, or lower max_flows"));
      case ASYMPTOTIC ->
          asymptotic(execution)
              .orElseThrow(() -> tooLarge("asymptotic", "monte-carlo with a low max_flows"));
    };
  }

  private RefusedException tooLarge(String method, String advice) {
    return new RefusedException(
        "the state space of "
            + line.classes()
            + " distinct classes at this load is too large for the "
            + method
            + " method; use method: "
            + advice);
  }

  /** With many classes on several paths, learning the limits alone would use up the allowance. */
  private boolean isWorthSampling() {
    return hasFewFlows() && !(set instanceof RoutedPolytope && line.classes() > MANY_CLASSES);
  }

  /** A rough guess, which is right for a single link. */
  private boolean hasFewFlows() {
    return Arrays.stream(line.unhinderedFlows()).sum() / (1 - line.load()) <= FEW_FLOWS;
  }

  private Optional<Throughputs> exact(double nanos, Execution execution) {
    if (!ExactSum.isConceivable(line.classes(), line.load())) {
      return Optional.empty();
    }
    ExactSum sum = new ExactSum(fastSets.exact(), line, line.load(), nanos);
    double[] alone = line.aloneBps();
    return sum.solve(execution)
        .map(
            bps ->
                IntStream.range(0, bps.length)
                    .mapToObj(k -> new OfClass(bps[k], bps[k], bps[k], alone[k], null))
                    .toList())
        .map(classes -> new Throughputs(Method.EXACT, classes, sum.states(), null, null));
  }

  private Optional<Throughputs> monteCarlo(
      MonteCarloOptions options, double nanos, Execution execution) {
    Integer maxFlows = options.maxFlows();
    StandIn fast = fastSets.forStatesOf(maxFlows == null ? Integer.MAX_VALUE : maxFlows + 1);
    return new MonteCarloSums(fast.set(), line, options, nanos, execution)
        .solve()
        .map(
            of ->
                new Throughputs(
                    of.method(), of.classes(), of.states(), of.sampling(), fast.error()));
  }

  private Optional<Throughputs> asymptotic(Execution execution) {
    StandIn fast =
        Asymptotics.nanos(set) <= TRUE_SET_NANOS ? new StandIn(set, null) : fastSets.forStatesOf(3);
    if (Asymptotics.nanos(fast.set()) > ASYMPTOTIC_NANOS) {
      return Optional.empty();
    }
    boolean[] saturated = set.saturated(line.trafficAt(1), line.aloneBps());
    List<OfClass> classes = new ArrayList<>();
    for (Cubic cubic : Asymptotics.cubics(fast.set(), line, saturated, execution)) {
      double bps = cubic.throughputBps(line.load());
      classes.add(new OfClass(bps, bps, bps, cubic.zeroLoadBps(), cubic));
    }
    long states = Asymptotics.states(line.classes());
    return Optional.of(new Throughputs(Method.ASYMPTOTIC, classes, states, null, fast.error()));
  }

  LoadCurve curve(Method method, Execution execution) {
    if (method == Method.ASYMPTOTIC) {
      return asymptoticCurve(by(method, MonteCarloOptions.DEFAULT, execution));
    }
    double highest = 1 - 1.0 / CURVE_POINTS;
    ExactSum sum = new ExactSum(fastSets.exact(), line, highest, CURVE_NANOS);
    sum.extend(CURVE_TOLERANCE);
    List<Point> points = new ArrayList<>();
    points.add(new Point(0, Arrays.stream(line.aloneBps()).boxed().toList()));
    for (int step = 1; step < CURVE_POINTS && points.size() == step; step++) {
      double load = (double) step / CURVE_POINTS;
      sum.throughputsAt(load, CURVE_TOLERANCE)
          .ifPresent(bps -> points.add(new Point(load, Arrays.stream(bps).boxed().toList())));
    }
    LoadCurve exact = new LoadCurve(true, points);
    return method == Method.EXACT || points.size() > CURVE_POINTS / 2
        ? exact
        : asymptotic(execution).map(Solver::asymptoticCurve).orElse(exact);
  }

  private static LoadCurve asymptoticCurve(Throughputs found) {
    List<Cubic> cubics =
        found.classes().stream().map(of -> Objects.requireNonNull(of.cubic())).toList();
    List<Point> points = new ArrayList<>();
    for (int step = 0; step <= CURVE_POINTS; step++) {
      double load = (double) step / CURVE_POINTS;
      points.add(new Point(load, cubics.stream().map(cubic -> cubic.throughputBps(load)).toList()));
    }
    return new LoadCurve(false, points);
  }
}
