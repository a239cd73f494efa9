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
  private static final double SUM_TOLERANCE = 1e-9;
  private static final double FINE_TOLERANCE = 1e-14;

  private final List<RadioLink> links;
  private final int[][] routes;
  private final int[][] jammers;
  private final int nodes;
  private final double meanHops;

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
  }

  @Override
  public int classes() {
    return routes.length;
  }

  @Override
  public Gauge newGauge() {
    return (classes, rates, count) ->
        contention(linkTimes(classes, rates, count)).load(SUM_TOLERANCE);
  }

  @Override
  public double nanosPerGauge(int activeClasses) {
    double senders = Math.min(nodes, activeClasses * meanHops);
    return 2000 + 1500 * senders + 150 * senders * senders;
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
    int[] used = IntStream.range(0, times.length).filter(link -> times[link] > 1e-280).toArray();
    int[] senders = new int[used.length];
    double[] needs = new double[used.length];
    int count = 0;
    for (int at = 0; at < used.length; at++) {
      int sender = links.get(used[at]).sender();
      number[sender] = number[sender] < 0 ? count++ : number[sender];
      senders[at] = number[sender];
      needs[at] = times[used[at]];
    }
    int[][] activeJammers = new int[used.length][];
    Arrays.setAll(
        activeJammers,
        at -> Arrays.stream(jammers[used[at]]).map(n -> number[n]).filter(n -> n >= 0).toArray());
    return new Contention(count, senders, activeJammers, needs);
  }
}
