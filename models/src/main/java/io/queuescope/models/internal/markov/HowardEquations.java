package io.queuescope.models.internal.markov;

import java.util.Arrays;
import java.util.function.ToDoubleFunction;

/**
 * The equations r(x) - mean + sum over y of q(x,y) (v(y) - v(x)) = 0 on a truncated state space,
 * for a reward r, rates q and relative values v with v(0) = 0 (Leino, Flow-Level Performance
 * Analysis of Data Networks Using Processor Sharing Models, eq. 3.8).
 *
 * <p>The mean is the unknown in place of v(0). It comes last, so that its full column causes no
 * fill, and each equation is divided by its state's total rate.
 */
public final class HowardEquations {
  private static final double WEIGHT_TOLERANCE = 1e-12;
  private static final double VALUE_TOLERANCE = 1e-9;

  /** Entering a state in the matrix, in units of {@link Effort} for each coordinate. */
  private static final double ASSEMBLY_COST = 120;

  private final StateSpace space;
  private final Effort effort;
  private final SparseRows matrix;
  private final double[] holdingTime;

  /** Sets the equations up. The space must be {@link StateSpace#isAffordable affordable}. */
  public HowardEquations(StateSpace space, Boundary boundary, Rates rates, Effort effort) {
    this.space = space;
    this.effort = effort;
    int size = space.size();
    effort.spend(ASSEMBLY_COST * size * space.dimensions());
    matrix = new SparseRows(size, size * (2 + 3 * space.dimensions() / 2));
    holdingTime = new double[size];
    double[] up = new double[space.dimensions()];
    double[] down = new double[space.dimensions()];
    int[] empty = new int[space.dimensions()];
    rates.of(empty, up, down);
    // Time is counted in gaps between arrivals, which keeps the mean's column of order 1.
    double timeUnit = 1 / Arrays.stream(up).sum();
    space.forEach(
        (state, index) -> {
          if (index > 0) {
            addEquation(boundary, rates, state, index, timeUnit, up, down);
          }
        });
    addEquation(boundary, rates, empty, 0, timeUnit, up, down);
  }

  private void addEquation(
      Boundary boundary,
      Rates rates,
      int[] state,
      int index,
      double timeUnit,
      double[] up,
      double[] down) {
    Arrays.fill(up, 0);
    Arrays.fill(down, 0);
    rates.of(state, up, down);
    double total = 0;
    for (int axis = 0; axis < state.length; axis++) {
      total += up[axis] + (state[axis] > 0 ? down[axis] : 0);
    }
    for (int axis = 0; axis < state.length; axis++) {
      if (state[axis] > 0 && down[axis] > 0) {
        addValue(space.index(state, axis, -1), down[axis] / total);
      }
    }
    addValue(index, -1);
    for (int axis = state.length - 1; axis >= 0; axis--) {
      if (up[axis] > 0) {
        boundary.above(space, state, axis, up[axis] / total, this::addValue);
      }
    }
    holdingTime[position(index)] = 1 / (total * timeUnit);
    matrix.add(position(0), -holdingTime[position(index)]);
    matrix.endRow();
  }

  private void addValue(int index, double coefficient) {
    if (index > 0) {
      matrix.add(position(index), coefficient);
    }
  }

  private int position(int index) {
    return index == 0 ? matrix.size - 1 : index - 1;
  }

  /**
   * Solves the transposed equations, which gives the means of all rewards at once.
   *
   * @throws NotSolvedException if that takes too much effort
   */
  public StateWeights weights() {
    double[] right = new double[matrix.size];
    right[position(0)] = -1;
    double[] visits =
        new SparseSolver(matrix.transposed(), effort)
            .solve(right, new double[matrix.size], WEIGHT_TOLERANCE);
    double[] weights = new double[matrix.size];
    Arrays.setAll(weights, index -> visits[position(index)] * holdingTime[position(index)]);
    return new StateWeights(space, weights);
  }

  /**
   * The relative values by state number, up to a common factor, with the mean reward in place of
   * the empty state's zero. {@code guess} is a solution of similar equations, or zeros.
   */
  double[] values(ToDoubleFunction<int[]> reward, double[] guess) {
    double[] right = new double[matrix.size];
    double[] start = new double[matrix.size];
    space.forEach(
        (state, index) -> {
          right[position(index)] = -reward.applyAsDouble(state) * holdingTime[position(index)];
          start[position(index)] = guess[index];
        });
    double[] solution = new SparseSolver(matrix, effort).solve(right, start, VALUE_TOLERANCE);
    double[] values = new double[matrix.size];
    Arrays.setAll(values, index -> solution[position(index)]);
    return values;
  }
}
