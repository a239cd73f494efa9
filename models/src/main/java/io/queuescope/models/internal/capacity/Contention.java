package io.queuescope.models.internal.capacity;

import io.queuescope.models.Execution;
import java.util.Arrays;

/**
 * How far the links' needs can be multiplied under slotted ALOHA.
 *
 * <p>A multiple s fits if P = s F(P) has a solution with no P above 1, where P holds the nodes'
 * sending probabilities and a node's F sums need / Π (1 - P of each jammer) over its links. F is
 * increasing, and convex in increasing directions, so Newton's method from below climbs to the
 * least solution if there is one. If there is none, a probability passes 1 or I - s F' stops being
 * an M-matrix. That test is sure at optima on the boundary too, and bisection does the rest.
 */
final class Contention {
  private static final int MOST_NEWTON_STEPS = 60;

  private final int nodes;
  private final int[] senders;
  private final int[][] jammers;
  private final double[] needs;
  private final double[][] matrix;
  private final double[] step;
  private final double[] stretch;

  /** The arrays have an entry for each link, and are taken over. */
  Contention(int nodes, int[] senders, int[][] jammers, double[] needs) {
    this.nodes = nodes;
    this.senders = senders;
    this.jammers = jammers;
    this.needs = needs;
    matrix = new double[nodes][nodes];
    step = new double[nodes];
    stretch = new double[nodes];
  }

  /** One over the largest multiple that fits, to a relative {@code tolerance}. */
  double load(double tolerance) {
    double[] solved = new double[nodes];
    linearise(solved, 1);
    double busiest = 0;
    boolean jammed = false;
    for (int link = 0; link < needs.length; link++) {
      busiest = Math.max(busiest, step[senders[link]]);
      jammed |= jammers[link].length > 0;
    }
    if (!jammed) {
      return busiest;
    }
    double fits = 0;
    double fails = 1 / busiest;
    double[] trial = new double[nodes];
    while (fails - fits > tolerance * fails) {
      Execution.checkCancelled();
      double multiple = (fits + fails) / 2;
      System.arraycopy(solved, 0, trial, 0, nodes);
      if (climb(trial, multiple, tolerance / 4)) {
        fits = multiple;
        System.arraycopy(trial, 0, solved, 0, nodes);
      } else {
        fails = multiple;
      }
    }
    return 2 / (fits + fails);
  }

  private boolean climb(double[] sending, double multiple, double tolerance) {
    for (int round = 0; round < MOST_NEWTON_STEPS; round++) {
      linearise(sending, multiple);
      boolean solved = true;
      for (int node = 0; node < nodes; node++) {
        solved &= step[node] <= tolerance * sending[node];
      }
      if (solved) {
        return true;
      }
      if (!eliminate()) {
        return false;
      }
      for (int node = 0; node < nodes; node++) {
        sending[node] += step[node];
        if (!(sending[node] < 1)) {
          return false;
        }
      }
    }
    // Only rounding keeps a bounded climb from settling.
    return true;
  }

  /** Sets the matrix to I - s F'(P), and the step to s F(P) - P. */
  private void linearise(double[] sending, double multiple) {
    for (int node = 0; node < nodes; node++) {
      Arrays.fill(matrix[node], 0);
      matrix[node][node] = 1;
      step[node] = -sending[node];
      stretch[node] = 1 / (1 - sending[node]);
    }
    for (int link = 0; link < needs.length; link++) {
      double attempts = multiple * needs[link];
      for (int jammer : jammers[link]) {
        attempts *= stretch[jammer];
      }
      step[senders[link]] += attempts;
      for (int jammer : jammers[link]) {
        matrix[senders[link]][jammer] -= attempts * stretch[jammer];
      }
    }
  }

  /** Solves for the step without pivoting, as exactly the M-matrices allow with positive pivots. */
  private boolean eliminate() {
    for (int pivot = 0; pivot < nodes; pivot++) {
      double[] top = matrix[pivot];
      if (!(top[pivot] > 0)) {
        return false;
      }
      top[pivot] = 1 / top[pivot];
      for (int row = pivot + 1; row < nodes; row++) {
        double factor = matrix[row][pivot] * top[pivot];
        if (factor != 0) {
          for (int column = pivot + 1; column < nodes; column++) {
            matrix[row][column] -= factor * top[column];
          }
          step[row] -= factor * step[pivot];
        }
      }
    }
    for (int row = nodes - 1; row >= 0; row--) {
      double rest = step[row];
      for (int column = row + 1; column < nodes; column++) {
        rest -= matrix[row][column] * step[column];
      }
      step[row] = rest * matrix[row][row];
    }
    return true;
  }
}
