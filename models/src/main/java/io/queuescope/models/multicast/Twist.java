package io.queuescope.models.multicast;

import io.queuescope.models.internal.occupancy.Prices;
import java.util.Arrays;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;

/**
 * The law of a tree without limits, twisted by a price on each link so that overloaded links are
 * just full, and perhaps one more link too. Channels stay independent. The likelihood ratio of a
 * state is exp(logBound - discount). Immutable.
 */
final class Twist {
  private final Tree tree;
  private final double[][] ownLoads;
  private final double[] prices;
  private final long edge;
  private final Spread[] spreads;
  private final Background[] backgrounds;

  private Twist(Tree tree, double[][] ownLoads, double[] prices, long edge) {
    this.tree = tree;
    this.ownLoads = ownLoads;
    this.prices = prices;
    this.edge = edge;
    spreads = offAt(-1);
    backgrounds = new Background[tree.links()];
    Arrays.setAll(backgrounds, link -> tree.background(link).priced(prices[link]));
  }

  static Twist none(Tree tree) {
    return new Twist(tree, tree.ownLoads(), new double[tree.links()], 0);
  }

  /** The twist that lets most states fit. */
  Twist fitting() {
    return new Twist(tree, ownLoads, Prices.fitting(new Demand(), tree.links()), 0);
  }

  /** The twist that also brings one link's occupancy to {@code least}. */
  Twist filling(int link, long least) {
    return new Twist(tree, ownLoads, Prices.filling(new Demand(), prices, link, least), least);
  }

  Tree tree() {
    return tree;
  }

  Spread spread(int channel) {
    return spreads[channel];
  }

  /** Each channel's law, given that it is off at one link. */
  Spread[] offAt(int dark) {
    return IntStream.range(0, tree.channels())
        .mapToObj(i -> new Spread(tree, tree.width(i), ownLoads[i], prices, dark))
        .toArray(Spread[]::new);
  }

  double[] logOdds(int link) {
    return Arrays.stream(spreads).mapToDouble(spread -> spread.logOdds(link)).toArray();
  }

  Background background(int link) {
    return backgrounds[link];
  }

  /** Up to a term that all twists of a tree share. */
  double logBound() {
    double sum = Arrays.stream(spreads).mapToDouble(Spread::logWeight).sum();
    for (int link = 0; link < prices.length; link++) {
      sum += backgrounds[link].meanCalls() + discount(link, 0);
    }
    return sum;
  }

  /** Infinite if the state with this room on each link does not fit. */
  double discount(long[] room) {
    double sum = 0;
    for (int link = 0; link < room.length; link++) {
      if (room[link] < 0) {
        return Double.POSITIVE_INFINITY;
      }
      sum += discount(link, tree.capacity(link) - room[link]);
    }
    return sum;
  }

  /** One link's part of the discount. */
  double discount(int link, long occupancy) {
    return prices[link] * ((prices[link] < 0 ? edge : tree.capacity(link)) - occupancy);
  }

  private final class Demand implements Prices.Demand {
    private final long narrowest =
        IntStream.range(0, tree.channels()).mapToLong(tree::width).min().orElseThrow();
    private Twist latest = Twist.this;

    @Override
    public long capacity(int link) {
      return tree.capacity(link);
    }

    @Override
    public long grain(int link) {
      return Math.min(narrowest, tree.background(link).narrowest());
    }

    @Override
    public DoubleUnaryOperator meanOccupancy(int link, double[] tried) {
      if (!Arrays.equals(tried, latest.prices)) {
        latest = new Twist(tree, ownLoads, tried.clone(), 0);
      }
      double[] logOdds = latest.logOdds(link);
      double priceInOdds = tried[link];
      return price -> {
        double mean = tree.background(link).priced(price).meanOccupancy();
        for (int i = 0; i < logOdds.length; i++) {
          mean +=
              tree.width(i) / (1 + Math.exp(tree.width(i) * (price - priceInOdds) - logOdds[i]));
        }
        return mean;
      };
    }
  }
}
