package io.queuescope.models.fluid;

import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import java.util.function.ToDoubleFunction;
import org.apache.commons.math3.analysis.solvers.BrentSolver;

/** All sources together, in bytes per second. Immutable. */
final class Traffic {
  private static final double TWIST_TOLERANCE = 1e-12;

  private final List<Chain> chains;

  Traffic(List<Source> sources) {
    chains = sources.stream().map(Chain::of).toList();
  }

  private Traffic(Traffic forwards) {
    chains = forwards.chains.stream().map(Chain::reversed).toList();
  }

  Traffic reversed() {
    return new Traffic(this);
  }

  List<Chain> chains() {
    return chains;
  }

  int states() {
    return chains.stream().mapToInt(Chain::states).sum();
  }

  /** The sum over all single sources. */
  double sum(ToDoubleFunction<Chain> ofOne) {
    return chains.stream().mapToDouble(chain -> chain.count() * ofOne.applyAsDouble(chain)).sum();
  }

  double meanRate() {
    return sum(chain -> chain.meanRate(chain.stationary()));
  }

  double peakRate() {
    return sum(Chain::peakRate);
  }

  double effectiveBandwidth(double theta) {
    return sum(chain -> chain.effectiveBandwidth(theta));
  }

  double twistedMeanRate(double theta) {
    return sum(chain -> chain.meanRate(chain.twistedLaw(theta)));
  }

  /** The mean number of changes of state each second. */
  double transitionRate() {
    return sum(
        chain -> {
          double rate = 0;
          for (int state = 0; state < chain.states(); state++) {
            rate += chain.stationary()[state] * chain.exitRate(state);
          }
          return rate;
        });
  }

  double mixingSeconds() {
    return chains.stream().mapToDouble(Chain::mixingSeconds).max().orElseThrow();
  }

  /** The twist at which the effective bandwidth is a capacity between the mean and the peak. */
  double decayAt(double capacity) {
    return root(this::effectiveBandwidth, capacity, transitionRate() / peakRate());
  }

  /** The twist at which the twisted mean rate is this capacity. */
  double twistFilling(double capacity) {
    return root(this::twistedMeanRate, capacity, transitionRate() / peakRate());
  }

  /** The s, in seconds per byte, at which weighting states by exp(s * rate) gives this mean. */
  double tiltTo(double capacity) {
    return root(s -> sum(chain -> chain.meanRate(tilted(chain, s))), capacity, 1 / peakRate());
  }

  /** Minus the logarithm of Chernoff's bound on the chance that the input is above a capacity. */
  double rarityAbove(double capacity) {
    double s = tiltTo(capacity);
    return s * capacity - sum(chain -> StartLaw.logMean(chain, gains(chain, s)));
  }

  private static double[] tilted(Chain chain, double s) {
    return StartLaw.reweighted(chain, gains(chain, s));
  }

  private static double[] gains(Chain chain, double s) {
    return Arrays.stream(chain.rates()).map(rate -> s * rate).toArray();
  }

  /**
   * Where a rising function reaches a value. Twists span many decades, so it works in logarithms.
   */
  private static double root(DoubleUnaryOperator rising, double value, double guess) {
    DoubleUnaryOperator excess = log -> rising.applyAsDouble(Math.exp(log)) - value;
    double low = Math.log(guess);
    double direction = excess.applyAsDouble(low) < 0 ? 1 : -1;
    for (int step = 0; step < 100; step++) {
      double next = low + 2 * direction;
      if (direction * excess.applyAsDouble(next) >= 0) {
        return Math.exp(
            new BrentSolver(1e-16, TWIST_TOLERANCE, 0)
                .solve(1000, excess::applyAsDouble, Math.min(low, next), Math.max(low, next)));
      }
      low = next;
    }
    // The value is within rounding of the function's limit.
    return Math.exp(low);
  }
}
