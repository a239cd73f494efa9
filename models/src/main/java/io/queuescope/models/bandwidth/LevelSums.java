package io.queuescope.models.bandwidth;

import io.queuescope.models.Execution;
import io.queuescope.models.internal.capacity.CapacitySet;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * The weights Φ(x) ρ^x of balanced fairness, summed over all states of 0, 1, 2... flows. A state's
 * weight is the gauge of ρk times the weight of x - ek.
 *
 * <p>A state is held as its running totals t0 ≤ t1 ≤ ... and numbered in their colexicographic
 * order, which ignores the last total, the level. So no neighbour x - ek has a higher number than
 * x, and walking downwards turns one level into the next in place.
 */
final class LevelSums {
  private static final int PAGE_BITS = 14;
  private static final int PAGE_MASK = (1 << PAGE_BITS) - 1;
  private static final int MOST_LEVELS = 20_000;
  private static final double MOST_STATES_IN_LEVEL = 8e6;

  private final CapacitySet.Gauge gauge;
  private final double[] traffic;
  private final List<Double> weights = new ArrayList<>();
  private final List<double[]> flowWeights = new ArrayList<>();
  private double[][] pages = {new double[PAGE_MASK + 1]};
  private long states = 1;

  /** [t][k]: how far a state's number falls when its k-th running total falls from t. */
  private int[][] drops;

  LevelSums(CapacitySet set, double[] traffic) {
    this.gauge = set.newGauge();
    this.traffic = traffic;
    pages[0][0] = 1;
    drops = new int[][] {new int[traffic.length]};
    weights.add(1.0);
    flowWeights.add(new double[traffic.length]);
  }

  /** The number of states of exactly {@code flows} flows. */
  static double statesInLevel(int classes, int flows) {
    double count = 1;
    for (int i = 1; i <= Math.min(flows, classes - 1); i++) {
      count = count * (flows + classes - i) / i;
    }
    return Math.rint(count);
  }

  /** The highest level that the time, and a quarter of the heap, allow. */
  static int affordableLevel(CapacitySet set, double nanos) {
    int classes = set.classes();
    double mostStates = Math.min(MOST_STATES_IN_LEVEL, Runtime.getRuntime().maxMemory() / 32.0);
    double left = nanos;
    for (int level = 1; level <= MOST_LEVELS; level++) {
      double count = statesInLevel(classes, level);
      left -= count * (set.nanosPerGauge(Math.min(level, classes)) + 4 * classes);
      if (left < 0 || count > mostStates) {
        return level - 1;
      }
    }
    return MOST_LEVELS;
  }

  /** The highest level summed so far. */
  int level() {
    return weights.size() - 1;
  }

  long states() {
    return states;
  }

  /** The sum of a level's weights. */
  double weight(int level) {
    return weights.get(level);
  }

  /** The sum of a level's weights, each times the state's flows of one class. */
  double flowWeight(int level, int flowClass) {
    return flowWeights.get(level)[flowClass];
  }

  void addLevel() {
    int level = level() + 1;
    int classes = traffic.length;
    int count = (int) statesInLevel(classes, level);
    makeRoom(level, count);
    int[] totals = new int[classes];
    Arrays.fill(totals, level);
    int[] active = new int[classes];
    int[] flows = new int[classes];
    double[] rates = new double[classes];
    double[] flowSums = new double[classes];
    double sum = 0;
    for (int state = count - 1; state >= 0; state--) {
      if ((state & 255) == 0) {
        Execution.checkCancelled();
      }
      int present = neighbours(state, totals, active, flows, rates);
      double weight = gauge.of(active, rates, present);
      // Subnormal numbers are slow, and nothing that small matters.
      pages[state >> PAGE_BITS][state & PAGE_MASK] = weight < 1e-250 ? 0 : weight;
      sum += weight;
      for (int i = 0; i < present; i++) {
        flowSums[active[i]] += flows[i] * weight;
      }
      int first = 0;
      while (totals[first] == 0) {
        first++;
      }
      Arrays.fill(totals, 0, first + 1, totals[first] - 1);
    }
    states += count;
    weights.add(sum);
    flowWeights.add(flowSums);
  }

  /** Lists the classes that have flows in a state, with the gauge's input; returns how many. */
  private int neighbours(int state, int[] totals, int[] active, int[] flows, double[] rates) {
    int present = 0;
    int neighbour = state;
    for (int k = totals.length - 1; k >= 0 && totals[k] > 0; k--) {
      neighbour -= drops[totals[k]][k];
      int own = totals[k] - (k == 0 ? 0 : totals[k - 1]);
      if (own > 0) {
        active[present] = k;
        flows[present] = own;
        rates[present++] = traffic[k] * pages[neighbour >> PAGE_BITS][neighbour & PAGE_MASK];
      }
    }
    return present;
  }

  private void makeRoom(int level, int count) {
    int had = pages.length;
    pages = Arrays.copyOf(pages, (count >> PAGE_BITS) + 1);
    for (int page = had; page < pages.length; page++) {
      pages[page] = new double[PAGE_MASK + 1];
    }
    drops = Arrays.copyOf(drops, level + 1);
    drops[level] = new int[traffic.length];
    for (int k = 0; k < traffic.length - 1; k++) {
      drops[level][k] = k == 0 ? 1 : drops[level - 1][k] + drops[level][k - 1];
    }
  }
}
