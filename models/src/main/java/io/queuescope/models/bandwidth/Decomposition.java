package io.queuescope.models.bandwidth;

import io.queuescope.models.bandwidth.RouteTrees.Branch;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/**
 * Throughputs from a normalising constant G that is a product over the links.
 *
 * <p>In a tree, balanced fairness leaves a link either full or carrying the sum R of the rates that
 * its branches would have without it. Its mean rate is its traffic A. These two facts give the link
 * the factor Z = E[max(0, C - R)] / (C - A), and its own rate the law of R over Z below the
 * capacity C, with the rest at C. The product of the factors is exact in trees, and in lines too.
 * In other networks it treats as independent the groups that reach a link by different ways.
 *
 * <p>A class's throughput is 1 over the derivative of log G by its traffic. One pass back through
 * the sums gives all these derivatives.
 */
final class Decomposition {
  private record Sum(RateLaw left, RateLaw right, RateLaw total) {}

  private final double[] trafficBps;
  private final int cells;
  private final Map<Branch, Solved> solved = new HashMap<>();
  private final double[] secondsPerBit;
  private boolean exact = true;

  /** Solves it, with about {@code cells} rates at most in each law. */
  Decomposition(RouteTrees trees, double[] trafficBps, int cells) {
    this.trafficBps = trafficBps;
    this.cells = cells;
    secondsPerBit = new double[trafficBps.length];
    List<Branch> branches = trees.branches();
    branches.forEach(branch -> solved.put(branch, new Solved(branch)));
    for (int i = branches.size() - 1; i >= 0; i--) {
      solved(branches.get(i)).passSlopes();
    }
  }

  double[] throughputsBps() {
    return Arrays.stream(secondsPerBit).map(seconds -> 1 / seconds).toArray();
  }

  /** Whether no rate had to be moved onto a grid. */
  boolean keptEveryRate() {
    return exact;
  }

  private Solved solved(Branch branch) {
    return Objects.requireNonNull(solved.get(branch));
  }

  private double traffic(int[] classes) {
    return Arrays.stream(classes).mapToDouble(k -> trafficBps[k]).sum();
  }

  private final class Solved {
    private final Branch branch;
    private final List<Sum> sums = new ArrayList<>();
    private final RateLaw offered;
    private final int[] below;
    private final double spareBps;
    private final double factor;
    private final RateLaw carried;

    Solved(Branch branch) {
      this.branch = branch;
      offered = offered();
      exact &= offered.isExact();
      double capacityBps = branch.capacityBps;
      below =
          Arrays.stream(offered.likely()).filter(i -> offered.ratesBps[i] < capacityBps).toArray();
      double allBps = traffic(branch.classes);
      double startingBps = traffic(branch.starting);
      spareBps = capacityBps - allBps;
      double idleBps = 0;
      double notFull = 0;
      for (int i : below) {
        idleBps += offered.chances[i] * (capacityBps - offered.ratesBps[i]);
        notFull += offered.chances[i];
      }
      factor = idleBps / spareBps;
      double[] rates = new double[below.length + 1];
      double[] chances = new double[rates.length];
      for (int at = 0; at < below.length; at++) {
        rates[at] = offered.ratesBps[below[at]];
        chances[at] = offered.chances[below[at]] / factor;
      }
      // The chance of a full link is 1 less the others, here in a form that keeps a tiny one.
      double fedBps = allBps - startingBps;
      double atCapacity = offered.chanceOf(capacityBps) * (capacityBps - fedBps);
      rates[below.length] = capacityBps;
      chances[below.length] =
          (startingBps * notFull + offered.fullExcessBps(fedBps) + atCapacity) / idleBps;
      carried = RateLaw.of(rates, chances);
    }

    /** Adds the feeders two at a time, in rounds, so that few sums are of large laws. */
    private RateLaw offered() {
      Deque<RateLaw> laws = new ArrayDeque<>(List.of(RateLaw.silent()));
      branch.feeders.forEach(feeder -> laws.add(solved(feeder).carried));
      while (laws.size() > 1) {
        RateLaw left = laws.remove();
        RateLaw right = laws.remove();
        RateLaw total = RateLaw.sum(left, right, branch.capacityBps, cells);
        sums.add(new Sum(left, right, total));
        laws.add(total);
      }
      return laws.remove();
    }

    void passSlopes() {
      // The chances add up to 1, so only the slopes' differences from that of a full link count.
      double whenFull = carried.slopes[below.length];
      double byLogFactor = branch.root ? 1 : 0;
      for (int at = 0; at < below.length; at++) {
        byLogFactor -= (carried.slopes[at] - whenFull) * carried.chances[at];
      }
      for (int k : branch.classes) {
        secondsPerBit[k] += byLogFactor / spareBps;
      }
      for (int at = 0; at < below.length; at++) {
        double idleBps = branch.capacityBps - carried.ratesBps[at];
        offered.slopes[below[at]] =
            (carried.slopes[at] - whenFull + byLogFactor * idleBps / spareBps) / factor;
      }
      for (int i = sums.size() - 1; i >= 0; i--) {
        Sum sum = sums.get(i);
        sum.total.passSlopes(sum.left, sum.right, branch.capacityBps);
      }
    }
  }
}
