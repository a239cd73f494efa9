package io.queuescope.models.queue;

import java.util.ArrayList;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.DoubleStream;
import org.apache.commons.math3.analysis.solvers.BrentSolver;
import org.apache.commons.math3.optim.MaxEval;
import org.apache.commons.math3.optim.nonlinear.scalar.GoalType;
import org.apache.commons.math3.optim.univariate.BrentOptimizer;
import org.apache.commons.math3.optim.univariate.SearchInterval;
import org.apache.commons.math3.optim.univariate.UnivariateObjectiveFunction;
import org.apache.commons.math3.optim.univariate.UnivariatePointValuePair;

/** Roots of a relative misfit. */
final class Roots {
  /** A misfit this small is rounding in the formulas. */
  static final double NOISE = 2e-14;

  /** Beyond what Brent's methods can need at these tolerances. */
  private static final int MOST_EVALUATIONS = 10_000;

  private Roots() {}

  /** The root in a bracket; the better end if rounding has spoilt the bracket. */
  static double between(DoubleUnaryOperator misfit, double low, double high) {
    double atLow = misfit.applyAsDouble(low);
    double atHigh = misfit.applyAsDouble(high);
    if (!(low < high && Math.signum(atLow) * Math.signum(atHigh) < 0)) {
      return Math.abs(atLow) <= Math.abs(atHigh) ? low : high;
    }
    double middle = (low + high) / 2;
    return middle <= low || middle >= high
        ? middle
        : new BrentSolver(2e-16, 1e-15, 0)
            .solve(MOST_EVALUATIONS, misfit::applyAsDouble, low, high);
  }

  /**
   * All roots over a grid, in rising order, pairs inside one step included.
   *
   * @param values the misfit on the grid; one that is 0 or NaN brackets nothing
   * @param refinements how often to split the steps in which the misfit may come near 0
   */
  static List<Double> all(
      DoubleUnaryOperator misfit, List<Double> grid, double[] values, int refinements) {
    if (refinements == 0) {
      return onGrid(misfit, grid, values);
    }
    List<Double> finer = new ArrayList<>();
    DoubleStream.Builder finerValues = DoubleStream.builder();
    for (int i = 0; i < values.length; i++) {
      finer.add(grid.get(i));
      finerValues.add(values[i]);
      if (i + 1 < values.length && nearsZero(values, i)) {
        double middle = (grid.get(i) + grid.get(i + 1)) / 2;
        finer.add(middle);
        finerValues.add(misfit.applyAsDouble(middle));
      }
    }
    return all(misfit, finer, finerValues.build().toArray(), refinements - 1);
  }

  /** Whether a step's ends are nearer to 0 than the misfit moves in it or in a neighbour. */
  private static boolean nearsZero(double[] values, int step) {
    double move = 0;
    for (int i = Math.max(0, step - 1); i <= step + 1 && i + 1 < values.length; i++) {
      move = Math.max(move, Math.abs(values[i + 1] - values[i]));
    }
    return move > 1e3 * NOISE
        && Math.min(Math.abs(values[step]), Math.abs(values[step + 1])) < move / 2;
  }

  private static List<Double> onGrid(
      DoubleUnaryOperator misfit, List<Double> grid, double[] values) {
    List<Double> roots = new ArrayList<>();
    int previous = -1;
    for (int i = 0; i < values.length; i++) {
      if (!(Math.abs(values[i]) > NOISE)) {
        continue;
      }
      if (previous >= 0 && values[previous] * values[i] < 0) {
        roots.add(between(misfit, grid.get(previous), grid.get(i)));
      } else if (i > 0 && i + 1 < values.length && dips(values[i - 1], values[i], values[i + 1])) {
        roots.addAll(inDip(misfit, grid.get(i - 1), grid.get(i), grid.get(i + 1), values[i]));
      }
      previous = i;
    }
    return roots;
  }

  private static boolean dips(double before, double value, double after) {
    double nearer = Math.min(before / value, after / value);
    double farther = Math.max(before / value, after / value);
    return nearer > 1 && farther > 1.05;
  }

  private static List<Double> inDip(
      DoubleUnaryOperator misfit, double low, double middle, double high, double value) {
    double sign = Math.signum(value);
    UnivariatePointValuePair bottom =
        new BrentOptimizer(1e-9, 1e-9, (iteration, before, now) -> now.getValue() < -NOISE)
            .optimize(
                new MaxEval(MOST_EVALUATIONS),
                new UnivariateObjectiveFunction(z -> sign * misfit.applyAsDouble(z)),
                GoalType.MINIMIZE,
                new SearchInterval(low, high, middle));
    if (bottom.getValue() < -NOISE) {
      return List.of(
          between(misfit, low, bottom.getPoint()), between(misfit, bottom.getPoint(), high));
    }
    return bottom.getValue() <= NOISE ? List.of(bottom.getPoint()) : List.of();
  }
}
