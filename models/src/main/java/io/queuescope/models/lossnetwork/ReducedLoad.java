package io.queuescope.models.lossnetwork;

import io.queuescope.models.Execution;
import io.queuescope.models.internal.flows.Bottlenecks;
import java.util.Arrays;
import java.util.BitSet;
import java.util.stream.IntStream;

/**
 * The reduced-load approximation. Each link is solved exactly, for the load that the other links
 * would let through if they refused calls independently, until the links agree. Links that cannot
 * limit anything are left out, since they would count the same refusals twice.
 */
final class ReducedLoad {
  private static final double TOLERANCE = 1e-8;
  private static final int MOST_PASSES = 2000;

  /** Multiplications in one pass over the links, beyond which units grow, and in all passes. */
  private static final double PASS_OPERATIONS = 5e7;

  private static final double ALL_OPERATIONS = 5e9;
  private static final double FEWEST_UNITS = 1000;
  private static final double MOST_UNITS = 1e6;
  private static final double LEAST_ADMITTED = 1e-300;

  private final Network network;

  /** By class: the logarithm of the chance that its whole route admits a call. */
  private final double[] logAdmitted;

  /** By link, in the order of its users: its own part of that. */
  private final double[][] parts;

  private final boolean converged;

  ReducedLoad(Network network, Execution execution) {
    this.network = network;
    logAdmitted = new double[network.classes()];
    parts = new double[network.links()][];
    Arrays.setAll(parts, link -> new double[network.users(link).length]);
    BitSet links =
        Bottlenecks.of(
            IntStream.range(0, network.classes()).mapToObj(network::route).toArray(int[][]::new),
            Arrays.stream(network.emptyRoom()).asDoubleStream().toArray());
    double perUnit =
        links.stream()
            .mapToDouble(
                link -> 3.0 + Arrays.stream(network.widths(network.users(link))).distinct().count())
            .sum();
    long units = (long) Math.max(FEWEST_UNITS, Math.min(MOST_UNITS, PASS_OPERATIONS / perUnit));
    long used = Math.min(units, links.stream().mapToLong(network::capacity).max().orElse(1));
    double passes = Math.min(MOST_PASSES, ALL_OPERATIONS / (perUnit * (double) used));
    double change = 1;
    for (int pass = 0; pass < passes && change > TOLERANCE; pass++) {
      execution.advance(Math.log(change) / Math.log(TOLERANCE));
      change = 0;
      for (int link : links.stream().toArray()) {
        change = Math.max(change, update(link, units));
      }
    }
    converged = change <= TOLERANCE;
  }

  boolean converged() {
    return converged;
  }

  double blocking(int k) {
    return Math.max(0, -Math.expm1(logAdmitted[k]));
  }

  double meanCalls(int k) {
    return network.load(k) * Math.exp(logAdmitted[k]);
  }

  /** Solves one link again, and returns the greatest relative change. */
  private double update(int link, long mostUnits) {
    Execution.checkCancelled();
    int[] users = network.users(link);
    long capacity = Math.min(mostUnits, network.capacity(link));
    double unit = (double) network.capacity(link) / (double) capacity;
    long[] widths = new long[users.length];
    double[] stretch = new double[users.length];
    double[] loads = new double[users.length];
    for (int i = 0; i < users.length; i++) {
      // A width that is rounded to larger units keeps its traffic.
      double units = (double) network.width(users[i]) / unit;
      widths[i] = Math.max(1, Math.round(units));
      stretch[i] = units / (double) widths[i];
      double elsewhere = Math.min(0, logAdmitted[users[i]] - parts[link][i]);
      loads[i] = stretch[i] * network.load(users[i]) * Math.exp(elsewhere);
    }
    Exact exact = SingleLink.solve(capacity, widths, loads).orElseThrow();
    double change = 0;
    for (int i = 0; i < users.length; i++) {
      double blocking = exact.blocking()[i];
      double admitted = loads[i] > 0 ? exact.meanCalls()[i] / loads[i] : 1 - blocking;
      double part =
          stretch[i]
              * (blocking < 0.5
                  ? Math.log1p(-blocking)
                  : Math.log(Math.max(LEAST_ADMITTED, admitted)));
      double moved = part - parts[link][i];
      parts[link][i] = part;
      logAdmitted[users[i]] = logAdmittedOnRoute(users[i]);
      change = Math.max(change, Math.abs(moved) / (LEAST_ADMITTED - logAdmitted[users[i]]));
    }
    return change;
  }

  /** Summed afresh, since adding the changes would drown a tiny blocking in rounding. */
  private double logAdmittedOnRoute(int k) {
    double sum = 0;
    for (int link : network.route(k)) {
      sum += parts[link][Arrays.binarySearch(network.users(link), k)];
    }
    return sum;
  }
}
