package io.queuescope.models.insensitiverouting;

import java.util.Arrays;
import java.util.List;
import org.apache.commons.math3.linear.ArrayRealVector;

/**
 * A point on its way to the least w's, where s = A x >= 0 and a'x = 1, by the primal-dual
 * predictor-corrector method with centring correctors. The programmes here are so degenerate, and
 * their optima so small, that they need this rather than a library's dense simplex tableau.
 *
 * <p>The dual is: maximise y, where A'(w - z) = y a and z >= 0. The gap between the two is s'z.
 */
final class InteriorPoint {
  private static final int MOST_CORRECTORS = 4;

  /** A direction, and the longest shares of it that keep s and z from going negative. */
  private static final class Step {
    final double[] x;
    final double[] s;
    final double[] z;
    double y;
    double primal;
    double dual;

    Step(int unknowns, int constraints) {
      x = new double[unknowns];
      s = new double[constraints];
      z = new double[constraints];
    }
  }

  private final List<Constraint> constraints;
  private final double cap;
  private final double[] a;
  private final NormalEquations equations;
  private final double[] w;
  private final double[] x;
  private final double[] s;
  private final double[] z;

  /** w - z, kept apart because it is far smaller than either where nothing is lost. */
  private final double[] q;

  private double y;

  /** Starts at x = (1, ..., 1), with the constraints' prices cut at {@code cap} as w. */
  InteriorPoint(List<Constraint> constraints, double cap, double[] a, NormalEquations equations) {
    this.constraints = constraints;
    this.cap = cap;
    this.a = a;
    this.equations = equations;
    w = constraints.stream().mapToDouble(form -> Math.min(cap, form.price)).toArray();
    x = new double[a.length];
    Arrays.fill(x, 1);
    s = constraints.stream().mapToDouble(form -> form.at(x)).toArray();
    double meanProduct = cost() / s.length;
    q = Arrays.stream(s).map(slack -> -meanProduct / slack).toArray();
    z = w.clone();
    add(z, -1, q);
  }

  double cost() {
    return dot(w, s);
  }

  double gap() {
    return dot(s, z);
  }

  /** How far the cost may be from the optimum: the gap, and what each residual is worth. */
  double error() {
    double[] residual = dualResidual();
    double error = gap() + Math.abs(dot(a, x) - 1) * cost();
    for (int unknown = 0; unknown < x.length; unknown++) {
      error += Math.abs(residual[unknown] * x[unknown]);
    }
    for (int at = 0; at < s.length; at++) {
      error += Math.abs(q[at] * (s[at] - constraints.get(at).at(x)));
    }
    return error;
  }

  /**
   * Whether every capped price is still well above its shadow price, so that it changes nothing.
   */
  boolean isCapHarmless() {
    for (int at = 0; at < s.length; at++) {
      if (constraints.get(at).price > cap && q[at] > cap / 2) {
        return false;
      }
    }
    return true;
  }

  private double[] dualResidual() {
    double[] residual = Arrays.stream(a).map(entry -> -y * entry).toArray();
    for (int at = 0; at < s.length; at++) {
      constraints.get(at).addTo(residual, q[at]);
    }
    return residual;
  }

  /** Takes one step; false if rounding leaves none to take. */
  boolean advance() {
    double[] ratios = new double[s.length];
    Arrays.setAll(ratios, at -> z[at] / s[at]);
    if (!equations.factorise(ratios)) {
      return false;
    }
    Step step = direction(dualResidual(), equations.solve(a));
    if (!(step.primal > 0 && step.dual > 0)) {
      return false;
    }
    add(x, 0.99 * step.primal, step.x);
    add(s, 0.99 * step.primal, step.s);
    add(z, 0.99 * step.dual, step.z);
    add(q, -0.99 * step.dual, step.z);
    y += 0.99 * step.dual * step.y;
    return true;
  }

  private Step direction(double[] residual, double[] alongA) {
    double[] change = new double[s.length];
    Arrays.setAll(change, at -> -s[at] * z[at]);
    Step trial = newton(change, residual, alongA);
    double gap = gap();
    double shrink = Arrays.stream(productsAfter(trial, 0)).sum() / gap;
    double target = Math.max(0.01, shrink * shrink * shrink) * gap / s.length;
    for (int at = 0; at < s.length; at++) {
      change[at] += target - trial.primal * trial.dual * trial.s[at] * trial.z[at];
    }
    Step best = newton(change, residual, alongA);
    // A solve costs far less than a factorisation, so it pays to mend the products that stop a
    // longer step.
    for (int round = 0; round < MOST_CORRECTORS && best.primal + best.dual < 1.8; round++) {
      double[] products = productsAfter(best, 0.25);
      for (int at = 0; at < s.length; at++) {
        double wanted = Math.max(target / 10, Math.min(10 * target, products[at]));
        change[at] += Math.max(-10 * target, wanted - products[at]);
      }
      Step mended = newton(change, residual, alongA);
      if (!(mended.primal + mended.dual > best.primal + best.dual + 0.01)) {
        break;
      }
      best = mended;
    }
    return best;
  }

  /** Each s z after going further than a step allows. */
  private double[] productsAfter(Step step, double further) {
    double primal = Math.min(1, step.primal + further);
    double dual = Math.min(1, step.dual + further);
    double[] products = new double[s.length];
    Arrays.setAll(products, at -> (s[at] + primal * step.s[at]) * (z[at] + dual * step.z[at]));
    return products;
  }

  /** The step that changes each product s z by {@code change} and ends the residual. */
  private Step newton(double[] change, double[] residual, double[] alongA) {
    Step step = new Step(x.length, s.length);
    Arrays.setAll(step.z, at -> change[at] / s[at]);
    // The second pass takes out what rounding and the raised diagonal left.
    for (int pass = 0; pass < 2; pass++) {
      double[] right = new double[x.length];
      Arrays.setAll(right, unknown -> step.y * a[unknown] - residual[unknown]);
      for (int at = 0; at < s.length; at++) {
        constraints.get(at).addTo(right, step.z[at]);
      }
      double[] more = equations.solve(right);
      double moreY = (1 - dot(a, x) - dot(a, step.x) - dot(a, more)) / dot(a, alongA);
      add(more, moreY, alongA);
      add(step.x, 1, more);
      step.y += moreY;
      for (int at = 0; at < s.length; at++) {
        double moreS = constraints.get(at).at(more);
        step.s[at] += moreS;
        step.z[at] -= z[at] / s[at] * moreS;
      }
    }
    step.primal = longest(s, step.s);
    step.dual = longest(z, step.z);
    return step;
  }

  /** The longest share of a step, up to all of it, that keeps the values from going negative. */
  private static double longest(double[] values, double[] step) {
    double longest = 1;
    for (int at = 0; at < values.length; at++) {
      longest = step[at] >= 0 ? longest : Math.min(longest, -values[at] / step[at]);
    }
    return longest;
  }

  private static void add(double[] values, double factor, double[] step) {
    Arrays.setAll(values, at -> values[at] + factor * step[at]);
  }

  private static double dot(double[] one, double[] other) {
    return new ArrayRealVector(one, false).dotProduct(new ArrayRealVector(other, false));
  }
}
