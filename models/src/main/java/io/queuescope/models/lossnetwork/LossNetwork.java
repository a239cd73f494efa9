package io.queuescope.models.lossnetwork;

import io.queuescope.models.Execution;
import io.queuescope.models.Interval;
import io.queuescope.models.Precision;
import io.queuescope.models.RefusedException;
import io.queuescope.models.internal.occupancy.Units;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/**
 * A multiservice loss network. Calls of each class arrive as a Poisson process, reserve a fixed
 * bandwidth on every link of their route, and are lost if one link lacks room. Invalid input and
 * problems too large for a method raise {@link RefusedException}.
 */
public record LossNetwork(List<Link> links, List<CallClass> classes) {
  private static final int MOST_LINKS = 2000;
  private static final int MOST_CLASSES = 50_000;

  /** With more classes, no simulation reaches its precision for each of them in seconds. */
  private static final int MOST_CLASSES_SAMPLED_BY_DEFAULT = 2000;

  /** Up to here a simulation that gave up is returned as it is, since more effort would do. */
  private static final int FEW_CLASSES = 50;

  /** A link, whose capacity the classes that cross it share. */
  public record Link(String name, double capacityBps) {
    public Link {
      Units.capacity("link '" + name + "'", capacityBps);
    }
  }

  /**
   * Calls that are alike.
   *
   * @param loadErlangs the arrival rate times the mean holding time
   * @param route names of links, in any order
   */
  public record CallClass(
      String name, double bandwidthBps, double loadErlangs, List<String> route) {
    public CallClass {
      String owner = "class '" + name + "'";
      Units.bandwidth(owner, bandwidthBps);
      Units.load(owner, loadErlangs);
      route = List.copyOf(route);
      if (route.isEmpty() || Set.copyOf(route).size() < route.size()) {
        throw new RefusedException(owner + ": route must name at least one link, and none twice");
      }
    }
  }

  /** How blocking is found. */
  public enum Method {
    /** One link by recursion, a tree by convolution, anything else by enumeration. */
    EXACT,
    /** Independent states, of which those that do not fit are rejected. */
    MONTE_CARLO,
    /** A Markov chain over the states that fit; the choice for overload. */
    GIBBS,
    /** Independent states, with each class's own calls averaged out exactly. */
    CONDITIONAL,
    /** Importance sampling from a mixture of Poisson laws that fill one link each. */
    TWISTED,
    /** Importance sampling from normal laws conditioned on a link being about full. */
    GAUSSIAN,
    /** Importance sampling from the exact law of the states in which a link blocks. */
    INVERSE_CONVOLUTION,
    /**
     * Each link alone, for any size. An interval holds the approximation and that of a short run of
     * the Gibbs sampler.
     */
    REDUCED_LOAD
  }

  /** What one class gets. The interval of an exact result has no width. */
  public record ClassResult(Interval blocking, double carriedBps) {}

  /**
   * The answer, with classes and links in the order given.
   *
   * @param converged false if a simulation reached its work limit before the asked precision, or
   *     the links of the reduced load never agreed
   * @param samples the states that a simulation drew
   */
  public record Result(
      Method method,
      List<ClassResult> classes,
      List<Double> linkUtilizations,
      boolean converged,
      long samples) {}

  public LossNetwork {
    links = List.copyOf(links);
    classes = List.copyOf(classes);
    if (classes.isEmpty() || classes.size() > MOST_CLASSES || links.size() > MOST_LINKS) {
      throw new RefusedException(
          "there must be 1 to " + MOST_CLASSES + " classes, and at most " + MOST_LINKS + " links");
    }
    Set<String> names = new HashSet<>();
    for (Link link : links) {
      if (!names.add(link.name())) {
        throw new RefusedException("link '" + link.name() + "' is given twice");
      }
    }
    for (CallClass calls : classes) {
      for (String link : calls.route()) {
        if (!names.contains(link)) {
          throw new RefusedException("class '" + calls.name() + "': unknown link '" + link + "'");
        }
      }
    }
  }

  /**
   * Solves exactly if the size allows, else by the first of inverse convolution and twisted that it
   * allows. With many links full at once, importance sampling gives up; then Gibbs is tried too. A
   * large network that no simulation settles is solved by reduced load, with each figure kept
   * within the interval of a brief simulation.
   */
  public Result solve(Precision precision, Execution execution) {
    Solver solver = new Solver(this, precision, execution);
    Optional<Result> first = solver.attempt(Method.EXACT);
    if (first.isEmpty() && classes.size() <= MOST_CLASSES_SAMPLED_BY_DEFAULT) {
      first = solver.attempt(Method.INVERSE_CONVOLUTION).or(() -> solver.attempt(Method.TWISTED));
    }
    if (first.isPresent() && first.get().converged()) {
      return first.get();
    }
    Solver last = new Solver(this, precision, execution);
    Optional<Result> gibbs = last.briefGibbs();
    Optional<Result> unsettled = first.filter(found -> classes.size() <= FEW_CLASSES);
    return gibbs
        .filter(Result::converged)
        .or(() -> unsettled)
        .orElseGet(() -> last.approximate(gibbs, true));
  }

  /** Solves by the given method; the exact one ignores {@code precision}. */
  public Result solve(Method method, Precision precision, Execution execution) {
    return new Solver(this, precision, execution).solve(method);
  }
}
