package io.queuescope.models.processorsharing;

import io.queuescope.models.RefusedException;
import io.queuescope.models.internal.flows.FlowChecks;
import io.queuescope.models.internal.markov.Effort;
import io.queuescope.models.internal.markov.NotSolvedException;
import io.queuescope.models.internal.markov.Refinement;
import io.queuescope.models.internal.markov.StateSpace;
import io.queuescope.models.processorsharing.SharedLink.Discipline;
import io.queuescope.models.processorsharing.SharedLink.FlowClass;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * How weights on one link change transfer times (Leino, Flow-Level Performance Analysis of Data
 * Networks Using Processor Sharing Models, sections 2.3 and 3.3).
 */
public final class ProcessorSharing {
  /** The relative error that a truncation is raised to meet. */
  public static final double TOLERANCE = 1e-3;

  /** A cubic needs four values. */
  public static final int LEAST_TRUNCATION = 3;

  /** A result whose error may be larger than this is refused, not given with a warning. */
  private static final double LARGEST_ERROR = 0.25;

  private static final double EFFORT_SECONDS = 6;

  /** How the moments are found. */
  public enum Method {
    /** A closed form for PS, and polynomial relative values for DPS. */
    EXACT,
    /** The Howard equations on a box of states, with values extrapolated beyond it. */
    EXTRAPOLATION,
    /** The same equations with arrivals lost at the box's edge, as a baseline. */
    PLAIN_TRUNCATION;

    /** The best method that the discipline allows. */
    public static Method defaultFor(Discipline discipline) {
      return discipline == Discipline.GPS ? EXTRAPOLATION : EXACT;
    }
  }

  /** What the flows of one class, or of all, can expect. The second moment is E[n^2]. */
  public record Flows(
      double meanFlows,
      double flowsSecondMoment,
      double meanTransferSeconds,
      double throughputBps) {}

  /**
   * The states that were solved.
   *
   * @param limit the most flows of any one class
   * @param onTotal whether the limit is on all flows together, with the tail beyond it extrapolated
   *     in place of the relative values: the way out where no box that can be solved is enough
   * @param relativeError an estimate of the worst error of any result; null if none could be made
   */
  public record Truncation(
      int limit, boolean onTotal, int states, @Nullable Double relativeError) {}

  private record Refined(Refinement refinement, boolean onTotal) {}

  /** The answer; {@code truncation} is null for the exact method. */
  public record Result(
      double load, Flows all, Map<String, Flows> classes, @Nullable Truncation truncation) {}

  private ProcessorSharing() {}

  /**
   * Solves the link, raising any truncation until the results are good to {@link #TOLERANCE}.
   *
   * @throws RefusedException if the link is overloaded, or does not suit the method
   */
  public static Result solve(SharedLink link, Method method) {
    check(link, method);
    if (method == Method.EXACT) {
      return result(link, exact(link), null);
    }
    if (method == Method.EXTRAPOLATION && link.discipline() != Discipline.GPS) {
      return solve(link, method, LEAST_TRUNCATION);
    }
    Refined best =
        refine(link, method, Effort.seconds(EFFORT_SECONDS))
            .filter(found -> found.refinement.error() <= LARGEST_ERROR)
            .orElseThrow(() -> tooLarge(link));
    Refinement found = best.refinement;
    return result(
        link,
        moments(found.results().toArray()),
        new Truncation(found.limit(), best.onTotal, found.states(), found.error()));
  }

  /** Solves the link on exactly the states with at most {@code truncation} flows in each class. */
  public static Result solve(SharedLink link, Method method, int truncation) {
    if (method == Method.EXACT) {
      throw new RefusedException("method exact takes no truncation: leave out one of the two");
    }
    check(link, method);
    if (truncation < LEAST_TRUNCATION) {
      throw new RefusedException("the truncation must be " + LEAST_TRUNCATION + " or more");
    }
    StateSpace box = StateSpace.cube(link.classes().size(), truncation);
    if (!box.isAffordable()) {
      throw tooLarge(link);
    }
    Effort effort = Effort.seconds(EFFORT_SECONDS);
    double[] numbers;
    try {
      numbers = new TruncatedLink(link).moments(box, method == Method.EXTRAPOLATION, effort);
    } catch (NotSolvedException e) {
      throw tooLarge(link);
    }
    if (!Arrays.stream(numbers, 0, numbers.length / 2).allMatch(mean -> mean > 0)) {
      throw new RefusedException(
          "truncation " + truncation + " gives a negative mean: raise it, or leave it out");
    }
    Truncation solved =
        new Truncation(truncation, false, box.size(), errorOf(numbers, link, effort.share(0.5)));
    return result(link, moments(numbers), solved);
  }

