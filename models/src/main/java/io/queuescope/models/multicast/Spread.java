package io.queuescope.models.multicast;

import io.queuescope.models.internal.occupancy.Logs;
import java.util.SplittableRandom;

/**
 * The law of the links that one channel reaches, when each link that carries it costs a price for
 * each unit. Without prices, each population watches independently. Immutable.
 */
final class Spread {
  private final Tree tree;
  private final long width;
  private final double[] prices;

  /** For each link: log of the weight of its subtree with the link on, that with it off being 1. */
  private final double[] logOn;

  /** For each link: log of the weight of all that hangs below it, on or off. */
  private final double[] logBelow;

  /** The chance that a link is on, given that its parent is and has another reason to be. */
  private final double[] chance;

  /** The same, given that none of its elder siblings is on and something must be. */
  private final double[] chanceIfFirst;

  /**
   * @param ownLoads the load of the populations directly below each link
   * @param dark a link on which the channel is known to be off, or -1
   */
  Spread(Tree tree, long width, double[] ownLoads, double[] prices, int dark) {
    this.tree = tree;
    this.width = width;
    this.prices = prices;
    logOn = new double[tree.links()];
    logBelow = ownLoads.clone();
    chance = new double[tree.links()];
    chanceIfFirst = new double[tree.links()];
    for (int link = tree.links() - 1; link >= 0; link--) {
      boolean possible = link != dark && width <= tree.routeCapacity(link);
      logOn[link] = possible ? logOn(link, logBelow[link]) : Logs.ZERO;
      double logEither = Logs.onePlus(logOn[link]);
      chance[link] = -Math.expm1(-logEither);
      if (link > 0) {
        logBelow[tree.parent(link)] += logEither;
        chanceIfFirst[link] = chance[link] / -Math.expm1(-logBelow[tree.parent(link)]);
      }
    }
  }

  private double logOn(int link, double logWeightBelow) {
    return Logs.expm1(logWeightBelow) - width * prices[link];
  }

  /** The logarithm of the weight of all outcomes, that of being off everywhere being 1. */
  double logWeight() {
    return Logs.onePlus(logOn[0]);
  }

  /** The logarithm of the odds that the channel is on at this link. */
  double logOdds(int link) {
    double lit = logOn[link];
    double dark = 0;
    for (int child = link; child > 0 && lit > Logs.ZERO; child = tree.parent(child)) {
      int parent = tree.parent(child);
      double beside = Math.max(0, logBelow[parent] - Logs.onePlus(logOn[child]));
      lit += beside - width * prices[parent];
      dark = Logs.onePlus(logOn(parent, beside + dark));
    }
    return lit - dark;
  }

  /**
   * Draws the links that carry the channel into {@code reached}, and returns how many they are.
   *
   * @param lit a link on which the channel is known to be on, or -1
   * @param explained scratch space with a place for each link
   */
  int draw(SplittableRandom random, int lit, int[] reached, boolean[] explained) {
    int count = 0;
    int link = 0;
    while (link < chance.length) {
      boolean forced = tree.feeds(link, lit);
      boolean free = link == 0 || explained[tree.parent(link)];
      if (forced || random.nextDouble() < (free ? chance : chanceIfFirst)[link]) {
        reached[count++] = link;
        explained[Math.max(0, tree.parent(link))] = true;
        explained[link] = forced && link != lit;
        link++;
      } else {
        link = tree.end(link);
      }
    }
    return count;
  }
}
