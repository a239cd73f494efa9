package io.queuescope.models.insensitiverouting;

import io.queuescope.models.insensitiverouting.ParallelLinks.FlowClass;
import io.queuescope.models.internal.flows.BestSplit;
import java.util.Arrays;
import java.util.List;
import java.util.Random;

/**
 * The fixed random split with the least blocking. Each link is then a finite processor-sharing
 * queue. Blocking is kept as a logarithm, since a roomy link's is far below the smallest double.
 */
final class StaticRouting {
  /** Evaluations times (class, link) pairs: about two seconds. */
  private static final double WORK = 2e7;

  private final ParallelLinks network;
  private final List<FlowClass> classes;
  private final int[][] choices;
  private final double[][] split;

  StaticRouting(ParallelLinks network) {
    this.network = network;
    classes = network.classes();
    choices = classes.stream().map(network::choices).toArray(int[][]::new);
    double allBps = classes.stream().mapToDouble(FlowClass::trafficBps).sum();
    double[][] byCapacity = new double[choices.length][];
    Arrays.setAll(
        byCapacity, k -> shares(Arrays.stream(choices[k]).mapToDouble(this::capacity).toArray()));
    int pairs = Arrays.stream(choices).mapToInt(links -> links.length).sum();
    split =
        BestSplit.find(
            this::logLost,
            classes.stream().mapToDouble(flows -> flows.trafficBps() / allBps).toArray(),
            byCapacity,
            this::anySplit,
            (long) Math.max(5000, WORK / (pairs + 10 * network.links().size() + 50)));
  }

  /** The probability of the class's {@code choice}-th link. */
  double probability(int k, int choice) {
    return split[k][choice];
  }

  double[] blockingByClass() {
    double[] loads = loads(split);
    double[] blocking = new double[choices.length];
    for (int k = 0; k < choices.length; k++) {
      for (int choice = 0; choice < choices[k].length; choice++) {
        int link = choices[k][choice];
        blocking[k] += split[k][choice] * Math.exp(logBlocking(loads[link], network.room(link)));
      }
    }
    return blocking;
  }

  private double capacity(int link) {
    return network.links().get(link).capacityBps();
  }

  private static double[] shares(double[] amounts) {
    double total = Arrays.stream(amounts).sum();
    return Arrays.stream(amounts).map(amount -> amount / total).toArray();
  }

  /** From nearly even to nearly all on one link: it can pay to give a link up to large flows. */
  private double[][] anySplit(Random random) {
    double sharpness = 1 + 15 * random.nextDouble();
    double[][] drawn = new double[choices.length][];
    for (int k = 0; k < drawn.length; k++) {
      drawn[k] =
          shares(
              random
                  .doubles(choices[k].length, 1e-3, 1)
                  .map(u -> Math.pow(u, sharpness))
                  .toArray());
    }
    return drawn;
  }

  private double[] loads(double[][] trial) {
    double[] loads = new double[network.links().size()];
    // An idle link gets a trace of load, which keeps its logarithm and slope finite.
    Arrays.fill(loads, 1e-100);
    for (int k = 0; k < choices.length; k++) {
      for (int choice = 0; choice < choices[k].length; choice++) {
        int link = choices[k][choice];
        loads[link] += trial[k][choice] * classes.get(k).trafficBps() / capacity(link);
      }
    }
    return loads;
  }

  private double logLost(double[][] trial, double[][] gradient) {
    double[] loads = loads(trial);
    double[] arrivals = new double[loads.length];
    for (int k = 0; k < choices.length; k++) {
      for (int choice = 0; choice < choices[k].length; choice++) {
        arrivals[choices[k][choice]] += trial[k][choice] * classes.get(k).arrivalsPerSecond();
      }
    }
    double[] blocking = new double[loads.length];
    Arrays.setAll(blocking, link -> logBlocking(loads[link], network.room(link)));
    double logScale = Arrays.stream(blocking).max().orElseThrow();
    double lost = 0;
    double[] lostPerBps = new double[loads.length];
    for (int link = 0; link < loads.length; link++) {
      blocking[link] = Math.exp(blocking[link] - logScale);
      lost += arrivals[link] * blocking[link];
      double slope = blocking[link] * meanFreePlaces(loads[link], network.room(link)) / loads[link];
      lostPerBps[link] = arrivals[link] * slope / capacity(link);
    }
    for (int k = 0; k < choices.length; k++) {
      FlowClass flows = classes.get(k);
      for (int choice = 0; choice < choices[k].length; choice++) {
        int link = choices[k][choice];
        gradient[k][choice] =
            (flows.arrivalsPerSecond() * blocking[link] + flows.trafficBps() * lostPerBps[link])
                / lost;
      }
    }
    return logScale + Math.log(lost);
  }

  /** The logarithm of a^N / (1 + a + ... + a^N). */
  private static double logBlocking(double load, int room) {
    double log = Math.log(load);
    if (log == 0) {
      return -Math.log(room + 1.0);
    }
    double decay = -Math.abs(log);
    return Math.min(0, room * log) + Math.log(Math.expm1(decay) / Math.expm1((room + 1) * decay));
  }

  /** N - E[n], which is the derivative of the blocking's logarithm by that of the load. */
  private static double meanFreePlaces(double load, int room) {
    double log = Math.log(load);
    return Math.abs(log) * (room + 1) < 1e-4
        ? room / 2.0 - log * room * (room + 2.0) / 12
        : 1 / Math.expm1(log) - (room + 1) / Math.expm1((room + 1) * log);
  }
}
