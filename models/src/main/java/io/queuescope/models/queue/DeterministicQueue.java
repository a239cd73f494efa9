package io.queuescope.models.queue;

/**
 * The M/D/1/K queue at one load and every K, with time counted in services.
 *
 * <p>A departure leaves j packets behind with a weight p_j that does not depend on K, and alpha_K
 * is the sum of the first K weights. The first weights come from the balance of level crossings,
 * which only adds positive terms. The later ones are geometric to the last digit, so no cost grows
 * with K.
 */
final class DeterministicQueue {
  /** By here the weights are geometric, or have underflowed, at every load. */
  private static final int MOST_HEAD = 96;

  /** Above this load a departure leaves the buffer full, to within 1e-43. */
  private static final double MOST_CHAIN_LOAD = 100;

  private static final long MOST_BUFFER = 1L << 40;

  private final double load;
  private final double[] weights = new double[MOST_HEAD + 1];

  /** The index of the weight at which the geometric tail starts. */
  private final int head;

  private final double logRatio;

  DeterministicQueue(double load) {
    this.load = load;
    double arrivals = Math.min(load, MOST_CHAIN_LOAD);
    double[] moreThan = poissonTails(arrivals);
    double inverseOfNone = Math.exp(arrivals);
    weights[0] = 1;
    int j = 0;
    for (; j < MOST_HEAD && weights[j] > Double.MIN_NORMAL && weights[j] < 1e30; j++) {
      double upward = moreThan[j];
      for (int i = 1; i <= j; i++) {
        upward += weights[i] * moreThan[j - i + 1];
      }
      weights[j + 1] = upward * inverseOfNone;
    }
    head = j;
    logRatio = -decayRate(arrivals);
  }

  double loss(long buffer) {
    return lostPerService(buffer) / (1 / alpha(buffer) + load);
  }

  double utilization(long buffer) {
    return load / (1 / alpha(buffer) + load);
  }

  double responseServices(long buffer) {
    return (meanLeftBehind(buffer) + buffer * lostPerService(buffer)) / load;
  }

  /** Infinite if it overflows. */
  double alpha(long buffer) {
    double sum = tailWeight(buffer);
    for (int j = 0; j < Math.min(buffer, head); j++) {
      sum += weights[j];
    }
    return sum;
  }

  /** The mean number of packets that a departure leaves behind. */
  double meanLeftBehind(long buffer) {
    double alpha = alpha(buffer);
    double mean = 0;
    for (int j = 1; j < Math.min(buffer, head); j++) {
      mean += j * weights[j] / alpha;
    }
    if (buffer <= head) {
      return mean;
    }
    double tailShare = Double.isInfinite(alpha) ? 1 : tailWeight(buffer) / alpha;
    return mean + tailShare * (head + Geometric.mean(logRatio, (double) (buffer - head)));
  }

  /** The buffer whose alpha is nearest to (1 - loss) / idle. */
  long nearestBuffer(double loss, double idle) {
    long low = 1;
    long high = 2;
    while (high < MOST_BUFFER && overshoot(high, loss, idle) < 0) {
      low = high;
      high *= 2;
    }
    while (high - low > 1) {
      long middle = (low + high) / 2;
      if (overshoot(middle, loss, idle) < 0) {
        low = middle;
      } else {
        high = middle;
      }
    }
    return -overshoot(low, loss, idle) <= overshoot(high, loss, idle) ? low : high;
  }

  /** Alpha minus its observed value. Where both near 1 / (1 - load), their gaps to it are used. */
  private double overshoot(long buffer, double loss, double idle) {
    return load < 1 && loss < idle / 2
        ? loss / idle / (1 - load) - weightFrom(buffer)
        : alpha(buffer) - (1 - loss) / idle;
  }

  private double lostPerService(long buffer) {
    double alpha = alpha(buffer);
    return (1 - load) * alpha < 0.5
        ? 1 / alpha + (load - 1)
        : (1 - load) * weightFrom(buffer) / alpha;
  }

  private double tailWeight(long buffer) {
    return buffer <= head ? 0 : weights[head] * Geometric.sum(logRatio, (double) (buffer - head));
  }

  /** The sum of all weights from an index on; only below load 1. */
  private double weightFrom(long index) {
    double sum =
        weights[head] * Math.exp(Math.max(0, index - head) * logRatio) / -Math.expm1(logRatio);
    for (int j = head - 1; j >= index; j--) {
      sum += weights[j];
    }
    return sum;
  }

  /** P(A > j) for a Poisson A, summed from the far end so that small tails keep their digits. */
  private static double[] poissonTails(double mean) {
    double[] terms = new double[MOST_HEAD + 30 + (int) (2 * mean)];
    terms[0] = Math.exp(-mean);
    for (int j = 1; j < terms.length; j++) {
      terms[j] = terms[j - 1] * mean / j;
    }
    double[] tails = new double[terms.length];
    for (int j = terms.length - 2; j >= 0; j--) {
      tails[j] = tails[j + 1] + terms[j + 1];
    }
    return tails;
  }

  /** The root t of load (exp(t) - 1) / t = 1, by Newton's method on its convex logarithm. */
  private static double decayRate(double load) {
    double logLoad = Math.log(load);
    double rate = load > 2 ? -load : -2 * logLoad;
    for (int i = 0; i < 30; i++) {
      double step = (logMeanExp(rate) + logLoad) / Geometric.unitMean(rate);
      rate -= step;
      if (Math.abs(step) <= 1e-14 * Math.abs(rate)) {
        break;
      }
    }
    return rate;
  }

  /** The logarithm of (exp(t) - 1) / t. */
  private static double logMeanExp(double t) {
    double size = Math.abs(t);
    if (size < 0.05) {
      double square = t * t;
      return t / 2 + square * (1 / 24.0 - square * (1 / 2880.0 - square / 181440.0));
    }
    return Math.max(t, 0) + Math.log(-Math.expm1(-size) / size);
  }
}
