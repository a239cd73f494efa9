package io.queuescope.models.bandwidth;

import io.queuescope.models.Execution;
import io.queuescope.models.internal.capacity.CapacitySet.Gauge;
import java.util.Arrays;

/**
 * One Monte Carlo sample: m flows of randomly drawn classes, and every state y below that state x.
 *
 * <p>The recursion has to visit all of them anyway, and any n of the flows are a fair sample of the
 * states of n flows. So each flow in turn is taken as the observer: the subsets of the others
 * estimate every term of G, and the same subsets with the observer added estimate its class's Gk.
 * The two estimates rise and fall together, and their ratio varies far less than either. Not
 * thread-safe.
 */
final class FlowLattice {
  /** Outputs for each class: G and Gk, then the same without their last terms. */
  static final int OUTPUTS = 4;

  private final Gauge gauge;
  private final double[] weightedBps;
  private final int flows;
  private final int[] classes;
  private final int[] counts;
  private final int[] strides;
  private final int[] active;
  private final double[] rates;
  private final int[] places;

  /** For each class, the weights times its flows; "shared" weights are over the absent flows. */
  private final double[] insideSums;

  private final double[] insideSharedSums;
  private double sharedSum;
  private double[] weights = {};
  private int distinct;
  private int size;

  /**
   * @param weightedBps each class's traffic over its probability of being drawn
   */
  FlowLattice(Gauge gauge, double[] weightedBps, int flows) {
    this.gauge = gauge;
    this.weightedBps = weightedBps;
    this.flows = flows;
    int width = Math.min(flows, weightedBps.length);
    classes = new int[width];
    counts = new int[width];
    strides = new int[width];
    active = new int[width];
    rates = new double[width];
    places = new int[width];
    insideSums = new double[width];
    insideSharedSums = new double[width];
  }

  /** Takes the class of each flow, and returns how many states lie below. Sorts the array. */
  double set(int[] drawn) {
    Arrays.sort(drawn);
    distinct = 0;
    for (int i = 0; i < drawn.length; i++) {
      if (i == 0 || drawn[i] != drawn[i - 1]) {
        classes[distinct] = drawn[i];
        counts[distinct++] = 0;
      }
      counts[distinct - 1]++;
    }
    double states = 1;
    for (int at = 0; at < distinct; at++) {
      strides[at] = (int) states;
      states *= counts[at] + 1;
    }
    return states;
  }

  /**
   * Computes the weight of each y: Φ(y) Π weightedBps^y, times the probability that the first |y|
   * flows in a random order are y, times y! / |y|!.
   */
  void evaluate() {
    size = strides[distinct - 1] * (counts[distinct - 1] + 1);
    weights = weights.length < size ? new double[size] : weights;
    int[] state = new int[distinct];
    Arrays.fill(insideSums, 0);
    Arrays.fill(insideSharedSums, 0);
    weights[0] = 1;
    sharedSum = 1.0 / flows;
    int present = 0;
    for (int index = 1; index < size; index++) {
      if ((index & 1023) == 0) {
        Execution.checkCancelled();
      }
      int carry = 0;
      for (; state[carry] == counts[carry]; carry++) {
        present -= state[carry];
        state[carry] = 0;
      }
      state[carry]++;
      present++;
      int count = 0;
      for (int at = carry; at < distinct; at++) {
        // Every class is written and only the active ones are kept, which spares a branch.
        places[count] = at;
        count += Math.min(1, state[at]);
      }
      for (int i = 0; i < count; i++) {
        int at = places[i];
        active[i] = classes[at];
        rates[i] =
            weightedBps[classes[at]] * (counts[at] - state[at] + 1) * weights[index - strides[at]];
      }
      double weight = gauge.of(active, rates, count) / (flows - present + 1);
      weights[index] = weight;
      double shared = present < flows ? weight / (flows - present) : 0;
      sharedSum += shared;
      for (int i = 0; i < count; i++) {
        insideSums[places[i]] += state[places[i]] * weight;
        insideSharedSums[places[i]] += state[places[i]] * shared;
      }
    }
  }

  /** Adds the estimates of all observers, each class at its own place. */
  void addAll(double[] sums) {
    for (int at = 0; at < distinct; at++) {
      add(at, 1, sums, OUTPUTS * classes[at]);
    }
  }

  /** Adds the estimates of one observer, whose class was not drawn but chosen. */
  void addObserver(int flowClass, double[] sums) {
    int at = Arrays.binarySearch(classes, 0, distinct, flowClass);
    add(at, 1.0 / counts[at], sums, 0);
  }

  /** A state counts towards Gk for each observer inside it, and towards G for each outside. */
  private void add(int at, double share, double[] sums, int offset) {
    double outside = counts[at] * sharedSum - insideSharedSums[at];
    double perBps = share / weightedBps[classes[at]];
    sums[offset] += share * outside;
    sums[offset + 1] += perBps * insideSums[at];
    sums[offset + 2] += share * (outside - weights[size - 1 - strides[at]]);
    sums[offset + 3] += perBps * (insideSums[at] - counts[at] * weights[size - 1]);
  }

  /** Gives another gauge the input that the full state had in the last evaluation. */
  double measureTop(Gauge other) {
    return other.of(active, rates, distinct);
  }
}
