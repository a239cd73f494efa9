package io.queuescope.models.multicast;

import io.queuescope.models.Execution;
import io.queuescope.models.Interval;
import io.queuescope.models.Precision;
import io.queuescope.models.RefusedException;
import io.queuescope.models.internal.occupancy.Logs;
import io.queuescope.models.internal.sampling.Ratio;
import io.queuescope.models.internal.sampling.Simulation;
import io.queuescope.models.internal.sampling.Stratum;
import io.queuescope.models.internal.sampling.Sum;
import io.queuescope.models.multicast.Multicast.Blocking;
import io.queuescope.models.multicast.Multicast.Method;
import io.queuescope.models.multicast.Multicast.PopulationResult;
import io.queuescope.models.multicast.Multicast.Result;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * Simulated blocking for infinite populations: the probability of a population's blocked states
 * over that of the states that fit. Populations below one link see the same, and share their sums.
 */
final class Simulator {
  private static final int FIRST_SAMPLES_PER_LANE = 2;
  private static final int ROUNDS_TO_CONVERGE = 20;
  private static final int MOST_CELLS = 6_000_000;
  private static final int MOST_CELLS_IN_A_ROW = 50_000;
  private static final int MOST_OUTPUTS = 100_000;

  /** With lower odds, overfilled states may be missing by underflow and not because none exist. */
  private static final double LEAST_LOG_ODDS_TO_TAKE_OUT = -200;

  private record Request(int home, int channel) {}

  private final Tree tree;
  private final int[] reported;
  private final Precision precision;
  private final Simulation simulation;
  private final int[] homes;
  private final long[] widths;
  private final Map<Request, Sum> blocked = new HashMap<>();

  Simulator(Tree tree, int[] reported, Precision precision, Execution execution) {
    this.tree = tree;
    this.reported = reported;
    this.precision = precision;
    simulation = new Simulation(precision.seed(), execution);
    homes = IntStream.range(0, tree.populations()).map(tree::home).distinct().toArray();
    widths = Arrays.stream(reported).mapToLong(tree::width).distinct().sorted().toArray();
  }

  Result solve(Method method) {
    Sum fits = method == Method.MONTE_CARLO ? addPlainStates() : addStrips();
    List<Ratio> targets = new ArrayList<>();
    Map<Request, Ratio> ratios = new HashMap<>();
    Map<Integer, Ratio> averages = new HashMap<>();
    for (int home : homes) {
      Sum average = new Sum();
      boolean simulated = false;
      for (int channel : reported) {
        Request request = new Request(home, channel);
        Sum sum = blocked.get(request);
        if (sum != null) {
          targets.add(ratios.computeIfAbsent(request, key -> new Ratio(sum, fits)));
          simulated |= tree.share(channel) > 0;
        }
        if (tree.share(channel) > 0 && (sum != null || !canFit(home, channel))) {
          average.plus(tree.share(channel), sum == null ? fits : sum);
        }
      }
      if (simulated && reported.length == tree.channels()) {
        targets.add(averages.computeIfAbsent(home, key -> new Ratio(average, fits)));
      }
    }
    boolean converged = simulation.run(targets, precision.relativeError(), precision.mostSteps());
    List<PopulationResult> populations =
        IntStream.range(0, tree.populations())
            .mapToObj(p -> result(tree.home(p), ratios, averages))
            .toList();
    return new Result(method, populations, converged, simulation.samples());
  }

  private PopulationResult result(
      int home, Map<Request, Ratio> ratios, Map<Integer, Ratio> averages) {
    List<Blocking> channels = new ArrayList<>();
    double surelyRefused = 0;
    for (int channel : reported) {
      double known = canFit(home, channel) ? 0 : 1;
      Ratio ratio = ratios.get(new Request(home, channel));
      Interval blocking = ratio == null ? Interval.exactly(known) : ratio.interval().atMost(1);
      channels.add(new Blocking(blocking, blocking));
      surelyRefused += tree.share(channel) * known;
    }
    Ratio average = averages.get(home);
    return new PopulationResult(
        List.copyOf(channels),
        Optional.of(average == null ? Interval.exactly(surelyRefused) : average.interval())
            .map(all -> all.atMost(1))
            .filter(all -> reported.length == tree.channels()));
  }

  private boolean canFit(int home, int channel) {
    return tree.width(channel) <= tree.routeCapacity(home);
  }

  /** The most that the link could carry if it had no limit. */
  private double mostOccupancy(int link, double[] logOdds) {
    if (tree.background(link).classes() > 0) {
      return Double.POSITIVE_INFINITY;
    }
    return IntStream.range(0, logOdds.length)
        .mapToDouble(i -> logOdds[i] > Logs.ZERO ? (double) tree.width(i) : 0)
        .sum();
  }

  /** For each link, the reported channels that all other traffic together could keep out of it. */
  private int[][] channelsAtRisk(Twist twist) {
    int[][] atRisk = new int[tree.links()][];
    for (int link = 0; link < atRisk.length; link++) {
      double[] logOdds = twist.logOdds(link);
      double excess = mostOccupancy(link, logOdds) - tree.capacity(link);
      int at = link;
      atRisk[link] =
          Arrays.stream(reported)
              .filter(
                  i -> canFit(at, i) && excess + (logOdds[i] > Logs.ZERO ? 0 : tree.width(i)) > 0)
              .toArray();
    }
    return atRisk;
  }

  private void add(int home, int channel, double weight, Stratum stratum, int output) {
    if (canFit(home, channel)) {
      blocked
          .computeIfAbsent(new Request(home, channel), key -> new Sum())
          .plusBounded(weight, stratum, output, 1);
    }
  }

