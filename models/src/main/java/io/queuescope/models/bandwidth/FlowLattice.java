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
  private final double[][] outputs;
  private double[] weights = {};
  private int distinct;
  private int lastActive;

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
    outputs = new double[width][OUTPUTS];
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
    double size = 1;
    for (int at = 0; at < distinct; at++) {
      strides[at] = (int) size;
      size *= counts[at] + 1;
    }
    return size;
  }

  /**
   * Computes for each y its Φ(y) Π weightedBps^y, times the probability that the first |y| flows in
   * a random order are y, times y! / |y|!; and sums the observers' estimates from those.
   */
  void evaluate() {
    int size = strides[distinct - 1] * (counts[distinct - 1] + 1);
    weights = weights.length < size ? new double[size] : weights;
    int[] state = new int[distinct];
    for (int at = 0; at < distinct; at++) {
      Arrays.fill(outputs[at], 0);
    }
    weights[0] = 1;
    harvest(state, 0, 1);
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
      lastActive = 0;
      for (int at = carry; at < distinct; at++) {
        if (state[at] > 0) {
          active[lastActive] = classes[at];
          rates[lastActive++] =
              weightedBps[classes[at]]
                  * (counts[at] - state[at] + 1)
                  * weights[index - strides[at]];
        }
      }
      weights[index] = gauge.of(active, rates, lastActive) / (flows - present + 1);
      harvest(state, present, weights[index]);
    }
  }

  private void harvest(int[] state, int present, double weight) {
    double perAbsent = present < flows ? weight / (flows - present) : 0;
    for (int at = 0; at < distinct; at++) {
      double[] sums = outputs[at];
      sums[0] += (counts[at] - state[at]) * perAbsent;
      sums[1] += state[at] * weight;
      sums[2] = present < flows - 1 ? sums[2] + (counts[at] - state[at]) * perAbsent : sums[2];
      sums[3] = present < flows ? sums[1] : sums[3];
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

  private void add(int at, double share, double[] sums, int offset) {
    for (int output = 0; output < OUTPUTS; output++) {
      double unit = output % 2 == 0 ? 1 : weightedBps[classes[at]];
      sums[offset + output] += share * outputs[at][output] / unit;
    }
  }

  /** Gives another gauge the input that the full state had in the last evaluation. */
  double measureTop(Gauge other) {
    return other.of(active, rates, lastActive);
  }
}
