package io.queuescope.models.lossnetwork;

import io.queuescope.models.internal.occupancy.Poisson;
import io.queuescope.models.internal.occupancy.Prices;
import java.util.Arrays;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;

/**
 * A connected loss network in whole resource units, in which every class fits its empty route. A
 * state is the number of calls of each class; its "room" is the free units of each link. Immutable,
 * provided that callers leave the arrays alone.
 */
final class Network implements Prices.Demand {
  private final long[] capacities;
  private final long[] widths;
  private final double[] loads;
  private final int[][] routes;
  private final int[] origins;
  private final int[][] users;
  private final long[] grains;
  private final int hops;

  Network(long[] capacities, long[] widths, double[] loads, int[][] routes, int[] origins) {
    this.capacities = capacities;
    this.widths = widths;
    this.loads = loads;
    this.routes = routes;
    this.origins = origins;
    IntStream.Builder[] crossing = new IntStream.Builder[capacities.length];
    Arrays.setAll(crossing, link -> IntStream.builder());
    grains = new long[capacities.length];
    for (int k = 0; k < routes.length; k++) {
      for (int link : routes[k]) {
        crossing[link].add(k);
        if (loads[k] > 0 && (grains[link] == 0 || widths[k] < grains[link])) {
          grains[link] = widths[k];
        }
      }
    }
    users = Arrays.stream(crossing).map(each -> each.build().toArray()).toArray(int[][]::new);
    hops = Arrays.stream(routes).mapToInt(route -> route.length).sum();
  }

  int classes() {
    return widths.length;
  }

  int links() {
    return capacities.length;
  }

  /** The lengths of all routes together. */
  int hops() {
    return hops;
  }

  /** The work of drawing one state and testing it. */
  long stepsPerState() {
    return 2 + 4L * classes() + hops / 2;
  }

  /** The class's place in the scenario. */
  int origin(int k) {
    return origins[k];
  }

  long width(int k) {
    return widths[k];
  }

  double load(int k) {
    return loads[k];
  }

  int[] route(int k) {
    return routes[k];
  }

  int[] users(int link) {
    return users[link];
  }

  long[] widths(int[] classes) {
    return Arrays.stream(classes).mapToLong(this::width).toArray();
  }

  @Override
  public long capacity(int link) {
    return capacities[link];
  }

  /** 0 if no class with a load crosses the link. */
  @Override
  public long grain(int link) {
    return grains[link];
  }

  long[] emptyRoom() {
    return capacities.clone();
  }

  /** Takes {@code calls} more calls of class k out of {@code room}; fewer if negative. */
  void occupy(int k, long calls, long[] room) {
    for (int link : routes[k]) {
      room[link] -= calls * widths[k];
    }
  }

  /** Sets the room of a state, and returns how many links it overfills. */
  int fillRoom(long[] calls, long[] room) {
    int overfilled = 0;
    for (int link = 0; link < room.length; link++) {
      // Doubles cannot overflow, and are exact for every occupancy near a capacity.
      double used = 0;
      for (int k : users[link]) {
        used += (double) calls[k] * widths[k];
      }
      room[link] = capacities[link] - (long) used;
      overfilled += room[link] < 0 ? 1 : 0;
    }
    return overfilled;
  }

  /** The least room on the route of class k. */
  long leastRoom(int k, long[] room) {
    long least = Long.MAX_VALUE;
    for (int link : routes[k]) {
      least = Math.min(least, room[link]);
    }
    return least;
  }

  boolean blocks(int k, long[] room) {
    return leastRoom(k, room) < widths[k];
  }

  /** The calls of class k that fit into the empty network. */
  long mostCalls(int k) {
    return leastRoom(k, capacities) / widths[k];
  }

  /** As {@link #mostCalls}, but no more than have a probability worth counting. */
  long likelyCalls(int k) {
    return Math.min(mostCalls(k), Poisson.reach(loads[k]));
  }

  /** A bound below the calls of class k that fit, whatever the other classes hold. */
  long fewestPlaces(int k) {
    double fewest = (double) mostCalls(k);
    for (int link : routes[k]) {
      double left = (double) capacities[link];
      for (int other : users[link]) {
        left -= other == k || loads[other] == 0 ? 0 : (double) widths[other] * mostCalls(other);
      }
      fewest = Math.min(fewest, Math.max(0, left) / widths[k]);
    }
    return (long) fewest;
  }

  /** Whether class k has no calls of its own and always finds room. */
  boolean isNeverBlocked(int k) {
    return loads[k] == 0 && fewestPlaces(k) > 0;
  }

  double routePrice(int k, double[] prices) {
    double sum = 0;
    for (int link : routes[k]) {
      sum += prices[link];
    }
    return sum;
  }

  /** The load of class k, twisted by a price for each unit that a call takes. */
  double pricedLoad(int k, double routePrice) {
    return loads[k] == 0 ? 0 : Math.exp(Math.log(loads[k]) - widths[k] * routePrice);
  }

  @Override
  public DoubleUnaryOperator meanOccupancy(int link, double[] prices) {
    int[] crossing = users[link];
    double[] elsewhere = new double[crossing.length];
    Arrays.setAll(elsewhere, i -> routePrice(crossing[i], prices) - prices[link]);
    return price -> {
      double mean = 0;
      for (int i = 0; i < crossing.length; i++) {
        mean += widths[crossing[i]] * pricedLoad(crossing[i], elsewhere[i] + price);
      }
      return mean;
    };
  }
}
