package io.queuescope.models.bandwidth;

import io.queuescope.models.Execution;
import io.queuescope.models.bandwidth.Throughputs.Cubic;
import io.queuescope.models.internal.capacity.CapacitySet;
import io.queuescope.models.internal.capacity.CapacitySet.Gauge;
import io.queuescope.models.internal.sampling.Workers;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * The throughput and its first two derivatives at zero load, from the states of up to three flows.
 * Throughput is G / Gk, where G sums the weights Φ(x) ρ^x and Gk is its derivative by ρk; both are
 * power series in the load, and are divided as such.
 */
final class Asymptotics {
  /** Classes are dealt to this many tasks, whatever the threads, so the sums never vary. */
  private static final int TASKS = 64;

  private final CapacitySet set;
  private final double[] limitBps;
  private final double[] singles;

  /** [i][j] for j ≤ i: the weight of the state of these two flows. */
  private final double[][] pairs;

  private Asymptotics(CapacitySet set, LoadLine line) {
    this.set = set;
    limitBps = line.trafficAt(1);
    singles = line.aloneBps();
    Arrays.setAll(singles, k -> limitBps[k] / singles[k]);
    pairs = new double[limitBps.length][];
  }

  static long states(int classes) {
    return (long) LevelSums.statesInLevel(classes + 1, 3);
  }

  static double nanos(CapacitySet set) {
    return states(set.classes()) * (set.nanosPerGauge(3) + 10);
  }

  static List<Cubic> cubics(
      CapacitySet set, LoadLine line, boolean[] saturated, Execution execution) {
    return new Asymptotics(set, line).cubics(saturated, execution);
  }

  private List<Cubic> cubics(boolean[] saturated, Execution execution) {
    int classes = limitBps.length;
    Workers.run(classes, new Execution(execution.threads(), done -> {}), this::fillPairs);
    double[][] tripleSums = new double[Math.min(TASKS, classes)][];
    Workers.run(tripleSums.length, execution, task -> tripleSums[task] = sumTriples(task));
    double[] inPairs = new double[classes];
    for (int i = 0; i < classes; i++) {
      for (int j = 0; j <= i; j++) {
        inPairs[i] += pairs[i][j];
        inPairs[j] += pairs[i][j];
      }
    }
    double first = Arrays.stream(singles).sum();
    double second = Arrays.stream(inPairs).sum() / 2;
    List<Cubic> cubics = new ArrayList<>();
    for (int k = 0; k < classes; k++) {
      double inTriples = 0;
      for (double[] sums : tripleSums) {
        inTriples += sums[k];
      }
      double alone = limitBps[k] / singles[k];
      double linear = first - inPairs[k] / singles[k];
      double quadratic = second - (inTriples + linear * inPairs[k]) / singles[k];
      cubics.add(new Cubic(alone, alone * linear, 2 * alone * quadratic, saturated[k]));
    }
    return cubics;
  }

  private void fillPairs(int i) {
    Gauge gauge = set.newGauge();
    double[] row = new double[i + 1];
    for (int j = 0; j < i; j++) {
      double[] rates = {limitBps[i] * singles[j], limitBps[j] * singles[i]};
      row[j] = gauge.of(new int[] {i, j}, rates, 2);
    }
    row[i] = singles[i] * singles[i];
    pairs[i] = row;
  }

  /** For each class, its flows times the weight, summed over this task's states of three flows. */
  private double[] sumTriples(int task) {
    Gauge gauge = set.newGauge();
    double[] sums = new double[limitBps.length];
    int[] classes = new int[3];
    double[] rates = new double[3];
    for (int i = task; i < limitBps.length; i += TASKS) {
      for (int j = 0; j <= i; j++) {
        Execution.checkCancelled();
        for (int k = 0; k <= j; k++) {
          classes[0] = i;
          rates[0] = limitBps[i] * pairs[j][k];
          int count = 1;
          if (j < i) {
            classes[count] = j;
            rates[count++] = limitBps[j] * pairs[i][k];
          }
          if (k < j) {
            classes[count] = k;
            rates[count++] = limitBps[k] * pairs[i][j];
          }
          double weight = gauge.of(classes, rates, count);
          sums[i] += weight;
          sums[j] += weight;
          sums[k] += weight;
        }
      }
    }
    return sums;
  }
}
