package io.queuescope.models.lossnetwork;

import io.queuescope.models.internal.occupancy.Poisson;
import java.util.SplittableRandom;

/**
 * The calls of one class when the other classes leave it some number of places: Erlang's loss
 * system, for every number of places up to a most. Immutable.
 */
final class TruncatedPoisson {
  private final double load;
  private final int last;
  private final double[] blocking;
  private final double[] logShare;

  TruncatedPoisson(double load, long mostPlaces) {
    this.load = load;
    last = (int) Math.min(mostPlaces, Poisson.reach(load));
    blocking = new double[last + 1];
    blocking[0] = 1;
    for (int places = 1; places <= last; places++) {
      double overflow = load * blocking[places - 1];
      blocking[places] = overflow / (places + overflow);
    }
    // Summing from the top keeps the tiny differences between high counts precise.
    logShare = new double[last + 1];
    for (int places = last; places > 0; places--) {
      logShare[places - 1] = logShare[places] - Math.log1p(load * blocking[places - 1] / places);
    }
  }

  /** The laws of all classes, counted against the budget. */
  static TruncatedPoisson[] of(Network network, Budget budget) {
    TruncatedPoisson[] laws = new TruncatedPoisson[network.classes()];
    for (int k = 0; k < laws.length; k++) {
      budget.keepTable(2 * network.likelyCalls(k));
      laws[k] = new TruncatedPoisson(network.load(k), network.mostCalls(k));
    }
    return laws;
  }

  /** Erlang's loss formula. */
  double blocking(long places) {
    return places > last ? 0 : blocking[(int) places];
  }

  double meanCalls(long places) {
    return places == 0 ? 0 : load * places / (places + load * blocking(places - 1));
  }

  /** The logarithm of the chance of at most this many calls, when there are the most places. */
  double logShare(long calls) {
    return logShare[(int) Math.min(calls, last)];
  }

  /** The chance of more than {@code calls} calls, given these places. */
  double chanceAbove(long calls, long places) {
    return -Math.expm1(logShare(calls) - logShare(places));
  }

  long draw(SplittableRandom random, long places) {
    int high = (int) Math.min(places, last);
    double target = logShare[high] + Math.log(1 - random.nextDouble());
    int low = 0;
    while (low < high) {
      int middle = (low + high) >>> 1;
      if (logShare[middle] >= target) {
        high = middle;
      } else {
        low = middle + 1;
      }
    }
    return low;
  }
}
