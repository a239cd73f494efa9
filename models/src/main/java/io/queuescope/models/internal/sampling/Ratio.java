package io.queuescope.models.internal.sampling;

import io.queuescope.models.Interval;
import java.util.LinkedHashMap;
import java.util.Map;

/**
 * A quantity that a simulation estimates: one positive sum over another. Its variance comes from
 * the scatter of the lanes by the delta method, so it counts the denominator's error and any
 * correlation between outputs of one stratum.
 */
public final class Ratio {
  /** Student's 97.5 % point for {@code Simulation.LANES - 1} degrees of freedom. */
  static final double QUANTILE = 1.998341;

  /** An outcome not seen in n samples has a probability below 3.7 / n, at 97.5 %. */
  private static final double UNSEEN = 3.7;

  private final Sum numerator;
  private final Sum denominator;

  public Ratio(Sum numerator, Sum denominator) {
    this.numerator = numerator;
    this.denominator = denominator;
  }

  public static Ratio of(Sum sum) {
    return new Ratio(sum, new Sum().plus(1));
  }

  /** The estimate so far. Its upper end is infinite if nothing that was observed bounds it. */
  public Interval interval() {
    double above = numerator.value();
    double below = denominator.value();
    if (!(below > 0)) {
      return new Interval(0, 0, Double.POSITIVE_INFINITY);
    }
    if (!(above > 0)) {
      double unseen = 0;
      for (Sum.Term term : numerator.terms()) {
        unseen += term.spread() > 0 ? unseen(term) : Double.POSITIVE_INFINITY;
      }
      return new Interval(0, 0, unseen / below);
    }
    double value = above / below;
    double error = relativeError();
    return new Interval(value, value * Math.max(0, 1 - error), value * (1 + error));
  }

  /** The interval's half-width over the estimate. */
  public double relativeError() {
    return relativeError(relativeVariances());
  }

  static double relativeError(Map<Stratum, Double> relativeVariances) {
    double variance = 0;
    for (double part : relativeVariances.values()) {
      variance += part;
    }
    return QUANTILE * Math.sqrt(variance);
  }

  /**
   * What each stratum adds to the variance over the squared estimate; infinite for the strata of a
   * sum that is still 0. Relative terms keep the squares of tiny probabilities from underflowing.
   */
  Map<Stratum, Double> relativeVariances() {
    Map<Stratum, Double> variances = new LinkedHashMap<>();
    Map<Stratum, double[]> deviations = new LinkedHashMap<>();
    addDeviations(numerator, 1, deviations, variances);
    addDeviations(denominator, -1, deviations, variances);
    deviations.forEach(
        (stratum, lanes) -> {
          double squares = 0;
          for (double deviation : lanes) {
            squares += deviation * deviation;
          }
          variances.merge(stratum, squares / (lanes.length * (lanes.length - 1.0)), Double::sum);
        });
    return variances;
  }

  private static void addDeviations(
      Sum sum, int sign, Map<Stratum, double[]> deviations, Map<Stratum, Double> variances) {
    double total = sum.value();
    for (Sum.Term term : sum.terms()) {
      Stratum stratum = term.stratum();
      if (!(total > 0)) {
        variances.put(stratum, Double.POSITIVE_INFINITY);
        continue;
      }
      double unseen = unseen(term) / total / QUANTILE;
      variances.merge(stratum, unseen * unseen, Double::sum);
      double[] lanes = deviations.computeIfAbsent(stratum, key -> new double[Simulation.LANES]);
      double mean = stratum.mean(term.output());
      for (int lane = 0; lane < lanes.length; lane++) {
        lanes[lane] +=
            sign * term.weight() * (stratum.laneMean(lane, term.output()) - mean) / total;
      }
    }
  }

  private static double unseen(Sum.Term term) {
    return UNSEEN * Math.abs(term.weight()) * term.spread() / term.stratum().samples();
  }
}
