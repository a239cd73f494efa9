package io.queuescope.models.bandwidth;

import io.queuescope.models.Execution;
import io.queuescope.models.RefusedException;
import io.queuescope.models.bandwidth.FastSets.StandIn;
import io.queuescope.models.bandwidth.LoadCurve.Point;
import io.queuescope.models.bandwidth.Throughputs.Cubic;
import io.queuescope.models.bandwidth.Throughputs.Method;
import io.queuescope.models.bandwidth.Throughputs.OfClass;
import io.queuescope.models.internal.capacity.CapacitySet;
import io.queuescope.models.internal.capacity.Facets;
import io.queuescope.models.internal.capacity.RoutedPolytope;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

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

  /** An asymptotic curve this little outside its bounds is moved onto them, and not refused. */
  private static final double BOUNDS_SLACK = 0.02;

  private final CapacitySet set;
  private final LoadLine line;
  private final FastSets fastSets;
  private final @Nullable WiredRoutes wired;

  Solver(CapacitySet set, LoadLine line, @Nullable WiredRoutes wired) {
    this.set = set;
    this.line = line;
    this.wired = wired;
    fastSets = new FastSets(set, line);
  }

  CapacitySet exactSet() {
    return fastSets.exact();
  }

  List<ThroughputBounds> boundsAt(double load) {
    return fastSets.exact() instanceof Facets limits
        ? Bounds.of(limits, line.trafficAt(load))
        : Bounds.ofClassesAlone(line.aloneBps(), line.trafficAt(load));
  }

  Throughputs byDefault(MonteCarloOptions options, Execution execution) {
    if (wired != null && wired.isFaithful()) {
      return wired.solve();
    }
    return exact(EXACT_BY_DEFAULT_NANOS, execution)
        .or(
            () ->
                isWorthSampling()
                    ? monteCarlo(options, SAMPLING_BY_DEFAULT_NANOS, execution)
                        .filter(found -> found.sampling() != null && found.sampling().converged())
                    : Optional.empty())
        .orElseGet(
            () -> by(wired == null ? Method.ASYMPTOTIC : Method.DECOMPOSITION, options, execution));
  }

  Throughputs by(Method method, MonteCarloOptions options, Execution execution) {
    String forAnySize = wired == null ? "asymptotic" : "decomposition";
    return switch (method) {
      case EXACT ->
          exact(EXACT_NANOS, execution)
              .or(
                  () ->
                      Optional.ofNullable(wired)
                          .filter(WiredRoutes::isFaithful)
                          .map(WiredRoutes::solve)
                          .filter(found -> found.method() == Method.EXACT))
              .orElseThrow(() -> tooLarge("exact", hasFewFlows() ? "monte-carlo" : forAnySize));
      case MONTE_CARLO ->
          monteCarlo(options, SAMPLING_NANOS, execution)
              .orElseThrow(
                  () ->
                      tooLarge(
                          "monte-carlo",
                          forAnySize
                              + (options.maxFlows() == null
                                  ? ", or set max_flows"
                                  : ", or lower max_flows")));
      case ASYMPTOTIC ->
          asymptotic(execution)
              .orElseThrow(
                  () ->
                      tooLarge(
                          "asymptotic",
                          wired == null ? "monte-carlo with a low max_flows" : forAnySize));
      case DECOMPOSITION -> {
        if (wired == null) {
          throw new RefusedException(
              "method decomposition needs wired links and one route for each class");
        }
        yield wired.solve();
      }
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
                    of.method(), of.classes(), of.states(), of.sampling(), fast.error()))
        // Whoever sets max_flows asks for the cut series, wherever that lies.
        .map(found -> maxFlows == null ? Bounds.confine(found, boundsAt(line.load())) : found);
  }

  private Optional<Throughputs> asymptotic(Execution execution) {
    StandIn fast =
        Asymptotics.nanos(set) <= TRUE_SET_NANOS ? new StandIn(set, null) : fastSets.forStatesOf(3);
    if (Asymptotics.nanos(fast.set()) > ASYMPTOTIC_NANOS) {
      return Optional.empty();
    }
    boolean[] saturated = set.saturated(line.trafficAt(1), line.aloneBps());
    List<ThroughputBounds> bounds = boundsAt(line.load());
    List<OfClass> classes = new ArrayList<>();
    for (Cubic cubic : Asymptotics.cubics(fast.set(), line, saturated, execution)) {
      int k = classes.size();
      double bps = cubic.throughputBps(line.load());
      ThroughputBounds range = bounds.get(k);
      if (wired == null
          && !(isPossible(bps, range)
              && Bounds.hasRoom(fast.set(), line, k, bps / (1 + BOUNDS_SLACK)))) {
        throw new RefusedException(
            "the asymptotic curve gives a throughput that is impossible at this load; the exact"
                + " method answers up to about six distinct classes, and monte-carlo light loads");
      }
      classes.add(
          new OfClass(
              range.confine(bps), range.leastBps(), range.mostBps(), cubic.zeroLoadBps(), cubic));
    }
    long states = Asymptotics.states(line.classes());
    return Optional.of(new Throughputs(Method.ASYMPTOTIC, classes, states, null, fast.error()));
  }

  private static boolean isPossible(double bps, ThroughputBounds range) {
    return bps > 0 && Math.abs(range.confine(bps) / bps - 1) <= BOUNDS_SLACK;
  }

  LoadCurve curve(Method method, Execution execution) {
    if (method == Method.ASYMPTOTIC) {
      return asymptoticCurve(by(method, MonteCarloOptions.DEFAULT, execution));
    }
    if (wired != null && (wired.isFaithful() || method == Method.DECOMPOSITION)) {
      return wiredCurve(wired);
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
    if (method == Method.EXACT || points.size() > CURVE_POINTS / 2) {
      return exact;
    }
    try {
      return wired != null
          ? wiredCurve(wired)
          : asymptotic(execution).map(this::asymptoticCurve).orElse(exact);
    } catch (RefusedException impossibleCurve) {
      return exact;
    }
  }

  private LoadCurve wiredCurve(WiredRoutes routes) {
    List<Point> points = new ArrayList<>();
    points.add(new Point(0, Arrays.stream(line.aloneBps()).boxed().toList()));
    for (int step = 1; step < CURVE_POINTS; step++) {
      double load = (double) step / CURVE_POINTS;
      points.add(new Point(load, routes.throughputsBpsAt(load)));
    }
    return new LoadCurve(routes.isFaithful(), points);
  }

  /** On wired routes it is kept within the bounds; elsewhere it ends where it leaves them. */
  private LoadCurve asymptoticCurve(Throughputs found) {
    List<Point> points = new ArrayList<>();
    for (int step = 0; step < CURVE_POINTS; step++) {
      double load = (double) step / CURVE_POINTS;
      List<Double> confined = new ArrayList<>();
      for (ThroughputBounds range : boundsAt(load)) {
        Cubic cubic = Objects.requireNonNull(found.classes().get(confined.size()).cubic());
        if (wired == null && !isPossible(cubic.throughputBps(load), range)) {
          return new LoadCurve(false, points);
        }
        confined.add(range.confine(cubic.throughputBps(load)));
      }
      points.add(new Point(load, confined));
    }
    return new LoadCurve(false, points);
  }
}
