package io.queuescope.models.internal.occupancy;

import java.util.SplittableRandom;

/**
 * A Poisson law that is sampled without tables, since a simulation may hold very many: by inversion
 * for small means, else by Hoermann's transformed rejection. Immutable.
 */
public final class Poisson {
  private static final double LEAST_MEAN_FOR_REJECTION = 10;

  private final double mean;
  private final double logMean;
  private final double chanceOfZero;

  public Poisson(double mean) {
    this.mean = mean;
    this.logMean = Math.log(mean);
    this.chanceOfZero = Math.exp(-mean);
  }

  /** A count above which all together have a probability below 1e-300. */
  public static long reach(double mean) {
    return mean == 0 ? 0 : (long) (mean + 40 * Math.sqrt(mean) + 200);
  }

  public double logProbability(long count) {
    return count == 0 ? -mean : count * logMean - mean - Logs.factorial(count);
  }

  public long draw(SplittableRandom random) {
    if (mean >= LEAST_MEAN_FOR_REJECTION) {
      return drawByRejection(random);
    }
    double left = random.nextDouble() - chanceOfZero;
    double probability = chanceOfZero;
    int count = 0;
    // Rounding can leave a remainder that no count takes up.
    while (left > 0 && probability > 1e-18) {
      probability *= mean / ++count;
      left -= probability;
    }
    return count;
  }

  private long drawByRejection(SplittableRandom random) {
    // The hat's shape (a, b), its height and the squeeze are those of the algorithm PTRS.
    double b = 0.931 + 2.53 * Math.sqrt(mean);
    double a = -0.059 + 0.02483 * b;
    while (true) {
      double u = random.nextDouble() - 0.5;
      double v = random.nextDouble();
      double fromEdge = 0.5 - Math.abs(u);
      long count = (long) Math.floor((2 * a / fromEdge + b) * u + mean + 0.43);
      if (fromEdge >= 0.07 && v <= 0.9277 - 3.6224 / (b - 2)) {
        return count;
      }
      double hat = (1.1239 + 1.1328 / (b - 3.4)) / (a / (fromEdge * fromEdge) + b);
      if (count >= 0 && Math.log(v * hat) <= logProbability(count)) {
        return count;
      }
    }
  }
}
