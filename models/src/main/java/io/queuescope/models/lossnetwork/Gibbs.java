package io.queuescope.models.lossnetwork;

import io.queuescope.models.Execution;
import io.queuescope.models.internal.sampling.Ratio;
import io.queuescope.models.internal.sampling.Sampler;
import io.queuescope.models.internal.sampling.Simulation;
import io.queuescope.models.internal.sampling.Stratum;
import io.queuescope.models.internal.sampling.Sum;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;

/**
 * The Gibbs sampler: each class in turn redraws its calls within the places that the others leave.
 * A sample is one such sweep, and observes Erlang's formula for those places. Each lane is a chain
 * of its own, which starts near the most likely state and discards a warm-up.
 */
final class Gibbs implements Sampler {
  private static final int LEAST_WARM_UP = 100;
  private static final int CHEAP_WARM_UP = 2000;
  private static final int FIRST_SWEEPS_PER_LANE = 50;

  /** Beyond this overload nearly every call is blocked, however the classes share the link. */
  private static final double MOST_OVERLOAD_COUNTED = 5;

  private final Network network;
  private final TruncatedPoisson[] laws;
  private final Twist likeliest;
  private final long warmUp;
  private final long[][] chains = new long[Simulation.LANES][0];

  private Gibbs(Network network, Budget budget) {
    this.network = network;
    laws = TruncatedPoisson.of(network, budget);
    likeliest = Twist.fitting(network);
    warmUp = LEAST_WARM_UP + (long) mixingSweeps();
    budget.spendSteps(
        (double) warmUp * Simulation.LANES * network.stepsPerState(),
        "its chains warm up slowly with so many calls, so use inverse-convolution or raise effort");
  }

  static Estimator estimator(Network network, Simulation simulation, Budget budget) {
    Gibbs gibbs = new Gibbs(network, budget);
    Stratum stratum = simulation.add(network.classes(), FIRST_SWEEPS_PER_LANE, gibbs);
    Map<Integer, Ratio> blocking = new LinkedHashMap<>();
    for (int k = 0; k < network.classes(); k++) {
      if (!network.isNeverBlocked(k)) {
        double largest = gibbs.laws[k].blocking(network.fewestPlaces(k));
        blocking.put(k, Ratio.of(new Sum().plusBounded(1, stratum, k, largest)));
      }
    }
    return new Estimator(blocking, List.of());
  }

  /**
   * On a full link a sweep moves about one call from class to class, and only when a place is free,
   * so the classes' shares walk across their spread in about as many sweeps as there are calls.
   */
  private double mixingSweeps() {
    double slowest = 0;
    for (int link = 0; link < network.links(); link++) {
      double calls = 0;
      double mostCalls = 0;
      double used = 0;
      double offered = 0;
      for (int k : network.users(link)) {
        calls += likeliest.load(k);
        mostCalls = Math.max(mostCalls, likeliest.load(k));
        used += likeliest.load(k) * network.width(k);
        offered += network.load(k) * network.width(k);
      }
      double capacity = (double) network.capacity(link);
      double freeCalls = calls * Math.max(0, capacity / Math.max(used, 1) - 1);
      double exchange = 2 * (1 + calls - mostCalls) / (1 + freeCalls * freeCalls);
      double overload = Math.max(1, offered / capacity);
      double counted = Math.max(exchange * MOST_OVERLOAD_COUNTED, CHEAP_WARM_UP);
      slowest = Math.max(slowest, Math.min(exchange * overload, counted));
    }
    return slowest;
  }

  @Override
  public long draw(int lane, SplittableRandom random, int samples, double[] sums) {
    long sweeps = samples;
    long[] room = network.emptyRoom();
    long[] calls = chains[lane].clone();
    if (calls.length == 0) {
      calls = warmedUp(random, room);
      sweeps += warmUp;
    }
    network.fillRoom(calls, room);
    for (int n = 0; n < samples; n++) {
      sweep(random, calls, room, sums);
    }
    chains[lane] = calls;
    return sweeps * network.stepsPerState();
  }

  private long[] warmedUp(SplittableRandom random, long[] room) {
    long[] calls = new long[laws.length];
    // Lanes start apart, so that a chain that mixes too slowly shows as a wide interval.
    int firstServed = random.nextInt(laws.length);
    for (int turn = 0; turn < laws.length; turn++) {
      int k = (firstServed + turn) % laws.length;
      calls[k] =
          Math.min(likeliest.law(k).draw(random), network.leastRoom(k, room) / network.width(k));
      network.occupy(k, calls[k], room);
    }
    double[] discarded = new double[laws.length];
    for (long n = 0; n < warmUp; n++) {
      Execution.checkCancelled();
      sweep(random, calls, room, discarded);
    }
    return calls;
  }

  private void sweep(SplittableRandom random, long[] calls, long[] room, double[] sums) {
    for (int k = 0; k < calls.length; k++) {
      long places = calls[k] + network.leastRoom(k, room) / network.width(k);
      sums[k] += laws[k].blocking(places);
      long drawn = laws[k].draw(random, places);
      network.occupy(k, drawn - calls[k], room);
      calls[k] = drawn;
    }
  }
}
