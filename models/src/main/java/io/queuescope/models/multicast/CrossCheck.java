package io.queuescope.models.multicast;

import io.queuescope.models.Execution;
import io.queuescope.models.Interval;
import io.queuescope.models.Precision;
import io.queuescope.models.internal.sampling.Ratio;
import io.queuescope.models.internal.sampling.Simulation;
import io.queuescope.models.internal.sampling.Stratum;
import io.queuescope.models.internal.sampling.Sum;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.stream.IntStream;

/**
 * A short simulation that shares no assumption with {@link ReducedLoad}, and so says how far off
 * that can be. Alike populations pool what they see.
 */
final class CrossCheck {
  /** From an empty tree, the viewers are then within a few in 100,000 of their mean number. */
  private static final int WARM_UP_SWEEPS = 10;

  private static final int FIRST_SWEEPS_PER_LANE = 4;
  private static final int STEPS_PER_MOVE = 3;
  private static final double SHARE_OF_EFFORT = 0.5;

  /** With more figures, only each population's average is observed. */
  private static final int MOST_OUTPUTS = 40_000;

  private static final int IDLE = 0;
  private static final int AVERAGE = 1;
  private static final int FIRST_CHANNEL = 2;

  private final Tree tree;
  private final Symmetry symmetry;
  private final boolean byChannel;

  /** By the first of alike populations: where their outputs start, and how many they are. */
  private final int[] offsets;

  private final int[] alike;
  private final long stepsPerSweep;
  private final long widest;
  private final ViewerChain[] chains = new ViewerChain[Simulation.LANES];
  private final Simulation simulation;
  private final Stratum stratum;

  private CrossCheck(Tree tree, Symmetry symmetry, long stepsPerSweep, Simulation simulation) {
    this.tree = tree;
    this.symmetry = symmetry;
    this.stepsPerSweep = stepsPerSweep;
    this.simulation = simulation;
    widest = IntStream.range(0, tree.channels()).mapToLong(tree::width).max().orElseThrow();
    int[] distinct = symmetry.distinctPopulations();
    byChannel = 2L * distinct.length * tree.channels() <= MOST_OUTPUTS;
    int each = FIRST_CHANNEL + (byChannel ? 2 * tree.channels() : 0);
    offsets = new int[tree.populations()];
    alike = new int[tree.populations()];
    for (int i = 0; i < distinct.length; i++) {
      offsets[distinct[i]] = i * each;
    }
    for (int p = 0; p < alike.length; p++) {
      alike[symmetry.population(p)]++;
    }
    stratum = simulation.add(distinct.length * each, FIRST_SWEEPS_PER_LANE, this::draw);
  }

  /** Empty if there are too many users to move one by one. */
  static Optional<CrossCheck> run(
      Tree tree, Symmetry symmetry, Precision precision, Execution execution) {
    double steps = STEPS_PER_MOVE * ViewerChain.movesPerSweep(tree);
    double first = steps * Simulation.LANES * (WARM_UP_SWEEPS + FIRST_SWEEPS_PER_LANE);
    if (first > (double) Math.max(precision.mostSteps(), Precision.DEFAULT.mostSteps())) {
      return Optional.empty();
    }
    Simulation simulation = new Simulation(precision.seed(), execution);
    CrossCheck check = new CrossCheck(tree, symmetry, (long) steps, simulation);
    List<Ratio> targets =
        Arrays.stream(symmetry.distinctPopulations())
            .mapToObj(p -> check.perRequest(p, AVERAGE))
            .toList();
    simulation.run(
        targets,
        precision.relativeError(),
        (long) (SHARE_OF_EFFORT * (double) precision.mostSteps()));
    return Optional.of(check);
  }

  long samples() {
    return simulation.samples();
  }

  /** Over all of a population's requests. */
  Interval callBlocking(int population) {
    return perRequest(population, AVERAGE).interval();
  }

  Interval callBlocking(int population, int channel) {
    return byChannel
        ? perRequest(population, FIRST_CHANNEL + 2 * channel).interval()
        : new Interval(0, 0, Math.min(1, callBlocking(population).high() / tree.share(channel)));
  }

  Interval timeBlocking(int population, int channel) {
    if (tree.users(population) == 0) {
      return callBlocking(population, channel);
    }
    return byChannel
        ? Ratio.of(sum(population, FIRST_CHANNEL + 2 * channel + 1)).interval()
        : new Interval(0, 0, 1);
  }

  private Ratio perRequest(int population, int output) {
    return new Ratio(
        sum(population, output), new Sum().plus(1, stratum, offset(population) + IDLE));
  }

  private Sum sum(int population, int output) {
    return new Sum().plusBounded(1, stratum, offset(population) + output, 1);
  }

  private int offset(int population) {
    return offsets[symmetry.population(population)];
  }

  private long draw(int lane, SplittableRandom random, int samples, double[] sums) {
    int warmUp = chains[lane] == null ? WARM_UP_SWEEPS : 0;
    if (warmUp > 0) {
      chains[lane] = new ViewerChain(tree);
    }
    ViewerChain chain = chains[lane];
    chain.wake();
    long steps = (warmUp + samples) * stepsPerSweep;
    for (int sweep = -warmUp; sweep < samples; sweep++) {
      chain.sweep(random);
      for (int p = 0; sweep >= 0 && p < tree.populations(); p++) {
        steps += observe(chain, p, sums);
      }
    }
    chain.rest();
    return steps;
  }

  /** Returns the work. Requests come from idle users, so those weigh the call blocking. */
  private int observe(ViewerChain chain, int population, double[] sums) {
    int offset = offset(population);
    double weight = 1.0 / alike[symmetry.population(population)];
    double requests = weight * chain.idleShare(population);
    sums[offset + IDLE] += requests;
    if (chain.leastRoom(population) >= widest) {
      return 1;
    }
    for (int c = 0; c < tree.channels(); c++) {
      if (!chain.admits(population, c)) {
        sums[offset + AVERAGE] += requests * tree.share(c);
        if (byChannel) {
          sums[offset + FIRST_CHANNEL + 2 * c] += requests;
          sums[offset + FIRST_CHANNEL + 2 * c + 1] += weight;
        }
      }
    }
    return tree.channels();
  }
}
