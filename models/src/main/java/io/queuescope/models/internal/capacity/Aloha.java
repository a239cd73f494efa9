package io.queuescope.models.internal.capacity;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Slotted ALOHA on fixed routes, with the best sending probabilities for each rate vector (Leino,
 * Flow-Level Performance Analysis of Data Networks Using Processor Sharing Models, section 5.5).
 * The set is not convex.
 */
public final class Aloha implements CapacitySet {
  /** The error has either sign, so it averages out over the states of a sum. */
  private static final double SUM_TOLERANCE = 1e-7;

  private static final double FINE_TOLERANCE = 1e-14;

  private final List<RadioLink> links;
  private final int[][] routes;
  private final int[][] jammers;
  private final int nodes;
  private final double meanHops;
  private final double[] loadsPerBps;

  /**
   * @param routes the links of each class
   */
  public Aloha(List<RadioLink> links, int[][] routes) {
    this.links = List.copyOf(links);
    this.routes = routes.clone();
    int[] senders = links.stream().mapToInt(RadioLink::sender).distinct().toArray();
    nodes = Arrays.stream(senders).max().orElse(0) + 1;
    jammers =
        links.stream()
            .map(link -> Arrays.stream(senders).filter(link::isJammedBy).toArray())
            .toArray(int[][]::new);
    meanHops = Arrays.stream(routes).mapToInt(route -> route.length).average().orElse(0);
    loadsPerBps = new double[routes.length];
    for (int k = 0; k < routes.length; k++) {
      loadsPerBps[k] =
          contention(linkTimes(new int[] {k}, new double[] {1}, 1)).load(FINE_TOLERANCE);
    }
  }

  @Override
  public int classes() {
    return routes.length;
  }

  @Override
  public Gauge newGauge() {
    return (classes, rates, count) ->
        count == 1
            ? rates[0] * loadsPerBps[classes[0]]
            : contention(linkTimes(classes, rates, count)).load(SUM_TOLERANCE);
  }

  @Override
  public double nanosPerGauge(int activeClasses) {
    double senders = Math.min(nodes, activeClasses * meanHops);
    return 2000 + 1500 * senders + 400 * senders * senders;
  }

  @Override
  public double load(double[] rates) {
    return contention(linkTimes(rates)).load(FINE_TOLERANCE);
  }

  @Override
  public List<Integer> limitingLinks(double[] rates) {
    double[] times = linkTimes(rates);
    double load = load(rates);
    List<Integer> used =
        IntStream.range(0, times.length).filter(l -> times[l] > 0).boxed().toList();
    List<Integer> limiting =
        used.stream()
            .filter(
                link -> {
                  double[] nudged = times.clone();
                  nudged[link] *= 1 + 1e-5;
                  return contention(nudged).load(FINE_TOLERANCE) > load * (1 + 1e-9);
                })
            .toList();
    return limiting.isEmpty() ? used : limiting;
  }

  @Override
  public boolean[] saturated(double[] boundaryRates, double[] aloneRates) {
    double load = load(boundaryRates);
    boolean[] saturated = new boolean[classes()];
    for (int k = 0; k < saturated.length; k++) {
      double[] nudged = boundaryRates.clone();
      nudged[k] += 1e-6 * aloneRates[k];
      saturated[k] = load(nudged) > load * (1 + 1e-12);
    }
    return saturated;
  }

  private double[] linkTimes(double[] rates) {
    return linkTimes(IntStream.range(0, rates.length).toArray(), rates, rates.length);
  }

  /** The share of the slots in which each link must succeed. */
  private double[] linkTimes(int[] classes, double[] rates, int count) {
    double[] times = new double[links.size()];
    for (int i = 0; i < count; i++) {
      for (int link : routes[classes[i]]) {
        times[link] += rates[i] / links.get(link).capacityBps();
      }
    }
    return times;
  }

  /** The problem among the nodes that have something to send; the others stay silent. */
  private Contention contention(double[] times) {
    int[] number = new int[nodes];
    Arrays.fill(number, -1);
    int[] used = new int[times.length];
    int usedCount = 0;
    int senderCount = 0;
    for (int link = 0; link < times.length; link++) {
      if (times[link] > 1e-280) {
        used[usedCount++] = link;
        int sender = links.get(link).sender();
        number[sender] = number[sender] < 0 ? senderCount++ : number[sender];
      }
    }
    int[] senders = new int[usedCount];
    double[] needs = new double[usedCount];
    int[][] activeJammers = new int[usedCount][];
    int[] found = new int[senderCount];
    for (int at = 0; at < usedCount; at++) {
      senders[at] = number[links.get(used[at]).sender()];
      needs[at] = times[used[at]];
      int count = 0;
      for (int jammer : jammers[used[at]]) {
        if (number[jammer] >= 0) {
          found[count++] = number[jammer];
        }
      }
      activeJammers[at] = Arrays.copyOf(found, count);
    }
    return new Contention(senderCount, senders, activeJammers, needs);
  }
}
