package io.queuescope.benchmark;

import io.queuescope.models.processorsharing.ProcessorSharing;
import io.queuescope.models.processorsharing.SharedLink;
import io.queuescope.testbed.Lab;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;

/** The flow-level models: a large network's time, and the states that extrapolation saves. */
final class FlowModels {
  private static final int NODES = 20;
  private static final double CAPACITY_BPS = 1e9;
  private static final double TOLERANCE = 1e-3;

  private static final Results.Table TABLE =
      new Results.Table(
          "Value extrapolation",
          "Two classes, mean flows to 0.1 %",
          "States with extrapolation",
          "With plain truncation",
          "Saving");

  private FlowModels() {}

  static void measure(Lab lab, Results results) {
    double loadAtOneMegabit = solve(lab, 1e6).child().json().findValue("load").asDouble();
    Timed half = solve(lab, 1e6 * 0.5 / loadAtOneMegabit);
    results.target(
        "20 nodes, 40 links, 380 classes on every path, at half load",
        half.time(", `" + half.child().json().findValue("method").asText() + "`"),
        "10 s",
        half.seconds() < 10);

    for (SharedLink.Discipline discipline :
        List.of(SharedLink.Discipline.DPS, SharedLink.Discipline.GPS)) {
      for (double load : new double[] {0.5, 0.8, 0.9}) {
        SharedLink link = link(discipline, load);
        double[] truth = reference(link);
        int few = statesNeeded(link, ProcessorSharing.Method.EXTRAPOLATION, truth);
        int many = statesNeeded(link, ProcessorSharing.Method.PLAIN_TRUNCATION, truth);
        String problem = SamplerSavings.name(discipline) + " at load " + load;
        results.add(TABLE, problem, few, many, (double) many / few);
      }
    }
  }

  /** Two classes with equal traffic; the one with the smaller flows has thrice the weight. */
  static SharedLink link(SharedLink.Discipline discipline, double load) {
    double bytesPerSecond = load * CAPACITY_BPS / 8 / 2;
    return new SharedLink(
        CAPACITY_BPS,
        discipline,
        List.of(
            new SharedLink.FlowClass("small", bytesPerSecond / 1e6, 1e6, 3),
            new SharedLink.FlowClass("large", bytesPerSecond / 2e6, 2e6, 1)));
  }

  /** A ring with chords, and a class from every node to every other. */
  private static Timed solve(Lab lab, double classBps) {
    StringBuilder links = new StringBuilder("model: bandwidth-sharing\nlinks:\n");
    StringBuilder classes = new StringBuilder("classes:\n");
    for (int from = 0; from < NODES; from++) {
      for (int step = 1; step < NODES; step++) {
        int to = (from + step) % NODES;
        String name = "  n" + from + "-n" + to;
        classes.append(
            name + ": {from: n%d, to: n%d, traffic: %s}\n".formatted(from, to, classBps));
        if (step == 1 || step == 5) {
          links.append(name + ": {between: [n%d, n%d], capacity: 1Gbit/s}\n".formatted(from, to));
        }
      }
    }
    Path scenario = lab.file("network.yaml", links.append(classes).toString());
    return Timed.once(() -> lab.machine().queuescope("model", scenario, "--json"));
  }

  /** GPS has no exact solution; at a load of 0.9, 160 flows are passed once in 20 million. */
  private static double[] reference(SharedLink link) {
    return meanFlows(
        link.discipline() == SharedLink.Discipline.GPS
            ? ProcessorSharing.solve(link, ProcessorSharing.Method.PLAIN_TRUNCATION, 160)
            : ProcessorSharing.solve(link, ProcessorSharing.Method.EXACT));
  }

  /** The smallest box that is good enough, as is the next: an error may pass 0 by chance. */
  private static int statesNeeded(SharedLink link, ProcessorSharing.Method method, double[] truth) {
    int limit = ProcessorSharing.LEAST_TRUNCATION;
    while (!accurate(link, method, limit, truth) || !accurate(link, method, limit + 1, truth)) {
      limit++;
    }
    return Objects.requireNonNull(ProcessorSharing.solve(link, method, limit).truncation())
        .states();
  }

  private static boolean accurate(
      SharedLink link, ProcessorSharing.Method method, int limit, double[] truth) {
    double[] found = meanFlows(ProcessorSharing.solve(link, method, limit));
    return IntStream.range(0, truth.length)
        .allMatch(i -> Math.abs(found[i] / truth[i] - 1) <= TOLERANCE);
  }

  private static double[] meanFlows(ProcessorSharing.Result result) {
    return result.classes().values().stream()
        .mapToDouble(ProcessorSharing.Flows::meanFlows)
        .toArray();
  }
}
