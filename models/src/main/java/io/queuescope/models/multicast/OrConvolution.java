package io.queuescope.models.multicast;

import io.queuescope.models.Execution;
import io.queuescope.models.Interval;
import io.queuescope.models.RefusedException;
import io.queuescope.models.internal.occupancy.Logs;
import io.queuescope.models.internal.sampling.Workers;
import io.queuescope.models.multicast.Multicast.Blocking;
import io.queuescope.models.multicast.Multicast.Method;
import io.queuescope.models.multicast.Multicast.Population;
import io.queuescope.models.multicast.Multicast.PopulationResult;
import io.queuescope.models.multicast.Multicast.Result;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import java.util.Optional;

/**
 * Exact blocking. On the way up, the weights of the sets of channels that each link carries are
 * OR-convolved and truncated. On the way down, each part learns the weight of the rest of the tree
 * for each set, and for each channel the share of that in which a link above blocks it. So one pass
 * serves every population, and nothing is subtracted. All weights are logarithms.
 */
final class OrConvolution {
  private static final int MOST_CHANNELS = 16;
  private static final double MOST_OPERATIONS = 2e10;
  private static final double MOST_CELLS = 16e6;

  private final Tree tree;
  private final int[] reported;
  private final Execution execution;
  private final ChannelSets sets;
  private final Audience[] audiences;
  private final PopulationResult[] results;
  private int resultsDone;

  private OrConvolution(Multicast scenario, Tree tree, int[] reported, Execution execution) {
    this.tree = tree;
    this.reported = reported;
    this.execution = execution;
    sets = new ChannelSets(tree);
    audiences = new Audience[tree.populations()];
    results = new PopulationResult[tree.populations()];
    Workers.run(
        audiences.length,
        progress(0, 0.3),
        p -> audiences[p] = audience(p, scenario.populations().get(p)));
  }

  static boolean isAffordable(Multicast scenario, int reported) {
    int channels = scenario.channels().size();
    int populations = scenario.populations().size();
    double convolutions = (populations - 1) * (3 + 2.0 * reported / 3);
    for (Population population : scenario.populations()) {
      convolutions += Math.log(population.users().orElse(1)) / Math.log(2);
    }
    return channels <= MOST_CHANNELS
        && convolutions * Math.pow(3, channels) <= MOST_OPERATIONS
        && (3.0 * populations + scenario.links().size()) * Math.pow(2, channels) <= MOST_CELLS;
  }

  static Result solve(Multicast scenario, Tree tree, int[] reported, Execution execution) {
    if (!isAffordable(scenario, reported.length)) {
      throw new RefusedException(
          (tree.channels() > MOST_CHANNELS
                  ? "method exact takes at most " + MOST_CHANNELS + " channels"
                  : "the tree is too large for method exact")
              + "; use reduced-load, or inverse-convolution for infinite populations");
    }
    OrConvolution solver = new OrConvolution(scenario, tree, reported, execution);
    double[] anySet = solver.sets.each(set -> 0);
    double[][] noneBlocked = new double[reported.length][anySet.length / 2];
    Arrays.stream(noneBlocked).forEach(weights -> Arrays.fill(weights, Logs.ZERO));
    solver.link(0).down(anySet, noneBlocked);
    return new Result(Method.EXACT, List.of(solver.results), true, 0);
  }

  private Execution progress(double from, double span) {
    return new Execution(execution.threads(), done -> execution.advance(from + span * done));
  }

  private Audience audience(int p, Population population) {
    if (population.users().isEmpty()) {
      double[] weights = sets.ofInfinite(p);
      return new Audience(p, weights, weights);
    }
    double[] oneFewer = sets.ofUsers(p, population.users().getAsInt() - 1);
    return new Audience(p, sets.withOneMore(p, oneFewer), oneFewer);
  }

  private Part link(int link) {
    Deque<Part> parts = new ArrayDeque<>();
    for (int p = 0; p < audiences.length; p++) {
      if (tree.home(p) == link) {
        parts.add(audiences[p]);
      }
    }
    for (int child = link + 1; child < tree.end(link); child = tree.end(child)) {
      parts.add(link(child));
    }
    while (parts.size() > 1) {
      parts.add(new Pair(parts.remove(), parts.remove(), link));
    }
    return new Limit(parts.remove(), link);
  }

