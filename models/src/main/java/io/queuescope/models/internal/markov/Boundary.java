package io.queuescope.models.internal.markov;

/**
 * What an arrival that would leave a truncated state space sees: the value of a polynomial through
 * the last states inside (Leino, Flow-Level Performance Analysis of Data Networks Using Processor
 * Sharing Models, section 3.3). Every limit must be at least the polynomial's degree.
 */
public enum Boundary {
  /** Plain truncation: the arrival is lost. */
  PLAIN(),
  /** For means of flow counts. */
  QUADRATIC(3, -3, 1),
  /** For their second moments. */
  CUBIC(4, -6, 4, -1);

  /** Takes the terms of a linear combination of relative values. */
  interface Terms {
    void add(int index, double coefficient);
  }

  // Never handed out, so it is as good as immutable.
  @SuppressWarnings("ImmutableEnumChecker")
  private final double[] coefficients;

  Boundary(double... coefficients) {
    this.coefficients = coefficients;
  }

  /** Gives {@code factor} times the value of the state with one more flow in {@code axis}. */
  void above(StateSpace space, int[] state, int axis, double factor, Terms terms) {
    if (space.hasRoom(state, axis)) {
      terms.add(space.index(state, axis, 1), factor);
      return;
    }
    state[axis]++;
    int along = space.fullestBeside(state, axis);
    if (this == PLAIN || state[along] < coefficients.length) {
      terms.add(space.index(state, axis, -1), factor);
    } else {
      for (int back = 1; back <= coefficients.length; back++) {
        terms.add(space.index(state, along, -back), factor * coefficients[back - 1]);
      }
    }
    state[axis]--;
  }
}
