package io.queuescope.models.multicast;

import io.queuescope.models.internal.occupancy.Logs;
import java.util.Arrays;
import java.util.function.IntToDoubleFunction;

/** Logarithms of the weights with which a population watches each set of channels. */
final class ChannelSets {
  private final Tree tree;
  private final long[] occupancies;

  ChannelSets(Tree tree) {
    this.tree = tree;
    occupancies = new long[1 << tree.channels()];
    for (int set = 1; set < occupancies.length; set++) {
      occupancies[set] =
          occupancies[set & (set - 1)] + tree.width(Integer.numberOfTrailingZeros(set));
    }
  }

  long occupancy(int set) {
    return occupancies[set];
  }

  double[] each(IntToDoubleFunction logWeight) {
    double[] weights = new double[occupancies.length];
    Arrays.setAll(weights, logWeight);
    return weights;
  }

  /** Drops the sets that cannot reach this link, and scales the largest weight to 1. */
  double[] truncated(double[] weights, int link) {
    double[] kept =
        each(set -> occupancies[set] <= tree.routeCapacity(link) ? weights[set] : Logs.ZERO);
    double largest = Arrays.stream(kept).max().orElseThrow();
    return each(set -> kept[set] - largest);
  }

  /** Poisson requests: a channel of load a is on or off in the ratio exp(a) - 1 : 1. */
  double[] ofInfinite(int population) {
    double[] weights = new double[occupancies.length];
    for (int channel = 0; channel < tree.channels(); channel++) {
      double logOdds = Logs.expm1(tree.load(population, channel));
      for (int set = 0; set < 1 << channel; set++) {
        weights[set + (1 << channel)] = weights[set] + logOdds;
      }
    }
    return truncated(weights, tree.home(population));
  }

  /** Some users of a finite population, by doubling. */
  double[] ofUsers(int population, int users) {
    double[] weights = each(set -> set == 0 ? 0 : Logs.ZERO);
    for (int bit = Integer.highestOneBit(users); bit > 0; bit /= 2) {
      weights = truncated(SetSums.convolve(weights, weights), tree.home(population));
      weights = (users & bit) == 0 ? weights : withOneMore(population, weights);
    }
    return weights;
  }

  /** Adds a user, who is idle or on a channel of load a in the ratio 1 : a. */
  double[] withOneMore(int population, double[] weights) {
    double[] more = weights.clone();
    for (int channel = 0; channel < tree.channels(); channel++) {
      double logLoad = Math.log(tree.load(population, channel));
      for (int set = 0; set < weights.length; set++) {
        int joined = set | (1 << channel);
        more[joined] = Logs.add(more[joined], weights[set] + logLoad);
      }
    }
    return truncated(more, tree.home(population));
  }
}