  private static void check(SharedLink link, Method method) {
    FlowChecks.notOverloaded(link.load(), "the link");
    boolean gps = link.discipline() == Discipline.GPS;
    for (FlowClass flows : link.classes()) {
      if (!flows.isExponential() && (gps || method != Method.EXACT)) {
        throw new RefusedException(
            "class '" + flows.name() + "' has phases, which need method exact with ps or dps");
      }
    }
    if (gps && method == Method.EXACT) {
      throw new RefusedException("gps has no exact method: use method extrapolation");
    }
  }

  private static RefusedException tooLarge(SharedLink link) {
    return new RefusedException(
        "the state space of "
            + link.classes().size()
            + " classes at this load is too large to solve: "
            + (link.discipline() == Discipline.GPS
                ? "merge classes, lower any truncation, or use discipline dps with method exact"
                : "use method exact"));
  }

  private static Optional<Refined> refine(SharedLink link, Method method, Effort effort) {
    int classes = link.classes().size();
    TruncatedLink chain = new TruncatedLink(link);
    boolean extrapolate = method == Method.EXTRAPOLATION;
    Optional<Refined> onBox = Optional.empty();
    if (StateSpace.cube(classes, LEAST_TRUNCATION).isAffordable()) {
      Effort share = effort.share(!extrapolate ? 1 : classes <= 3 ? 0.65 : 0.25);
      boolean gps = link.discipline() == Discipline.GPS;
      onBox =
          Refinement.until(
                  TOLERANCE,
                  LEAST_TRUNCATION,
                  limit -> gps ? chain.fittedBox(limit) : StateSpace.cube(classes, limit),
                  space -> chain.moments(space, extrapolate, share),
                  share)
              .map(found -> new Refined(found, false));
    }
    double error = onBox.map(found -> found.refinement.error()).orElse(Double.POSITIVE_INFINITY);
    if (error <= TOLERANCE || !extrapolate) {
      return onBox;
    }
    Optional<Refined> onTotal =
        chain
            .byTail(TOLERANCE, effort)
            .filter(found -> found.error() < error)
            .map(found -> new Refined(found, true));
    return onTotal.isPresent() ? onTotal : onBox;
  }

  /** The error of a chosen truncation, measured against the best answer that can be had. */
  private static @Nullable Double errorOf(double[] numbers, SharedLink link, Effort effort) {
    if (link.discipline() != Discipline.GPS) {
      Moments exact = exact(link);
      double[] reference = Arrays.copyOf(exact.first(), numbers.length);
      System.arraycopy(exact.second(), 0, reference, numbers.length / 2, numbers.length / 2);
      return Refinement.largestChange(numbers, reference);
    }
    return refine(link, Method.EXTRAPOLATION, effort)
        .map(Refined::refinement)
        .map(best -> best.error() + Refinement.largestChange(numbers, best.results().toArray()))
        .orElse(null);
  }

  private static Moments exact(SharedLink link) {
    if (link.discipline() == Discipline.DPS) {
      return DiscriminatoryMoments.of(link);
    }
    // Under PS the flows of any set of classes are geometric in number.
    double spareBps = link.capacityBps() * (1 - link.load());
    int all = link.classes().size();
    double[] means = new double[all + 1];
    for (int k = 0; k < all; k++) {
      means[k] = link.classes().get(k).trafficBps() / spareBps;
      means[all] += means[k];
    }
    return new Moments(means, Arrays.stream(means).map(mean -> mean * (1 + 2 * mean)).toArray());
  }

  private static Moments moments(double[] numbers) {
    int half = numbers.length / 2;
    return new Moments(
        Arrays.copyOf(numbers, half), Arrays.copyOfRange(numbers, half, numbers.length));
  }

  private static Result result(SharedLink link, Moments moments, @Nullable Truncation truncation) {
    Map<String, Flows> classes = new LinkedHashMap<>();
    double arrivals = 0;
    for (FlowClass flows : link.classes()) {
      classes.put(
          flows.name(),
          flows(moments, classes.size(), flows.arrivalsPerSecond(), flows.trafficBps()));
      arrivals += flows.arrivalsPerSecond();
    }
    Flows all = flows(moments, classes.size(), arrivals, link.load() * link.capacityBps());
    return new Result(link.load(), all, classes, truncation);
  }

  private static Flows flows(Moments moments, int at, double arrivalsPerSecond, double trafficBps) {
    double mean = moments.first()[at];
    return new Flows(mean, moments.second()[at], mean / arrivalsPerSecond, trafficBps / mean);
  }
}
