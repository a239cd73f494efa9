package io.queuescope.models.bandwidth;

import io.queuescope.models.Execution;
import io.queuescope.models.Interval;
import io.queuescope.models.bandwidth.Throughputs.Method;
import io.queuescope.models.bandwidth.Throughputs.OfClass;
import io.queuescope.models.bandwidth.Throughputs.Sampling;
import io.queuescope.models.internal.capacity.CapacitySet;
import io.queuescope.models.internal.sampling.Ratio;
import io.queuescope.models.internal.sampling.Sampler;
import io.queuescope.models.internal.sampling.Simulation;
import io.queuescope.models.internal.sampling.Stratum;
import io.queuescope.models.internal.sampling.Sum;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.concurrent.atomic.LongAdder;
import java.util.stream.IntStream;

/**
 * Throughput as G / Gk with both series cut after a number of flows, and their terms sampled
 * (Leino, Flow-Level Performance Analysis of Data Networks Using Processor Sharing Models, eq.
 * 3.29). See {@link FlowLattice} for the estimator.
 */
final class MonteCarloSums {
  /** Each lane's first round sees every class about this often. */
  private static final int FIRST_SIGHTINGS = 2;

  private static final int PILOT_DRAWS = 32;
  private static final double MOST_MEAN_LATTICE = 2e5;

  private final CapacitySet set;
  private final LoadLine line;
  private final MonteCarloOptions options;
  private final Execution execution;
  private final ClassDraw draw;
  private final LevelSums enumerated;
  private final int lastEnumerableLevel;
  private final LongAdder sampledStates = new LongAdder();
  private double nanosLeft;

  MonteCarloSums(
      CapacitySet set,
      LoadLine line,
      MonteCarloOptions options,
      double nanos,
      Execution execution) {
    this.set = set;
    this.line = line;
    this.options = options;
    this.execution = execution;
    draw = ClassDraw.byContention(set, line);
    enumerated = new LevelSums(set, line.traffic());
    lastEnumerableLevel = LevelSums.affordableLevel(set, nanos / 2);
    nanosLeft = nanos;
  }

  /** Empty if the series cannot be carried far enough within the work allowed. */
  Optional<Throughputs> solve() {
    Integer fixed = options.maxFlows();
    if (fixed != null) {
      return cutAfter(fixed, Double.POSITIVE_INFINITY);
    }
    for (int flows = 1; flows <= MonteCarloOptions.MOST_FLOWS && nanosLeft > 0; flows++) {
      Optional<Throughputs> settled = cutAfter(flows, options.relativeError());
      if (settled.isPresent()) {
        return settled;
      }
    }
    return Optional.empty();
  }

  /** Empty if the last term moves a throughput by {@code mostChange}, or the work runs out. */
  private Optional<Throughputs> cutAfter(int maxFlows, double mostChange) {
    int flows = maxFlows + 1;
    double lattice = meanLatticeSize(flows);
    double firstStates = lattice * Simulation.LANES * firstSamplesPerLane(flows);
    if (flows <= lastEnumerableLevel
        && (LevelSums.statesInLevel(line.classes(), flows) <= 4 * firstStates)) {
      return enumerate(maxFlows, mostChange);
    }
    if (lattice > MOST_MEAN_LATTICE || firstStates * nanosPerState(flows) > nanosLeft) {
      nanosLeft = 0;
      return Optional.empty();
    }
    return sample(maxFlows, mostChange);
  }

  private double meanLatticeSize(int flows) {
    FlowLattice lattice = new FlowLattice(set.newGauge(), draw.weightedBps(), flows);
    SplittableRandom random = new SplittableRandom(0);
    int[] drawn = new int[flows];
    double total = 0;
    for (int i = 0; i < PILOT_DRAWS; i++) {
      draw.fill(drawn, random);
      total += lattice.set(drawn);
    }
    return total / PILOT_DRAWS;
  }

  private double nanosPerState(int flows) {
    int distinct = Math.min(flows, line.classes());
    return set.nanosPerGauge(Math.min(flows / 2 + 1, distinct)) + 20 + 10 * distinct;
  }

  /** A rare class is observed in samples of its own, since waiting for it would cost more. */
  private boolean isRare(int flowClass, int flows) {
    return draw.probability(flowClass) * flows * line.classes() < 2;
  }

  private int firstCommonSamples(int flows) {
    double least =
        IntStream.range(0, line.classes())
            .filter(k -> !isRare(k, flows))
            .mapToDouble(draw::probability)
            .min()
            .orElse(1);
    return (int) Math.ceil(FIRST_SIGHTINGS / Math.min(1, least * flows));
  }