  private Sum addPlainStates() {
    Twist plain = Twist.none(tree);
    int fits = tree.channels() * homes.length;
    refuseIfLarge(1, fits);
    Stratum stratum =
        simulation.add(
            fits + 1,
            FIRST_SAMPLES_PER_LANE,
            (lane, random, samples, sums) -> {
              State state = new State(tree);
              boolean[] refused = new boolean[tree.links()];
              for (int n = 0; n < samples; n++) {
                state.drawAll(plain, random);
                if (plain.discount(state.room()) == 0) {
                  sums[fits]++;
                  for (int channel : reported) {
                    state.findRefusals(channel, refused);
                    for (int h = 0; h < homes.length; h++) {
                      sums[channel * homes.length + h] += refused[homes[h]] ? 1 : 0;
                    }
                  }
                }
              }
              return state.steps();
            });
    int[][] atRisk = channelsAtRisk(plain);
    for (int h = 0; h < homes.length; h++) {
      int home = homes[h];
      IntStream route = IntStream.iterate(home, link -> link >= 0, tree::parent);
      for (int channel : route.flatMap(link -> Arrays.stream(atRisk[link])).distinct().toArray()) {
        add(home, channel, 1, stratum, channel * homes.length + h);
      }
    }
    return new Sum().plusBounded(1, stratum, fits, 1);
  }

  /** Whether inverse convolution can start, with most of the work limit still to spend. */
  boolean stripsAreAffordable() {
    return !isLarge(strata(), outputs(), ROUNDS_TO_CONVERGE);
  }

  private double strata() {
    return tree.links() * Math.min(2.0 * widths.length, reported.length);
  }

  private long outputs() {
    return IntStream.range(0, tree.links())
        .mapToLong(link -> (long) listeners(link).length * reported.length)
        .sum();
  }

  private Sum addStrips() {
    refuseIfLarge(strata(), outputs());
    Twist plain = Twist.none(tree);
    Twist fitting = plain.fitting();
    int[][] atRisk = channelsAtRisk(plain);
    int cells = Math.min(MOST_CELLS_IN_A_ROW, MOST_CELLS / tree.links() / (tree.channels() + 1));
    for (int link = 0; link < tree.links(); link++) {
      long widest = Arrays.stream(atRisk[link]).mapToLong(tree::width).max().orElse(0);
      if (widest > 0) {
        Twist twist = fitting.filling(link, tree.capacity(link) - widest + 1);
        double logBound = twist.logBound() - fitting.logBound();
        if (logBound > Logs.NEGLIGIBLE) {
          LinkLaw law = new LinkLaw(twist, link, tree.capacity(link) + widest, cells);
          for (long width : widths) {
            int[] alike = Arrays.stream(atRisk[link]).filter(i -> tree.width(i) == width).toArray();
            addStrips(law, logBound, width, alike);
          }
        }
      }
    }
    Stratum stratum =
        simulation.add(
            1,
            2 * FIRST_SAMPLES_PER_LANE,
            (lane, random, samples, sums) -> {
              State state = new State(tree);
              for (int n = 0; n < samples; n++) {
                state.drawAll(fitting, random);
                sums[0] += Math.exp(-fitting.discount(state.room()));
              }
              return state.steps();
            });
    return new Sum().plusBounded(1, stratum, 0, 1);
  }

  /** Serves each channel from the strip in which more samples have it as that strip needs it. */
  private void addStrips(LinkLaw law, double logBound, long width, int[] channels) {
    double overfilledOverFull =
        StripSampler.strip(law, width, true).logTotal()
            - StripSampler.strip(law, width, false).logTotal();
    double threshold = Math.max(LEAST_LOG_ODDS_TO_TAKE_OUT, overfilledOverFull);
    int[] listeners = listeners(law.link());
    for (boolean overfilled : new boolean[] {false, true}) {
      int[] served =
          Arrays.stream(channels).filter(i -> (law.logOdds(i) > threshold) == overfilled).toArray();
      StripSampler sampler = new StripSampler(law, width, overfilled, served, listeners);
      if (Arrays.stream(served).allMatch(i -> logBound + sampler.logScale(i) < Logs.NEGLIGIBLE)) {
        continue;
      }
      Stratum stratum =
          simulation.add(served.length * listeners.length, FIRST_SAMPLES_PER_LANE, sampler);
      for (int c = 0; c < served.length; c++) {
        double logScale = logBound + sampler.logScale(served[c]);
        for (int l = 0; logScale >= Logs.NEGLIGIBLE && l < listeners.length; l++) {
          add(listeners[l], served[c], Math.exp(logScale), stratum, c * listeners.length + l);
        }
      }
    }
  }

  /** The links in this one's subtree that populations hang below. */
  private int[] listeners(int link) {
    return Arrays.stream(homes).filter(home -> tree.feeds(link, home)).toArray();
  }

  private void refuseIfLarge(double strata, long outputs) {
    if (isLarge(strata, outputs, 1)) {
      throw new RefusedException("the tree is too large to simulate; use method reduced-load");
    }
  }

  private boolean isLarge(double strata, long outputs, int rounds) {
    double stepsPerState = tree.channels() * (2 + tree.links() / 2.0);
    double firstRound = strata * FIRST_SAMPLES_PER_LANE * Simulation.LANES * stepsPerState;
    double lawCells = 8.0 * tree.channels() * tree.links() * Math.min(strata, tree.links());
    return outputs > MOST_OUTPUTS
        || lawCells > 2 * MOST_CELLS
        || rounds * firstRound > Math.max(precision.mostSteps(), Precision.DEFAULT.mostSteps());
  }
}
