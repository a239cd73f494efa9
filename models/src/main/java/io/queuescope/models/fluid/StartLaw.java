package io.queuescope.models.fluid;

import io.queuescope.models.internal.occupancy.Binomial;
import io.queuescope.models.internal.occupancy.Logs;
import java.util.Arrays;
import java.util.SplittableRandom;

/** Every source's stationary law, with each state reweighted by exp(potential). Immutable. */
final class StartLaw {
  private final Traffic traffic;
  private final Moves moves;

  /** The chance of each state, given that a source is in none of its group's later states. */
  private final double[] chances;

  private final double logMean;

  StartLaw(Traffic traffic, Moves moves) {
    this.traffic = traffic;
    this.moves = moves;
    chances = new double[traffic.states()];
    double sum = 0;
    int first = 0;
    for (Chain chain : traffic.chains()) {
      double[] potential = moves.potential(first, chain.states());
      double[] law = reweighted(chain, potential);
      double soFar = 0;
      for (int state = 0; state < law.length; state++) {
        soFar += law[state];
        chances[first + state] = state == 0 ? 1 : law[state] / soFar;
      }
      sum += chain.count() * logMean(chain, potential);
      first += chain.states();
    }
    logMean = sum;
  }

  /** log E[exp(potential)] of one stationary source. */
  static double logMean(Chain chain, double[] potential) {
    double sum = Logs.ZERO;
    for (int state = 0; state < potential.length; state++) {
      sum = Logs.add(sum, Math.log(chain.stationary()[state]) + potential[state]);
    }
    return sum;
  }

  static double[] reweighted(Chain chain, double[] potential) {
    double logMean = logMean(chain, potential);
    double[] law = new double[potential.length];
    Arrays.setAll(law, i -> Math.exp(Math.log(chain.stationary()[i]) + potential[i] - logMean));
    return law;
  }

  /** The same for all sources together. */
  double logMean() {
    return logMean;
  }

  /** Draws how many sources are in each state, and returns the log of the likelihood ratio. */
  double draw(SplittableRandom random, int[] counts) {
    int first = 0;
    for (Chain chain : traffic.chains()) {
      int left = chain.count();
      for (int state = first + chain.states() - 1; state >= first; state--) {
        counts[state] = (int) Binomial.draw(random, left, chances[state]);
        left -= counts[state];
      }
      first += chain.states();
    }
    return logMean - moves.potential(counts);
  }
}