  /** Some of the populations, with the links that only they use. */
  private abstract static class Part {
    final double[] weights;

    Part(double[] weights) {
      this.weights = weights;
    }

    /** Takes over its arguments; {@code blocked[r]} is over the sets without reported channel r. */
    abstract void down(double[] rest, double[][] blocked);
  }

  private final class Audience extends Part {
    private final int population;
    private final double[] seenByRequests;

    Audience(int population, double[] weights, double[] seenByRequests) {
      super(weights);
      this.population = population;
      this.seenByRequests = seenByRequests;
    }

    @Override
    void down(double[] rest, double[][] blocked) {
      double[] time = shares(weights, rest, blocked);
      double[] call = shares(seenByRequests, rest, blocked);
      List<Blocking> channels = new ArrayList<>();
      double average = 0;
      for (int r = 0; r < reported.length; r++) {
        channels.add(new Blocking(Interval.exactly(time[r]), Interval.exactly(call[r])));
        average += tree.share(reported[r]) * call[r];
      }
      results[population] =
          new PopulationResult(
              List.copyOf(channels),
              Optional.of(Interval.exactly(Math.min(1, average)))
                  .filter(all -> reported.length == tree.channels()));
      resultsDone++;
    }

    private double[] shares(double[] own, double[] rest, double[][] blocked) {
      double total = SetSums.dot(own, rest);
      double[] shares = new double[reported.length];
      for (int r = 0; r < shares.length; r++) {
        double share = Math.exp(SetSums.dot(SetSums.without(own, reported[r]), blocked[r]) - total);
        shares[r] = tree.neverFits(population, reported[r]) ? 1 : Math.min(1, share);
      }
      return shares;
    }
  }

  private final class Pair extends Part {
    private final Part left;
    private final Part right;

    Pair(Part left, Part right, int link) {
      super(sets.truncated(SetSums.convolve(left.weights, right.weights), link));
      this.left = left;
      this.right = right;
    }

    @Override
    void down(double[] rest, double[][] blocked) {
      pass(left, right, rest, blocked);
      pass(right, left, rest, blocked);
    }

    private void pass(Part to, Part beside, double[] rest, double[][] blocked) {
      double[][] passed = new double[1 + reported.length][];
      Workers.run(
          passed.length,
          progress(0.3 + 0.7 * resultsDone / results.length, 0),
          task ->
              // A channel that is on beside this part is on in all links above, and none blocks it.
              passed[task] =
                  task == 0
                      ? SetSums.correlate(rest, beside.weights)
                      : SetSums.correlate(
                          blocked[task - 1], SetSums.without(beside.weights, reported[task - 1])));
      to.down(passed[0], Arrays.copyOfRange(passed, 1, passed.length));
    }
  }

  private final class Limit extends Part {
    private final Part inner;
    private final int link;

    Limit(Part inner, int link) {
      super(new double[inner.weights.length]);
      this.inner = inner;
      this.link = link;
      RangeSums unicast = unicast();
      Arrays.setAll(weights, set -> inner.weights[set] + unicast.upTo(room(set)));
    }

    /** Made again on the way down, since all links' sums together could fill the heap. */
    private RangeSums unicast() {
      return new RangeSums(tree.background(link), tree.capacity(link));
    }

    private long room(int set) {
      return tree.capacity(link) - sets.occupancy(set);
    }

    @Override
    void down(double[] rest, double[][] blocked) {
      truncate(rest, blocked);
      inner.down(rest, blocked);
    }

    private void truncate(double[] rest, double[][] blocked) {
      RangeSums unicast = unicast();
      for (int r = 0; r < reported.length; r++) {
        Execution.checkCancelled();
        long width = tree.width(reported[r]);
        for (int index = 0; index < blocked[r].length; index++) {
          int set = SetSums.setWithout(index, reported[r]);
          blocked[r][index] =
              Logs.add(
                  blocked[r][index] + unicast.upTo(room(set) - width),
                  rest[set] + unicast.between(room(set) - width, room(set)));
        }
      }
      Arrays.setAll(rest, set -> rest[set] + unicast.upTo(room(set)));
    }
  }
}
