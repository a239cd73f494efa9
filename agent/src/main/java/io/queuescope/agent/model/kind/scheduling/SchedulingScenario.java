package io.queuescope.agent.model.kind.scheduling;

import io.queuescope.agent.input.Node;
import io.queuescope.agent.input.Unit;
import io.queuescope.agent.model.kind.Refusals;
import io.queuescope.models.Execution;
import io.queuescope.models.scheduling.Policy;
import io.queuescope.models.scheduling.Policy.Discipline;
import io.queuescope.models.scheduling.Run2cLayout;
import io.queuescope.models.scheduling.ScheduledLink;
import io.queuescope.models.sizes.BoundedPareto;
import io.queuescope.models.sizes.Empirical;
import io.queuescope.models.sizes.Hyperexponential;
import io.queuescope.models.sizes.Hyperexponential.Phase;
import io.queuescope.models.sizes.SizeDistribution;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A {@code scheduling} scenario, read, with the best threshold put in where it is asked for. */
record SchedulingScenario(
    ScheduledLink link,
    Map<String, Policy> policies,
    List<Double> atSizesBytes,
    @Nullable Run2cLayout run2c,
    List<Long> sequenceNumbers) {
  private static final int MOST_LEVELS = 200;
  private static final int MOST_SIZES_ASKED = 1000;

  static SchedulingScenario read(Node scenario, Execution execution) {
    scenario.allowKeys(
        "model", "capacity", "traffic", "arrival_rate", "size", "policies", "at_sizes", "run2c");
    double capacityBps = scenario.get("capacity").positive(Unit.BITS_PER_SECOND);
    SizeDistribution sizes = sizes(scenario.get("size"));
    ScheduledLink link = new ScheduledLink(capacityBps, trafficBps(scenario, sizes), sizes);
    List<Node> atSizes = scenario.find("at_sizes").map(Node::items).orElse(List.of());
    if (atSizes.size() > MOST_SIZES_ASKED) {
      throw scenario
          .get("at_sizes")
          .error("at most " + MOST_SIZES_ASKED + " sizes can be asked for");
    }
    List<Double> atSizesBytes = atSizes.stream().map(size -> size.nonNegative(Unit.BYTES)).toList();
    Optional<Node> run2c = scenario.find("run2c");
    Run2cLayout layout = run2c.map(SchedulingScenario::layout).orElse(null);
    List<Long> sequenceNumbers =
        run2c
            .flatMap(node -> node.find("sequence_numbers"))
            .map(Node::items)
            .orElse(List.of())
            .stream()
            .map(SchedulingScenario::sequenceNumber)
            .toList();
    Map<String, Policy> policies =
        run2c.isPresent() && !scenario.has("policies")
            ? Map.of()
            : policies(scenario.get("policies"), link, execution);
    return new SchedulingScenario(link, policies, atSizesBytes, layout, sequenceNumbers);
  }

  private static double trafficBps(Node scenario, SizeDistribution sizes) {
    if (scenario.has("traffic") == scenario.has("arrival_rate")) {
      throw scenario.error("give one of 'traffic' and 'arrival_rate'");
    }
    return scenario.has("traffic")
        ? scenario.get("traffic").nonNegative(Unit.BITS_PER_SECOND)
        : scenario.get("arrival_rate").nonNegative(Unit.PER_SECOND) * 8 * sizes.meanBytes();
  }

  private static SizeDistribution sizes(Node size) {
    size.allowKeys("distribution", "mean", "phases", "min", "max", "shape", "sizes");
    String law =
        size.get("distribution")
            .choice("exponential", "hyperexponential", "bounded-pareto", "empirical");
    return Refusals.at(
        size,
        () ->
            switch (law) {
              case "exponential" ->
                  Hyperexponential.exponential(
                      size.allowKeys("distribution", "mean").get("mean").positive(Unit.BYTES));
              case "hyperexponential" ->
                  new Hyperexponential(
                      size.allowKeys("distribution", "phases").get("phases").items().stream()
                          .map(SchedulingScenario::phase)
                          .toList());
              case "bounded-pareto" ->
                  new BoundedPareto(
                      size.allowKeys("distribution", "min", "max", "shape")
                          .get("min")
                          .positive(Unit.BYTES),
                      size.get("max").positive(Unit.BYTES),
                      size.get("shape").positive(Unit.NUMBER));
              default ->
                  new Empirical(
                      size.allowKeys("distribution", "sizes").get("sizes").items().stream()
                          .mapToDouble(entry -> entry.nonNegative(Unit.BYTES))
                          .toArray());
            });
  }

  private static Phase phase(Node phase) {
    phase.allowKeys("probability", "mean");
    return new Phase(
        phase.get("probability").probability(), phase.get("mean").positive(Unit.BYTES));
  }

  private static Map<String, Policy> policies(Node all, ScheduledLink link, Execution execution) {
    int levelCount =
        all.entries().values().stream()
            .mapToInt(node -> node.allowKeys("levels", "thresholds").get("levels").items().size())
            .sum();
    if (all.entries().isEmpty() || levelCount > MOST_LEVELS) {
      throw all.error("give at least one policy, and at most " + MOST_LEVELS + " levels in all");
    }
    Map<String, Policy> policies = new LinkedHashMap<>();
    Policy best = null;
    for (Map.Entry<String, Node> entry : all.entries().entrySet()) {
      Node node = entry.getValue();
      List<Discipline> levels =
          node.get("levels").items().stream().map(level -> level.choice(Discipline.class)).toList();
      Optional<Node> thresholds = node.find("thresholds");
      if (thresholds.filter(Node::isScalar).isPresent()) {
        checkBest(thresholds.get(), levels);
        best = best == null ? Policy.twoLevels(link.bestThresholdBytes(execution)) : best;
        policies.put(entry.getKey(), best);
      } else {
        List<Double> bytes =
            thresholds.map(Node::items).orElse(List.of()).stream()
                .map(threshold -> threshold.positive(Unit.BYTES))
                .toList();
        policies.put(entry.getKey(), Refusals.at(node, () -> new Policy(levels, bytes)));
      }
    }
    return policies;
  }

  private static void checkBest(Node thresholds, List<Discipline> levels) {
    if (!thresholds.text().strip().equalsIgnoreCase("best")) {
      throw thresholds.error("expected a list such as [16kB], or best");
    }
    if (!levels.equals(List.of(Discipline.PS, Discipline.PS))) {
      throw thresholds.error("best is only for the levels [ps, ps]");
    }
  }

  private static Run2cLayout layout(Node run2c) {
    run2c.allowKeys("threshold", "random_bits", "sequence_numbers");
    double thresholdBytes = run2c.get("threshold").positive(Unit.BYTES);
    int randomBits = run2c.get("random_bits").integer(0, 32);
    return Refusals.at(run2c, () -> Run2cLayout.of(thresholdBytes, randomBits));
  }

  private static long sequenceNumber(Node node) {
    String typed = node.text().strip();
    double number =
        typed.matches("0[xX]\\p{XDigit}{1,12}")
            ? (double) Long.decode(typed)
            : node.quantity(Unit.NUMBER);
    if (number != Math.rint(number) || number < 0 || number >= 0x1p32) {
      throw node.error("must be a whole number from 0 to 4294967295");
    }
    return (long) number;
  }
}