  private double firstSamplesPerLane(int flows) {
    long rare = IntStream.range(0, line.classes()).filter(k -> isRare(k, flows)).count();
    return firstCommonSamples(flows) + (double) FIRST_SIGHTINGS * rare;
  }

  private Optional<Throughputs> enumerate(int maxFlows, double mostChange) {
    while (enumerated.level() <= maxFlows) {
      long before = enumerated.states();
      enumerated.addLevel();
      nanosLeft -= (enumerated.states() - before) * nanosPerState(2 * enumerated.level());
    }
    double[] traffic = line.traffic();
    List<Interval> throughputs = new ArrayList<>();
    double change = 0;
    for (int k = 0; k < traffic.length; k++) {
      double total = 0;
      double flows = 0;
      double before = 0;
      for (int level = 0; level <= maxFlows; level++) {
        before = total / flows;
        total += enumerated.weight(level);
        flows += enumerated.flowWeight(level + 1, k);
      }
      change = Math.max(change, Math.abs(total / flows / before - 1));
      double throughput = traffic[k] * total / flows;
      throughputs.add(Interval.exactly(throughput));
    }
    return result(throughputs, new Sampling(maxFlows, 0, change, true), mostChange);
  }

  private Optional<Throughputs> sample(int maxFlows, double mostChange) {
    int flows = maxFlows + 1;
    Simulation simulation = new Simulation(options.seed() * 1009 + maxFlows, execution);
    Stratum common =
        simulation.add(
            FlowLattice.OUTPUTS * line.classes(), firstCommonSamples(flows), sampler(flows, -1));
    List<Ratio> throughputs = new ArrayList<>();
    List<Ratio> shorter = new ArrayList<>();
    for (int k = 0; k < line.classes(); k++) {
      boolean rare = isRare(k, flows);
      Stratum stratum =
          rare ? simulation.add(FlowLattice.OUTPUTS, FIRST_SIGHTINGS, sampler(flows, k)) : common;
      int first = rare ? 0 : FlowLattice.OUTPUTS * k;
      throughputs.add(ratio(stratum, first));
      shorter.add(ratio(stratum, first + 2));
    }
    // A first round shows whether more terms are needed, before precision is paid for.
    boolean converged = simulation.run(List.of(), options.relativeError(), 0);
    if (largestChange(throughputs, shorter) < mostChange) {
      converged = simulation.run(throughputs, options.relativeError(), (long) nanosLeft);
    }
    nanosLeft -= (double) simulation.work();
    double change = largestChange(throughputs, shorter);
    return result(
        throughputs.stream().map(Ratio::interval).toList(),
        new Sampling(maxFlows, simulation.samples(), change, converged),
        mostChange);
  }

  private static Ratio ratio(Stratum stratum, int output) {
    return new Ratio(new Sum().plus(1, stratum, output), new Sum().plus(1, stratum, output + 1));
  }

  private static double largestChange(List<Ratio> after, List<Ratio> before) {
    return IntStream.range(0, after.size())
        .mapToDouble(
            k -> Math.abs(after.get(k).interval().value() / before.get(k).interval().value() - 1))
        .max()
        .orElseThrow();
  }

  /** Samples with a chosen class as the one observer, or with all flows observing if it is -1. */
  private Sampler sampler(int flows, int observer) {
    return (lane, random, samples, sums) -> {
      FlowLattice lattice = new FlowLattice(set.newGauge(), draw.weightedBps(), flows);
      int[] drawn = new int[flows];
      long states = 0;
      for (int i = 0; i < samples; i++) {
        draw.fill(drawn, random);
        drawn[0] = observer < 0 ? drawn[0] : observer;
        states += (long) lattice.set(drawn);
        lattice.evaluate();
        if (observer < 0) {
          lattice.addAll(sums);
        } else {
          lattice.addObserver(observer, sums);
        }
      }
      sampledStates.add(states);
      return (long) (states * nanosPerState(flows) + 100.0 * flows * samples);
    };
  }

  private Optional<Throughputs> result(
      List<Interval> throughputs, Sampling sampling, double mostChange) {
    if (!(sampling.lastTermChange() < mostChange)) {
      return Optional.empty();
    }
    double[] alone = line.aloneBps();
    List<OfClass> classes = new ArrayList<>();
    for (Interval of : throughputs) {
      classes.add(new OfClass(of.value(), of.low(), of.high(), alone[classes.size()], null));
    }
    long states = enumerated.states() + sampledStates.sum();
    return Optional.of(new Throughputs(Method.MONTE_CARLO, classes, states, sampling, null));
  }
}
