package io.queuescope.models.insensitiverouting;

import io.queuescope.models.Execution;
import java.util.List;

/**
 * Minimises the priced sum of constraints s = A x >= 0 subject to a'x = 1, where x = (1, ..., 1) is
 * strictly inside and the optimum is a probability that may be tiny.
 *
 * <p>Prices of order 1 would drown an optimum below a millionth in rounding. But a constraint whose
 * price is far above the optimum is tight there, and stays so at any price above its shadow price.
 * So prices are capped at a multiple of the best known bound, and again as that bound falls.
 */
final class ConeProgramme {
  private static final double TOLERANCE = 5e-6;
  private static final double ENOUGH = 3e-5;
  private static final double FIRST_CAP_OVER_BOUND = 10;
  private static final double NEGLIGIBLE = 1e-100;
  private static final int MOST_STEPS = 600;

  /** Multiplications in all factorisations together: some ten seconds. */
  private static final double MOST_WORK = 1.2e10;

  private static final int USUAL_STEPS = 30;

  /** The least cost found, and by how much it may exceed the optimum. */
  record Optimum(double value, double error) {}

  private final List<Constraint> constraints;
  private final double[] a;
  private final NormalEquations equations;
  private int stepsLeft;

  /** {@code places} put the unknowns on a grid on which constraints join only near ones. */
  ConeProgramme(List<Constraint> constraints, double[] a, int[][] places) {
    this.constraints = constraints;
    this.a = a;
    equations = new NormalEquations(constraints, places);
    double stepCost = equations.cost(MOST_WORK / USUAL_STEPS) + 1000.0 * constraints.size();
    stepsLeft = (int) Math.min(MOST_STEPS, MOST_WORK / stepCost);
  }

  boolean isAffordable() {
    return stepsLeft >= USUAL_STEPS;
  }

  /** {@code bound} is the cost of some point that meets the constraints. */
  Optimum solve(double bound) {
    Optimum best = new Optimum(bound, bound);
    double multiple = FIRST_CAP_OVER_BOUND;
    while (best.value > NEGLIGIBLE && stepsLeft > 0) {
      double cap = multiple * best.value;
      InteriorPoint point = new InteriorPoint(constraints, cap, a, equations);
      Optimum found = follow(point);
      if (!point.isCapHarmless()) {
        multiple *= 10;
        continue;
      }
      if (found.error < best.error && found.value <= bound * (1 + 100 * TOLERANCE)) {
        best = new Optimum(Math.min(found.value, bound), found.error);
      }
      if (best.error <= ENOUGH * best.value || multiple * best.value > cap / 2) {
        break;
      }
    }
    return best;
  }

  /** Steps on until the error is small, or is all rounding, which further steps cannot lower. */
  private Optimum follow(InteriorPoint point) {
    Optimum best = new Optimum(point.cost(), Double.POSITIVE_INFINITY);
    while (stepsLeft-- > 0 && point.advance()) {
      Execution.checkCancelled();
      double cost = point.cost();
      double error = point.error();
      if (Math.min(cost, error) < best.error) {
        best = new Optimum(cost, Math.min(cost, error));
      }
      if (error <= TOLERANCE * cost || point.gap() < 1e-3 * Math.min(error, cost / 100)) {
        break;
      }
    }
    return best;
  }
}
