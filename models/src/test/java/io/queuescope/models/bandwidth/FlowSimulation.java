package io.queuescope.models.bandwidth;

import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;

/** Simulates each flow's remaining size under any rule that gives class rates from flow counts. */
final class FlowSimulation {
  private static final class Flow {
    int kind;
    double left;
  }

  private FlowSimulation() {}

  /** Each class's traffic over its mean number of flows; {@code size} must have a mean of 1. */
  static double[] throughputs(
      double[] traffic, Function<int[], double[]> rule, ToDoubleFunction<SplittableRandom> size) {
    SplittableRandom random = new SplittableRandom(1);
    List<Flow> present = new ArrayList<>();
    int[] counts = new int[traffic.length];
    double[] arrived = new double[traffic.length];
    double[] flowTime = new double[traffic.length];
    for (int event = 0; event < 1_000_000; event++) {
      double[] rates = rule.apply(counts);
      double step = Double.POSITIVE_INFINITY;
      int arriving = -1;
      for (int k = 0; k < traffic.length; k++) {
        double gap = random.nextExponential() / traffic[k];
        arriving = gap < step ? k : arriving;
        step = Math.min(step, gap);
      }
      Flow ending = null;
      for (Flow flow : present) {
        double time = flow.left * counts[flow.kind] / rates[flow.kind];
        ending = time < step ? flow : ending;
        step = Math.min(step, time);
      }
      for (Flow flow : present) {
        flow.left -= step * rates[flow.kind] / counts[flow.kind];
        flowTime[flow.kind] += step;
      }
      if (ending != null) {
        present.remove(ending);
        counts[ending.kind]--;
      } else {
        Flow flow = new Flow();
        flow.kind = arriving;
        flow.left = size.applyAsDouble(random);
        present.add(flow);
        counts[arriving]++;
        arrived[arriving] += flow.left;
      }
    }
    for (int k = 0; k < traffic.length; k++) {
      arrived[k] /= flowTime[k];
    }
    return arrived;
  }
}
