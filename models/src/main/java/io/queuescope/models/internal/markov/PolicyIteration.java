package io.queuescope.models.internal.markov;

import java.util.Arrays;
import java.util.function.ToDoubleFunction;

/**
 * Finds the state-dependent rates with the fewest flows on average (Leino, Flow-Level Performance
 * Analysis of Data Networks Using Processor Sharing Models, section 3.2).
 */
public final class PolicyIteration {
  private static final int MOST_ROUNDS = 25;
  private static final double TIE = 1e-9;
  private static final double SETTLED = 5e-5;

  /** The choices that a controller has. */
  @FunctionalInterface
  public interface Control {
    /**
     * Writes, into arrays that come zeroed, the allowed rates with the least sum of rate times
     * cost. The costs are v(x + e) - v(x) and v(x - e) - v(x) for each coordinate, up to a common
     * positive factor; the latter is 0 for an empty one.
     */
    void choose(
        int[] state,
        double[] arrivalCosts,
        double[] departureCosts,
        double[] arrivals,
        double[] departures);
  }

  private final StateSpace space;
  private final Boundary boundary;
  private final int width;

  /** For each state its arrival rates, then its departure rates. */
  private final double[] table;

  private PolicyIteration(StateSpace space, Boundary boundary, Rates first) {
    this.space = space;
    this.boundary = boundary;
    width = space.dimensions();
    table = new double[2 * width * space.size()];
    space.forEach(
        (state, index) -> {
          double[] up = new double[width];
          double[] down = new double[width];
          first.of(state, up, down);
          store(index, up, down);
        });
  }

  /**
   * The long-run weights under the best policy, starting from {@code first}, which must be stable.
   *
   * @throws NotSolvedException if it does not settle within the effort
   */
  public static StateWeights fewestFlows(
      StateSpace space, Boundary boundary, Rates first, Control control, Effort effort) {
    return leastCost(space, boundary, first, control, StateSpace::flows, effort);
  }

  /** Like {@link #fewestFlows}, for any cost rate of the state. */
  public static StateWeights leastCost(
      StateSpace space,
      Boundary boundary,
      Rates first,
      Control control,
      ToDoubleFunction<int[]> cost,
      Effort effort) {
    PolicyIteration policy = new PolicyIteration(space, boundary, first);
    double[] values = new double[space.size()];
    for (int round = 0; round < MOST_ROUNDS; round++) {
      HowardEquations equations = new HowardEquations(space, boundary, policy::rates, effort);
      double before = values[0];
      values = equations.values(cost, values);
      if (Math.abs(values[0] - before) <= SETTLED * values[0] || !policy.improve(values, control)) {
        return equations.weights();
      }
    }
    throw new NotSolvedException("policy iteration did not settle");
  }

  private void rates(int[] state, double[] arrivals, double[] departures) {
    int at = 2 * width * space.index(state);
    System.arraycopy(table, at, arrivals, 0, width);
    System.arraycopy(table, at + width, departures, 0, width);
  }

  private void store(int index, double[] arrivals, double[] departures) {
    System.arraycopy(arrivals, 0, table, 2 * width * index, width);
    System.arraycopy(departures, 0, table, 2 * width * index + width, width);
  }

  /** Takes the best action in each state, keeping the old one on a tie; true if any changed. */
  private boolean improve(double[] solution, Control control) {
    double[] values = solution.clone();
    values[0] = 0;
    double[] upCost = new double[width];
    double[] downCost = new double[width];
    double[] up = new double[width];
    double[] down = new double[width];
    boolean[] changed = {false};
    space.forEach(
        (state, index) -> {
          costs(values, state, index, upCost, downCost);
          Arrays.fill(up, 0);
          Arrays.fill(down, 0);
          control.choose(state, upCost, downCost, up, down);
          double gain = 0;
          double scale = 0;
          for (int axis = 0, at = 2 * width * index; axis < width; axis++, at++) {
            gain += (table[at] - up[axis]) * upCost[axis];
            gain += (table[at + width] - down[axis]) * downCost[axis];
            scale += Math.abs(up[axis] * upCost[axis]) + Math.abs(down[axis] * downCost[axis]);
          }
          if (gain > TIE * scale) {
            store(index, up, down);
            changed[0] = true;
          }
        });
    return changed[0];
  }

  private void costs(double[] values, int[] state, int index, double[] up, double[] down) {
    for (int axis = 0; axis < width; axis++) {
      int moved = axis;
      up[axis] = -values[index];
      boundary.above(space, state, axis, 1, (other, share) -> up[moved] += share * values[other]);
      down[axis] = state[axis] == 0 ? 0 : values[space.index(state, axis, -1)] - values[index];
    }
  }
}
