package io.queuescope.models.internal.capacity;

import java.util.List;

/** A limit that all feasible rates obey: the sum of price times rate is at most 1. */
public final class Facet {
  private final double[] prices;
  private final List<Integer> links;

  /** Takes over {@code prices}, one for each class; {@code links} are those behind the limit. */
  Facet(double[] prices, List<Integer> links) {
    this.prices = prices;
    this.links = links;
  }

  double price(int flowClass) {
    return prices[flowClass];
  }

  List<Integer> links() {
    return links;
  }

  double load(double[] rates) {
    return Vectors.dot(prices, rates);
  }
}
