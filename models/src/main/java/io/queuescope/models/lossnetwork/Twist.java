package io.queuescope.models.lossnetwork;

import io.queuescope.models.internal.occupancy.Poisson;
import io.queuescope.models.internal.occupancy.Prices;
import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.stream.IntStream;

/**
 * Independent Poisson laws centred on the most likely state that fits, or on the most likely one
 * that also leaves a given link too full for a given width. The likelihood ratio of a state is
 * exp(logBound - discount), where the discount is at least 0 in every such state. Immutable.
 */
final class Twist {
  private final Network network;
  private final int link;
  private final long edge;
  private final double[] prices;
  private final int[] priced;
  private final double[] loads;
  private final Poisson[] laws;
  private final double logBound;

  private Twist(Network network, double[] prices, int link, long edge) {
    this.network = network;
    this.link = link;
    this.edge = edge;
    this.prices = prices;
    priced = IntStream.range(0, prices.length).filter(each -> prices[each] != 0).toArray();
    loads = new double[network.classes()];
    Arrays.setAll(loads, k -> network.pricedLoad(k, network.routePrice(k, prices)));
    laws = Arrays.stream(loads).mapToObj(Poisson::new).toArray(Poisson[]::new);
    double sum = 0;
    for (int k = 0; k < loads.length; k++) {
      sum += loads[k] - network.load(k);
    }
    for (int each : priced) {
      sum += prices[each] * heldAt(each);
    }
    logBound = sum;
  }

  /** The laws themselves, unless a link is overloaded. */
  static Twist fitting(Network network) {
    return new Twist(network, Prices.fitting(network, network.links()), -1, 0);
  }

  /** The twist towards the states in which a link that has traffic blocks calls of this width. */
  Twist blocking(int full, long width) {
    long least = Math.max(network.capacity(full) - width + 1, network.grain(full));
    return new Twist(network, Prices.filling(network, prices, full, least), full, least);
  }

  private long heldAt(int each) {
    return prices[each] < 0 ? edge : network.capacity(each);
  }

  Network network() {
    return network;
  }

  /** The link that this twist fills. */
  int link() {
    return link;
  }

  /** The least occupancy at which that link blocks. */
  long edge() {
    return edge;
  }

  double load(int k) {
    return loads[k];
  }

  Poisson law(int k) {
    return laws[k];
  }

  /** The logarithm of Chernoff's bound on the probability of the states aimed at. */
  double logBound() {
    return logBound;
  }

  double discount(long[] room) {
    double sum = 0;
    for (int each : priced) {
      sum += discount(each, network.capacity(each) - room[each]);
    }
    return sum;
  }

  /** One link's part of the discount. */
  double discount(int each, long occupancy) {
    return prices[each] * (heldAt(each) - occupancy);
  }

  void draw(SplittableRandom random, long[] calls) {
    for (int k = 0; k < calls.length; k++) {
      calls[k] = laws[k].draw(random);
    }
  }

  /** The classes that do not cross the filled link. */
  int[] otherClasses() {
    int[] users = network.users(link);
    return IntStream.range(0, loads.length)
        .filter(k -> Arrays.binarySearch(users, k) < 0)
        .toArray();
  }
}
