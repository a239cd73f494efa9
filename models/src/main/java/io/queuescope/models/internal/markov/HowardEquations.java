package io.queuescope.models.internal.markov;

import java.util.Arrays;
import java.util.function.ObjIntConsumer;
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
  private static final double CORRECTION_TOLERANCE = 1e-4;

  /** Entering a state in the matrix, in units of {@link Effort} for each coordinate. */
  private static final double ASSEMBLY_COST = 80;

  /** Above this many states, even finding out what elimination would cost takes too long. */
  private static final int MOST_ELIMINATED = 100_000;

  /** Ordering a state for elimination, likewise. */
  private static final double ORDERING_COST = 4000;

  /** Elimination goes first if it costs no more for each state than a slow iteration would. */
  private static final double CHEAP_ELIMINATION = 60_000;

  private final StateSpace space;
  private final Effort effort;
  private final SparseRows matrix;

  /** The equations under plain truncation, which precondition the extrapolated ones. */
  private final SparseRows plain;

  private final boolean extrapolated;
  private final double[] holdingTime;

  /** Sets the equations up. The space must be {@link StateSpace#isAffordable affordable}. */
  public HowardEquations(StateSpace space, Boundary boundary, Rates rates, Effort effort) {
    this.space = space;
    this.effort = effort;
    holdingTime = new double[space.size()];
    extrapolated = boundary != Boundary.PLAIN;
    plain = assemble(Boundary.PLAIN, rates);
    matrix = extrapolated ? assemble(boundary, rates) : plain;
  }

  private SparseRows assemble(Boundary boundary, Rates rates) {
    int size = space.size();
    effort.spend(ASSEMBLY_COST * size * space.dimensions());
    SparseRows rows = new SparseRows(size, size * (2 + 3 * space.dimensions() / 2));
    double[] up = new double[space.dimensions()];
    double[] down = new double[space.dimensions()];
    int[] empty = new int[space.dimensions()];
    rates.of(empty, up, down);
    // Time is counted in gaps between arrivals, which keeps the mean's column of order 1.
    double emptyRate = Arrays.stream(up).sum();
    ObjIntConsumer<int[]> equation =
        (state, index) -> {
          Arrays.fill(up, 0);
          Arrays.fill(down, 0);
          rates.of(state, up, down);
          holdingTime[position(index)] =
              emptyRate / addMoves(rows, boundary, state, index, up, down);
          rows.add(position(0), -holdingTime[position(index)]);
          rows.endRow();
        };
    space.forEach(
        (state, index) -> {
          if (index > 0) {
            equation.accept(state, index);
          }
        });
    equation.accept(empty, 0);
    return rows;
  }

  /** Adds the terms in v, divided by the state's total rate, and returns that rate. */
  private double addMoves(
      SparseRows rows, Boundary boundary, int[] state, int index, double[] up, double[] down) {
    Boundary.Terms terms =
        (other, coefficient) -> {
          if (other > 0) {
            rows.add(position(other), coefficient);
          }
        };
    double total = 0;
    for (int axis = 0; axis < state.length; axis++) {
      total += up[axis] + (state[axis] > 0 ? down[axis] : 0);
    }
    for (int axis = 0; axis < state.length; axis++) {
      if (state[axis] > 0 && down[axis] > 0) {
        terms.add(space.index(state, axis, -1), down[axis] / total);
      }
    }
    terms.add(index, -1);
    for (int axis = state.length - 1; axis >= 0; axis--) {
      if (up[axis] > 0) {
        boundary.above(space, state, axis, up[axis] / total, terms);
      }
    }
    return total;
  }

  private int position(int index) {
    return index == 0 ? holdingTime.length - 1 : index - 1;
  }

  /**
   * Iteration is quick on plain equations but may stall on extrapolated ones, which are indefinite.
   * So those go to elimination where that is cheap, and it is the last resort for both.
   */
  private double[] solve(SparseRows system, SparseRows similar, double[] right, double tolerance) {
    if (system.size > MOST_ELIMINATED) {
      return new Iteration(system, similar, effort).solve(right, tolerance);
    }
    double orderingCost = ORDERING_COST * system.size * space.dimensions();
    if (!extrapolated) {
      try {
        return new Iteration(system, similar, effort).solve(right, tolerance);
      } catch (NotSolvedException stalled) {
        effort.spend(orderingCost);
        return eliminate(new Elimination(system, space), right);
      }
    }
    effort.spend(orderingCost);
    Elimination elimination = new Elimination(system, space);
    double cost = elimination.cost();
    if (cost <= CHEAP_ELIMINATION * system.size) {
      return eliminate(elimination, right);
    }
    Effort trial = cost < effort.left() ? effort.share(cost / 3 / effort.left()) : effort;
    try {
      return new Iteration(system, similar, trial).solve(right, tolerance);
    } catch (NotSolvedException stalled) {
      return eliminate(elimination, right);
    }
  }

  private double[] eliminate(Elimination elimination, double[] right) {
    if (elimination.cost() > effort.left()) {
      throw new NotSolvedException("neither iteration nor elimination solves the equations");
    }
    effort.spend(elimination.cost());
    return elimination.solve(right);
  }

  /**
   * Solves the transposed equations, which gives the means of all rewards at once.
   *
   * @throws NotSolvedException if that takes too much effort
   */
  public StateWeights weights() {
    return weightsOf(visits(matrix.transposed()));
  }

  /**
   * The weights of a chain without extrapolation, with even the smallest good to many digits, as a
   * blocking probability needs.
   */
  public StateWeights probabilities() {
    SparseRows system = matrix.transposed();
    double[] visits = visits(system);
    RareStates.sharpen(system, visits, effort);
    return weightsOf(visits);
  }

  private double[] visits(SparseRows system) {
    double[] right = new double[matrix.size];
    right[position(0)] = -1;
    SparseRows similar = extrapolated ? plain.transposed() : system;
    return solve(system, similar, right, WEIGHT_TOLERANCE);
  }

  private StateWeights weightsOf(double[] visits) {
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
    // Solving for the correction makes the tolerance tighten as policy iteration settles.
    double[] explained = new double[matrix.size];
    matrix.multiply(start, explained);
    Arrays.setAll(right, row -> right[row] - explained[row]);
    double[] correction = solve(matrix, plain, right, CORRECTION_TOLERANCE);
    double[] values = new double[matrix.size];
    Arrays.setAll(values, index -> guess[index] + correction[position(index)]);
    return values;
  }
}
