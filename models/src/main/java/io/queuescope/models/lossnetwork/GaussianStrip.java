package io.queuescope.models.lossnetwork;

import java.util.Arrays;
import java.util.SplittableRandom;
import org.apache.commons.math3.special.Erf;
import org.apache.commons.math3.special.Gamma;

/**
 * The conditional Gaussian method, which needs no tables. Normal laws are fitted to the Poisson
 * laws at the most likely blocking state, conditioned on the occupancy lying in the strip, and
 * rounded. The strip is widened so that it holds every point that rounds to a blocking state. The
 * likelihood ratio uses the density before rounding, which is unbiased and spares integrating over
 * each cell.
 */
final class GaussianStrip implements Strip {
  /** A normal law fits fewer calls badly and is often negative: such classes stay Poisson. */
  private static final double LEAST_NORMAL_LOAD = 2;

  /** Further out than this many deviations the strip is left with a negligible probability. */
  private static final double FARTHEST = 8;

  private final Twist twist;
  private final Network network;
  private final int[] normal;
  private final int[] poisson;
  private final double[] means;
  private final double[] deviations;
  private final double meanOccupancy;
  private final double occupancyDeviation;
  private final double margin;
  private final double logDensityScale;

  GaussianStrip(Twist twist) {
    this.twist = twist;
    network = twist.network();
    int[] users = network.users(twist.link());
    double largest = Arrays.stream(users).mapToDouble(twist::load).max().orElseThrow();
    double least = Math.max(Double.MIN_NORMAL, Math.min(LEAST_NORMAL_LOAD, largest));
    normal = Arrays.stream(users).filter(k -> twist.load(k) >= least).toArray();
    poisson = Arrays.stream(users).filter(k -> twist.load(k) < least).toArray();
    means = new double[normal.length];
    deviations = new double[normal.length];
    double mean = 0;
    double variance = 0;
    double logScale = 0;
    for (int i = 0; i < normal.length; i++) {
      // Matches the first two derivatives of x log(load) - log(x!) at x = load.
      double load = Math.max(1, twist.load(normal[i]));
      deviations[i] = 1 / Math.sqrt(Gamma.trigamma(load + 1));
      means[i] = load + deviations[i] * deviations[i] * (Math.log(load) - Gamma.digamma(load + 1));
      mean += network.width(normal[i]) * means[i];
      variance += Math.pow(network.width(normal[i]) * deviations[i], 2);
      logScale -= Math.log(deviations[i] * Math.sqrt(2 * Math.PI));
    }
    meanOccupancy = mean;
    occupancyDeviation = Math.sqrt(variance);
    margin = Arrays.stream(network.widths(normal)).sum() / 2.0;
    logDensityScale = logScale;
  }

  @Override
  public double logScale() {
    return twist.logBound();
  }

  @Override
  public long steps() {
    return 60 + 4L * normal.length;
  }

  @Override
  public double draw(SplittableRandom random, long[] calls) {
    double used = 0;
    for (int k : poisson) {
      calls[k] = twist.law(k).draw(random);
      used += (double) calls[k] * network.width(k);
    }
    double capacity = (double) network.capacity(twist.link());
    double low = normalShare(twist.edge() - margin - used);
    double mass = normalShare(capacity + margin - used) - low;
    double standard = Math.sqrt(2) * Erf.erfInv(2 * (low + mass * random.nextDouble()) - 1);
    if (!(mass > 0 && Math.abs(standard) < FARTHEST)) {
      return 0;
    }
    double[] scores = conditionedScores(random, standard);
    double logRatio = -logDensityScale;
    for (int i = 0; i < normal.length; i++) {
      int k = normal[i];
      calls[k] = Math.round(means[i] + deviations[i] * scores[i]);
      if (calls[k] < 0) {
        return 0;
      }
      used += (double) calls[k] * network.width(k);
      logRatio += twist.law(k).logProbability(calls[k]) + scores[i] * scores[i] / 2;
    }
    return used < twist.edge() || used > capacity
        ? 0
        : mass * Math.exp(logRatio - twist.discount(twist.link(), (long) used));
  }

  /** Independent standard scores, moved along the occupancy's direction to give it this score. */
  private double[] conditionedScores(SplittableRandom random, double occupancyScore) {
    double[] scores = new double[normal.length];
    double shortfall = occupancyScore;
    for (int i = 0; i < scores.length; i++) {
      scores[i] = random.nextGaussian();
      shortfall -= scores[i] * direction(i);
    }
    for (int i = 0; i < scores.length; i++) {
      scores[i] += shortfall * direction(i);
    }
    return scores;
  }

  private double direction(int i) {
    return network.width(normal[i]) * deviations[i] / occupancyDeviation;
  }

  private double normalShare(double occupancy) {
    double score = (occupancy - meanOccupancy) / occupancyDeviation;
    if (!(Math.abs(score) < FARTHEST)) {
      return score > 0 ? 1 : 0;
    }
    return Erf.erfc(-score / Math.sqrt(2)) / 2;
  }
}
