package io.queuescope.models.scheduling;

import io.queuescope.models.scheduling.Policy.Discipline;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;

/** Simulates each flow on a link of one byte a second, knowing nothing of the formulas. */
final class LinkSimulation {
  private static final double SAME = 1e-9;

  private static final class Flow {
    int kind;
    int level;
    double arrival;
    double sent;
  }

  private LinkSimulation() {}

  /** The mean transfer time of each of the equally likely sizes. */
  static double[] meanTimes(double[] sizes, double arrivalRate, Policy policy, int flows) {
    SplittableRandom random = new SplittableRandom(1);
    List<Flow> present = new ArrayList<>();
    double[] times = new double[sizes.length];
    int[] counts = new int[sizes.length];
    double now = 0;
    double nextArrival = 0;
    for (int arrived = 0; arrived < flows; ) {
      List<Flow> served = served(present, policy);
      double untilArrival = nextArrival - now;
      double step = Math.min(untilArrival, room(present, served, sizes, policy) * served.size());
      step = served.isEmpty() ? untilArrival : step;
      now += step;
      for (Flow flow : served) {
        flow.sent += step / served.size();
        if (flow.sent >= sizes[flow.kind] - SAME) {
          times[flow.kind] += now - flow.arrival;
          counts[flow.kind]++;
          present.remove(flow);
        } else if (flow.sent >= end(flow, policy) - SAME) {
          flow.level++;
        }
      }
      if (step == untilArrival) {
        Flow flow = new Flow();
        flow.kind = random.nextInt(sizes.length);
        flow.arrival = now;
        present.add(flow);
        nextArrival = now + random.nextExponential() / arrivalRate;
        arrived++;
      }
    }
    for (int kind = 0; kind < sizes.length; kind++) {
      times[kind] /= counts[kind];
    }
    return times;
  }

  private static List<Flow> served(List<Flow> present, Policy policy) {
    int level = Integer.MAX_VALUE;
    double least = Double.POSITIVE_INFINITY;
    for (Flow flow : present) {
      level = Math.min(level, flow.level);
      least = Math.min(least, flow.sent);
    }
    List<Flow> served = new ArrayList<>();
    for (Flow flow : present) {
      if (flow.level == level
          && (policy.levels().get(level) == Discipline.PS || flow.sent <= least + SAME)) {
        served.add(flow);
      }
    }
    return served;
  }

  /** What each served flow can send before one ends, changes level or catches up with another. */
  private static double room(List<Flow> present, List<Flow> served, double[] sizes, Policy policy) {
    double room = Double.POSITIVE_INFINITY;
    for (Flow flow : present) {
      if (served.contains(flow)) {
        room = Math.min(room, Math.min(sizes[flow.kind], end(flow, policy)) - flow.sent);
      } else if (flow.level == served.get(0).level) {
        room = Math.min(room, flow.sent - served.get(0).sent);
      }
    }
    return room;
  }

  private static double end(Flow flow, Policy policy) {
    List<Double> thresholds = policy.thresholdsBytes();
    return flow.level < thresholds.size() ? thresholds.get(flow.level) : Double.POSITIVE_INFINITY;
  }
}
