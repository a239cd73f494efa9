package io.queuescope.models.lossnetwork;

import io.queuescope.models.internal.occupancy.Logs;
import io.queuescope.models.internal.occupancy.Weighted;
import io.queuescope.models.internal.sampling.Ratio;
import io.queuescope.models.internal.sampling.Sampler;
import io.queuescope.models.internal.sampling.Simulation;
import io.queuescope.models.internal.sampling.Stratum;
import io.queuescope.models.internal.sampling.Sum;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.function.Function;

/**
 * Importance sampling of each class's blocked states. A further stratum samples the states that
 * admit the class, and the blocking is blocked / (blocked + admitting). Both are scaled by the
 * bound on the states that fit, so neither underflows in overload.
 */
final class Importance {
  private static final int FIRST_SAMPLES_PER_LANE = 2;
  private static final String ADVICE = "use gibbs, or raise effort";

  /** A link, and a width of the classes that cross it. */
  private record Crossing(int link, long width) {}

  private final Network network;
  private final Simulation simulation;
  private final Budget budget;
  private final Twist fitting;
  private final Map<Crossing, Twist> twists = new LinkedHashMap<>();
  private final Map<Integer, Sum> blocked = new LinkedHashMap<>();

  Importance(Network network, Simulation simulation, Budget budget) {
    this.network = network;
    this.simulation = simulation;
    this.budget = budget;
    List<Crossing> crossings = new ArrayList<>();
    for (int link = 0; link < network.links(); link++) {
      for (long width : Arrays.stream(network.widths(network.users(link))).distinct().toArray()) {
        if (network.grain(link) > 0) {
          crossings.add(new Crossing(link, width));
        }
      }
    }
    charge(crossings.size(), 4 * network.stepsPerState());
    fitting = Twist.fitting(network);
    for (Crossing crossing : crossings) {
      Twist twist = fitting.blocking(crossing.link(), crossing.width());
      if (twist.logBound() - fitting.logBound() > Logs.NEGLIGIBLE) {
        twists.put(crossing, twist);
      }
    }
  }

  private void charge(int strata, long stepsPerSample) {
    budget.spendSteps(
        (double) strata * FIRST_SAMPLES_PER_LANE * Simulation.LANES * stepsPerSample, ADVICE);
  }

  /**
   * Decomposition: one stratum for each link and width. A state that several links block counts
   * towards each of them in equal parts.
   */
  Estimator byStrips(Function<Twist, Strip> strips) {
    twists.forEach(
        (crossing, twist) -> {
          Strip strip = strips.apply(twist);
          int[] served =
              Arrays.stream(network.users(crossing.link()))
                  .filter(k -> network.width(k) == crossing.width() && !network.isNeverBlocked(k))
                  .toArray();
          if (strip.logScale() - fitting.logBound() > Logs.NEGLIGIBLE) {
            add(served, strip.logScale(), stripSampler(twist, strip, served));
          }
        });
    return estimator();
  }

  private Sampler stripSampler(Twist twist, Strip strip, int[] served) {
    int[] others = twist.otherClasses();
    int full = twist.link();
    long steps = network.stepsPerState() + strip.steps();
    return (lane, random, samples, sums) -> {
      long[] calls = new long[network.classes()];
      long[] room = network.emptyRoom();
      for (int n = 0; n < samples; n++) {
        double weight = strip.draw(random, calls);
        if (weight == 0) {
          continue;
        }
        for (int k : others) {
          calls[k] = twist.law(k).draw(random);
        }
        if (network.fillRoom(calls, room) == 0) {
          double counted = twist.discount(full, network.capacity(full) - room[full]);
          weight *= Math.exp(counted - twist.discount(room));
          for (int i = 0; i < served.length; i++) {
            sums[i] += weight / blockingLinks(served[i], room);
          }
        }
      }
      return samples * steps;
    };
  }

  private int blockingLinks(int k, long[] room) {
    int count = 0;
    for (int link : network.route(k)) {
      count += room[link] < network.width(k) ? 1 : 0;
    }
    return count;
  }

  /**
   * The composite distribution: for each class a mixture of the twists that fill its links, each
   * weighted by the bound on its blocking states. No blocking state then outweighs their sum.
   */
  Estimator byMixtures() {
    charge(network.classes(), network.stepsPerState());
    for (int k = 0; k < network.classes(); k++) {
      List<Twist> mixed = new ArrayList<>();
      for (int link : network.route(k)) {
        Twist twist = twists.get(new Crossing(link, network.width(k)));
        if (twist != null) {
          mixed.add(twist);
        }
      }
      if (!mixed.isEmpty() && !network.isNeverBlocked(k)) {
        Weighted choice = new Weighted(0, mixed.size() - 1, i -> mixed.get((int) i).logBound());
        add(new int[] {k}, choice.logTotal(), mixtureSampler(k, mixed, choice));
      }
    }
    return estimator();
  }

  private Sampler mixtureSampler(int k, List<Twist> mixed, Weighted choice) {
    return (lane, random, samples, sums) -> {
      long[] calls = new long[network.classes()];
      long[] room = network.emptyRoom();
      for (int n = 0; n < samples; n++) {
        mixed.get((int) choice.draw(random)).draw(random, calls);
        if (network.fillRoom(calls, room) == 0 && network.blocks(k, room)) {
          double density = 0;
          for (Twist twist : mixed) {
            density += Math.exp(twist.discount(room));
          }
          sums[0] += 1 / density;
        }
      }
      return samples * network.stepsPerState();
    };
  }

  private void add(int[] served, double logScale, Sampler sampler) {
    Stratum stratum = simulation.add(served.length, FIRST_SAMPLES_PER_LANE, sampler);
    double scale = Math.exp(logScale - fitting.logBound());
    for (int i = 0; i < served.length; i++) {
      blocked.computeIfAbsent(served[i], k -> new Sum()).plusBounded(scale, stratum, i, 1);
    }
  }

  private Estimator estimator() {
    int fits = network.classes();
    Stratum admitting = simulation.add(fits + 1, 2 * FIRST_SAMPLES_PER_LANE, this::drawAdmitting);
    Map<Integer, Ratio> blocking = new LinkedHashMap<>();
    List<Ratio> further = new ArrayList<>();
    blocked.forEach(
        (k, sum) -> {
          double spread = isThinned(k) ? fitting.load(k) / network.load(k) : 1;
          blocking.put(
              k, new Ratio(sum, new Sum().plusBounded(1, admitting, k, spread).plus(1, sum)));
          if (isThinned(k)) {
            // A blocking near 1 is precise at once; what the class carries is not.
            further.add(new Ratio(sum, new Sum().plusBounded(1, admitting, fits, 1)));
          }
        });
    return new Estimator(blocking, further);
  }

  /** Whether overload refuses most calls of the class, so that admitting states are rare. */
  private boolean isThinned(int k) {
    return fitting.load(k) < network.load(k) / 2;
  }

  private long drawAdmitting(int lane, SplittableRandom random, int samples, double[] sums) {
    long[] calls = new long[network.classes()];
    long[] room = network.emptyRoom();
    for (int n = 0; n < samples; n++) {
      fitting.draw(random, calls);
      if (network.fillRoom(calls, room) == 0) {
        double weight = Math.exp(-fitting.discount(room));
        sums[calls.length] += weight;
        for (int k = 0; k < calls.length; k++) {
          // By Little's law, the mean number of calls over the load is the chance of admission.
          double admitted = network.blocks(k, room) ? 0 : 1;
          sums[k] += weight * (isThinned(k) ? calls[k] / network.load(k) : admitted);
        }
      }
    }
    return samples * network.stepsPerState();
  }
}
