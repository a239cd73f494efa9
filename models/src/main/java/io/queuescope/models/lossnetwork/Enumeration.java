package io.queuescope.models.lossnetwork;

import io.queuescope.models.Execution;
import io.queuescope.models.internal.occupancy.Logs;
import io.queuescope.models.internal.occupancy.Occupancy;
import io.queuescope.models.internal.occupancy.Poisson;
import java.util.Arrays;
import java.util.Comparator;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * Exact blocking by visiting the allowed states. The class with the most places is summed in closed
 * form, so a visit covers a whole column of states that differ in that class alone.
 */
final class Enumeration {
  private static final long MOST_COLUMNS = 10_000_000;
  private static final long MOST_HOPS_VISITED = 4_000_000_000L;

  /** Sums are rescaled when a column outweighs their scale by more than exp(this). */
  private static final double HEADROOM = 10;

  private final Network network;
  private final Execution execution;
  private final int[] order;
  private final int summed;
  private final boolean[] sharedWithSummed;
  private final long[] likelyCalls;
  private final long[] room;
  private final long[] calls;
  private final Poisson[] laws;
  private final Exact sums;
  private long columns;
  private long visited;
  private double total;
  private double logScale = Logs.ZERO;

  private Enumeration(Network network, Execution execution) {
    this.network = network;
    this.execution = execution;
    likelyCalls = IntStream.range(0, network.classes()).mapToLong(network::likelyCalls).toArray();
    order =
        IntStream.range(0, network.classes())
            .boxed()
            .sorted(Comparator.comparingLong(k -> likelyCalls[k]))
            .mapToInt(Integer::intValue)
            .toArray();
    summed = order[order.length - 1];
    sharedWithSummed = new boolean[network.links()];
    for (int link : network.route(summed)) {
      sharedWithSummed[link] = true;
    }
    room = network.emptyRoom();
    calls = new long[order.length];
    laws = new Poisson[order.length];
    Arrays.setAll(laws, k -> new Poisson(network.load(k)));
    sums = new Exact(order.length);
  }

  /** Empty if there are too many states. */
  static Optional<Exact> solve(Network network, Execution execution) {
    return new Enumeration(network, execution).solve();
  }

  private Optional<Exact> solve() {
    long mostColumns = Math.min(MOST_COLUMNS, MOST_HOPS_VISITED / network.hops());
    if (likelyCalls[summed] >= Occupancy.MOST_UNITS || !count(0, mostColumns)) {
      return Optional.empty();
    }
    visit(0, 0, new TruncatedPoisson(network.load(summed), network.mostCalls(summed)));
    divideSums(total);
    return Optional.of(sums);
  }

  private long places(int k) {
    return network.leastRoom(k, room) / network.width(k);
  }

  /** Counts the columns, until there are too many. */
  private boolean count(int depth, long mostColumns) {
    Execution.checkCancelled();
    int k = order[depth];
    long most = k == summed ? 0 : Math.min(places(k), likelyCalls[k]);
    if (depth >= order.length - 2) {
      columns += most + 1;
      return columns <= mostColumns;
    }
    for (long n = 0; n <= most; n++) {
      if (!count(depth + 1, mostColumns)) {
        return false;
      }
      network.occupy(k, 1, room);
    }
    network.occupy(k, -most - 1, room);
    return true;
  }

  private void visit(int depth, double logWeight, TruncatedPoisson column) {
    int k = order[depth];
    if (k == summed) {
      addColumn(logWeight, column);
      return;
    }
    long most = Math.min(places(k), likelyCalls[k]);
    double logEmpty = laws[k].logProbability(0);
    for (calls[k] = 0; calls[k] <= most; calls[k]++) {
      visit(depth + 1, logWeight + (laws[k].logProbability(calls[k]) - logEmpty), column);
      network.occupy(k, 1, room);
    }
    network.occupy(k, -most - 1, room);
  }

  private void addColumn(double logWeightOfOthers, TruncatedPoisson column) {
    if (visited++ % 16_384 == 0) {
      execution.advance((double) visited / columns);
    }
    long places = places(summed);
    double logWeight = logWeightOfOthers + column.logShare(places);
    if (logWeight > logScale + HEADROOM) {
      divideSums(Math.exp(logWeight - logScale));
      logScale = logWeight;
    }
    if (logWeight - logScale < Logs.NEGLIGIBLE) {
      return;
    }
    double weight = Math.exp(logWeight - logScale);
    total += weight;
    for (int k = 0; k < calls.length; k++) {
      sums.blocking()[k] += weight * blockedShare(k, places, column);
      sums.meanCalls()[k] += weight * (k == summed ? column.meanCalls(places) : (double) calls[k]);
    }
  }

  /** The share of a column in which class k is blocked: its top, from some count on. */
  private double blockedShare(int k, long places, TruncatedPoisson column) {
    long tolerated = places;
    for (int link : network.route(k)) {
      long spare = room[link] - network.width(k);
      if (spare < 0) {
        return 1;
      }
      if (sharedWithSummed[link] && spare < tolerated * network.width(summed)) {
        tolerated = spare / network.width(summed);
      }
    }
    if (tolerated >= places - 1) {
      return tolerated == places ? 0 : column.blocking(places);
    }
    return column.chanceAbove(tolerated, places);
  }

  private void divideSums(double divisor) {
    total /= divisor;
    for (int k = 0; k < calls.length; k++) {
      sums.blocking()[k] /= divisor;
      sums.meanCalls()[k] /= divisor;
    }
  }
}
