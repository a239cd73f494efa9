package io.queuescope.models.lossnetwork;

import io.queuescope.models.internal.sampling.Ratio;
import io.queuescope.models.internal.sampling.Sampler;
import io.queuescope.models.internal.sampling.Simulation;
import io.queuescope.models.internal.sampling.Stratum;
import io.queuescope.models.internal.sampling.Sum;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.LongStream;

/**
 * The two methods that draw each class's calls independently, as if it were alone in the network.
 * Output 2k is class k's chance of being blocked in a state that fits, and 2k + 1 that of a fit.
 */
final class IndependentStates implements Sampler {
  private static final int FIRST_SAMPLES_PER_LANE = 16;

  private final Network network;
  private final TruncatedPoisson[] laws;
  private final boolean averaged;

  private IndependentStates(Network network, Budget budget, boolean averaged) {
    this.network = network;
    this.laws = TruncatedPoisson.of(network, budget);
    this.averaged = averaged;
  }

  /** Plain Monte Carlo: the share of blocking states among those that fit. */
  static Estimator counted(Network network, Simulation simulation, Budget budget) {
    return new IndependentStates(network, budget, false).estimator(simulation, k -> 1);
  }

  /** Conditional expectations: each class's own calls are summed over, given the others. */
  static Estimator averaged(Network network, Simulation simulation, Budget budget) {
    IndependentStates states = new IndependentStates(network, budget, true);
    return states.estimator(simulation, states::largestAverage);
  }

  private double largestAverage(int k) {
    return LongStream.rangeClosed(network.fewestPlaces(k), network.likelyCalls(k))
        .mapToDouble(places -> laws[k].blocking(places) * Math.exp(laws[k].logShare(places)))
        .max()
        .orElse(0);
  }

  private Estimator estimator(Simulation simulation, IntToDoubleFunction spread) {
    Stratum stratum = simulation.add(2 * laws.length, FIRST_SAMPLES_PER_LANE, this);
    Map<Integer, Ratio> blocking = new LinkedHashMap<>();
    for (int k = 0; k < laws.length; k++) {
      if (!network.isNeverBlocked(k)) {
        blocking.put(
            k,
            new Ratio(
                new Sum().plusBounded(1, stratum, 2 * k, spread.applyAsDouble(k)),
                new Sum().plusBounded(1, stratum, 2 * k + 1, 1)));
      }
    }
    return new Estimator(
        blocking,
        IntStream.range(0, network.links())
            .filter(link -> network.grain(link) > 0)
            .mapToObj(link -> carried(stratum, link))
            .toList());
  }

  /** In overload, a few states give the blocking within its error, but not what a link carries. */
  private Ratio carried(Stratum stratum, int link) {
    Sum admitted = new Sum();
    for (int k : network.users(link)) {
      double offered = network.load(k) * network.width(k);
      admitted.plusBounded(offered, stratum, 2 * k + 1, 1).plus(-offered, stratum, 2 * k);
    }
    return new Ratio(admitted, new Sum().plus(1, stratum, 1));
  }

  @Override
  public long draw(int lane, SplittableRandom random, int samples, double[] sums) {
    long[] calls = new long[laws.length];
    long[] room = network.emptyRoom();
    for (int n = 0; n < samples; n++) {
      for (int k = 0; k < calls.length; k++) {
        calls[k] = laws[k].draw(random, Long.MAX_VALUE);
      }
      int overfilled = network.fillRoom(calls, room);
      for (int k = 0; k < calls.length; k++) {
        if (averaged) {
          addAverage(k, calls[k], room, overfilled, sums);
        } else if (overfilled == 0) {
          sums[2 * k] += network.blocks(k, room) ? 1 : 0;
          sums[2 * k + 1]++;
        }
      }
    }
    return samples * (network.stepsPerState() + (averaged ? 2L * laws.length : 0));
  }

  private void addAverage(int k, long calls, long[] room, int overfilled, double[] sums) {
    int overfilledElsewhere = overfilled;
    for (int link : network.route(k)) {
      overfilledElsewhere -= room[link] < 0 ? 1 : 0;
    }
    long roomWithoutOwn = network.leastRoom(k, room) + calls * network.width(k);
    if (overfilledElsewhere == 0 && roomWithoutOwn >= 0) {
      long places = roomWithoutOwn / network.width(k);
      double fits = Math.exp(laws[k].logShare(places));
      sums[2 * k] += fits * laws[k].blocking(places);
      sums[2 * k + 1] += fits;
    }
  }
}
