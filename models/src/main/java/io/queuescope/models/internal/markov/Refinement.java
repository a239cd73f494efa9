package io.queuescope.models.internal.markov;

import java.util.Optional;
import java.util.function.Function;
import java.util.function.IntFunction;

/**
 * Results on the largest of a growing series of state spaces.
 *
 * @param limit the truncation of that space
 * @param error an estimate, from how the results moved, of the largest relative error among them
 */
public record Refinement(Results results, int limit, int states, double error) {
  /** The numbers of one solve, which are all positive if it makes sense. */
  public static final class Results {
    private final double[] numbers;

    private Results(double[] numbers) {
      this.numbers = numbers;
    }

    public double get(int index) {
      return numbers[index];
    }

    public double[] toArray() {
      return numbers.clone();
    }
  }

  /**
   * Raises the truncation from {@code firstLimit} until the results are good to {@code tolerance},
   * or the space or the effort runs out; the caller must then warn of {@link #error}.
   *
   * @param solve gives positive numbers; it may throw {@link NotSolvedException}
   * @return empty if no two spaces could be solved, so that nothing is known of the error
   */
  public static Optional<Refinement> until(
      double tolerance,
      int firstLimit,
      IntFunction<StateSpace> spaces,
      Function<StateSpace, double[]> solve,
      Effort effort) {
    Optional<Refinement> best = Optional.empty();
    double[] last = {};
    double lastChange = 1;
    int limit = spaces.apply(firstLimit).isAffordable() ? firstLimit : 0;
    while (limit > 0) {
      StateSpace space = spaces.apply(limit);
      double before = effort.left();
      double[] numbers = attempt(solve, space);
      if (numbers.length > 0 && last.length > 0) {
        double change = largestChange(last, numbers);
        double error = errorAfter(lastChange, change);
        best = Optional.of(new Refinement(new Results(numbers), limit, space.size(), error));
        if (error <= tolerance) {
          break;
        }
        lastChange = change;
      }
      last = numbers.length > 0 ? numbers : last;
      limit = nextLimit(limit, spaces, effort.left() / (before - effort.left()));
    }
    return best;
  }

  /**
   * Like {@link #until} for plain truncation on the total number of flows, with the tail that it
   * cuts off added back. It needs more states than value extrapolation but has no spurious
   * solutions, so it suits rules that switch abruptly, and policy iteration.
   *
   * @param solve solves a space with {@link Boundary#PLAIN}
   * @param means picks the results, means of rewards that grow with the flows, from the solution
   */
  public static Optional<Refinement> onTotalFlows(
      double tolerance,
      int dimensions,
      Function<StateSpace, StateWeights> solve,
      Function<StateWeights, double[]> means,
      Effort effort) {
    TailCorrection tail = new TailCorrection();
    return until(
        tolerance,
        2,
        limit -> StateSpace.simplex(dimensions, limit),
        space -> {
          StateWeights weights = solve.apply(space);
          return tail.corrected(means.apply(weights), weights, space.limit(0));
        },
        effort);
  }

  /**
   * A limit with about three times the states, or a shorter step if only that fits; 0 if none does.
   *
   * @param solvesLeft how often the effort that is left would pay for the last solve
   */
  private static int nextLimit(int limit, IntFunction<StateSpace> spaces, double solvesLeft) {
    StateSpace last = spaces.apply(limit);
    int fullStep = Math.max(1, (int) Math.round(limit * Math.min(0.4, 1.2 / last.dimensions())));
    for (int step = fullStep; 2 * step >= fullStep; step--) {
      StateSpace next = spaces.apply(limit + step);
      if (next.isAffordable() && Math.pow(next.count() / last.count(), 1.3) <= solvesLeft) {
        return limit + step;
      }
    }
    return 0;
  }

  /** A space that is too small can give singular equations or nonsense; the next may do. */
  private static double[] attempt(Function<StateSpace, double[]> solve, StateSpace space) {
    try {
      double[] numbers = solve.apply(space);
      for (double number : numbers) {
        if (!(number > 0 && Double.isFinite(number))) {
          return new double[0];
        }
      }
      return numbers;
    } catch (NotSolvedException e) {
      return new double[0];
    }
  }

  /** The largest difference, relative to {@code after}. */
  public static double largestChange(double[] before, double[] after) {
    double largest = 0;
    for (int at = 0; at < after.length; at++) {
      largest = Math.max(largest, Math.abs(after[at] - before[at]) / after[at]);
    }
    return largest;
  }

  /**
   * What is left if changes go on shrinking at the same ratio, and at least the last change. One
   * small change after a large one may be a coincidence, so a share of the earlier one counts too.
   */
  private static double errorAfter(double earlier, double latest) {
    double ratio = Math.min(0.8, latest / Math.max(earlier, Double.MIN_NORMAL));
    return Math.max(latest * Math.max(1, ratio / (1 - ratio)), earlier / 10);
  }
}
