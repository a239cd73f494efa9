package io.queuescope.models.internal.markov;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import org.junit.jupiter.api.Test;

class HowardEquationsTest {
  /** Equal processor sharing among classes of different sizes, which has a geometric total. */
  private static Rates sharing(double load) {
    return (state, arrivals, departures) -> {
      int flows = Arrays.stream(state).sum();
      for (int k = 0; k < state.length; k++) {
        arrivals[k] = (k + 1) * load / state.length;
        departures[k] = (k + 1.0) * state[k] / Math.max(1, flows);
      }
    };
  }

  private static StateWeights solve(StateSpace space, Boundary boundary, double load) {
    return new HowardEquations(space, boundary, sharing(load), Effort.seconds(5)).weights();
  }

  private static double total(StateWeights weights) {
    return Arrays.stream(weights.meanFlows()).sum();
  }

  @Test
  void plainTruncationGivesTheFiniteQueue() {
    double finite = 0.8 / 0.2 - 13 * Math.pow(0.8, 13) / (1 - Math.pow(0.8, 13));
    for (int classes = 1; classes <= 5; classes++) {
      assertThat(total(solve(StateSpace.simplex(classes, 12), Boundary.PLAIN, 0.8)))
          .isCloseTo(finite, within(1e-7));
    }
  }

  @Test
  void extrapolationIsExactWhereValuesArePolynomials() {
    for (int classes = 1; classes <= 4; classes++) {
      assertThat(total(solve(StateSpace.cube(classes, 6), Boundary.QUADRATIC, 0.9)))
          .isCloseTo(9, within(1e-6));
      assertThat(total(solve(StateSpace.simplex(classes, 12), Boundary.QUADRATIC, 0.9)))
          .isCloseTo(9, within(1e-6));
      StateWeights cubic = solve(StateSpace.cube(classes, 6), Boundary.CUBIC, 0.9);
      assertThat(cubic.mean(state -> Math.pow(Arrays.stream(state).sum(), 2)))
          .isCloseTo(171, within(1e-4));
    }
  }

  @Test
  void policyIterationFindsThatSmallFlowsGoFirst() {
    PolicyIteration.Control serveOneClass =
        (state, arrivalCosts, departureCosts, arrivals, departures) -> {
          arrivals[0] = 0.3;
          arrivals[1] = 0.6;
          boolean first = state[1] == 0 || departureCosts[0] < 2 * departureCosts[1];
          departures[first ? 0 : 1] = first ? 1 : 2;
        };
    Effort effort = Effort.seconds(5);
    Refinement best =
        Refinement.until(
                1e-4,
                4,
                limit -> StateSpace.cube(2, limit),
                space ->
                    PolicyIteration.fewestFlows(
                            space, Boundary.QUADRATIC, sharing(0.6), serveOneClass, effort)
                        .meanFlows(),
                effort)
            .orElseThrow();
    // Preemptive priority: the small class is alone, and the work in the system is conserved.
    double small = 0.3 / 0.7;
    assertThat(best.results().get(1)).isCloseTo(small, within(1e-4));
    assertThat(best.results().get(0)).isCloseTo(0.45 / 0.4 - small / 2, within(1e-4));
  }

  @Test
  void stopsWhenTheEffortIsSpent() {
    StateSpace space = StateSpace.cube(4, 8);
    assertThatThrownBy(
            () -> new HowardEquations(space, Boundary.PLAIN, sharing(0.9), Effort.seconds(1e-6)))
        .isInstanceOf(NotSolvedException.class);
  }
}
