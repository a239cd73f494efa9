package io.queuescope.agent.model.kind.scheduling;

import static io.queuescope.collector.Quantities.bytes;
import static io.queuescope.collector.Quantities.percent;
import static io.queuescope.collector.Quantities.seconds;

import io.queuescope.agent.input.Node;
import io.queuescope.agent.model.kind.Answer;
import io.queuescope.agent.model.kind.Figure;
import io.queuescope.agent.model.kind.Figure.Metric;
import io.queuescope.agent.model.kind.ModelKind;
import io.queuescope.agent.model.plot.Chart;
import io.queuescope.agent.output.Table;
import io.queuescope.models.Execution;
import io.queuescope.models.scheduling.Policy;
import io.queuescope.models.scheduling.Policy.Discipline;
import io.queuescope.models.scheduling.Run2cLayout;
import io.queuescope.models.scheduling.ScheduledLink;
import io.queuescope.models.scheduling.ScheduledLink.Performance;
import io.queuescope.models.sizes.SizeDistribution;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What do short flows gain if a link serves young flows first? */
public final class SchedulingKind implements ModelKind {
  private static final Metric THRESHOLD =
      Metric.quantity("threshold_bytes", "Bytes that a flow sends in the first priority level.");
  private static final int CHART_POINTS = 150;
  private static final int MOST_CURVES = 12;

  record Result(
      double load,
      double meanSizeBytes,
      Map<String, PolicyResult> policies,
      @Nullable Run2cResult run2c) {}

  record PolicyResult(
      double meanTransferSeconds,
      List<Double> transferSeconds,
      List<Double> thresholdsBytes,
      @Nullable Double firstLevelFlowFraction,
      @Nullable Double firstLevelByteFraction) {}

  record Run2cResult(
      int thresholdBits,
      long thresholdBytes,
      int levelBits,
      String mask,
      long wrapBytes,
      List<Boolean> highPriority) {}

  @Override
  public Answer solve(Node node, Execution execution) {
    SchedulingScenario scenario = SchedulingScenario.read(node, execution);
    ScheduledLink link = scenario.link();
    Map<String, PolicyResult> policies = new LinkedHashMap<>();
    List<Figure> figures = new ArrayList<>(List.of(Metric.LOAD.of(link.load())));
    scenario
        .policies()
        .forEach(
            (name, policy) -> {
              Performance found = link.evaluate(policy, scenario.atSizesBytes());
              boolean levelled = !policy.thresholdsBytes().isEmpty();
              policies.put(
                  name,
                  new PolicyResult(
                      found.meanTransferSeconds(),
                      found.transferSeconds(),
                      policy.thresholdsBytes(),
                      levelled ? found.firstLevelFlowFraction() : null,
                      levelled ? found.firstLevelByteFraction() : null));
              figures.add(Metric.TRANSFER_TIME.of(name, found.meanTransferSeconds()));
              if (levelled) {
                figures.add(THRESHOLD.of(name, policy.thresholdsBytes().get(0)));
              }
            });
    Result result = new Result(link.load(), link.sizes().meanBytes(), policies, run2c(scenario));
    return new Answer(
        words(link, result), tables(scenario, result), result, figures, () -> charts(scenario));
  }

  private static @Nullable Run2cResult run2c(SchedulingScenario scenario) {
    Run2cLayout layout = scenario.run2c();
    if (layout == null) {
      return null;
    }
    return new Run2cResult(
        layout.thresholdBits(),
        layout.thresholdBytes(),
        layout.levelBits(),
        String.format(Locale.ROOT, "0x%08x", layout.mask()),
        layout.wrapBytes(),
        scenario.sequenceNumbers().stream().map(layout::isHighPriority).toList());
  }

  private static double fairSeconds(ScheduledLink link) {
    return link.evaluate(Policy.of(Discipline.PS), List.of()).meanTransferSeconds();
  }

  private static List<String> words(ScheduledLink link, Result result) {
    List<String> words = new ArrayList<>();
    double fair = fairSeconds(link);
    words.add(
        "At %s load, a transfer takes %s on average if all flows share the link equally."
            .formatted(percent(link.load()), seconds(fair)));
    result.policies().entrySet().stream()
        .min(Comparator.comparingDouble(entry -> entry.getValue().meanTransferSeconds()))
        .ifPresent(
            best -> {
              double mean = best.getValue().meanTransferSeconds();
              words.add(
                  mean < 0.999 * fair
                      ? "Policy '%s' does best: %s, which is %s less."
                          .formatted(best.getKey(), seconds(mean), percent(1 - mean / fair))
                      : "None of these policies lowers that mean.");
            });
    Run2cResult run2c = result.run2c();
    if (run2c != null) {
      words.add(
          "RuN2C: give priority to packets whose sequence number has no bit of %s set."
              .formatted(run2c.mask()));
      words.add(
          "That favours a flow's first %d bytes, and as many again after every %d bytes."
              .formatted(run2c.thresholdBytes(), run2c.wrapBytes()));
    }
    return words;
  }

  private static List<Table> tables(SchedulingScenario scenario, Result result) {
    List<Table> tables = new ArrayList<>();
    Table means =
        new Table("policy", "mean transfer", "end in level 1", "bytes in level 1", "thresholds");
    result
        .policies()
        .forEach(
            (name, policy) ->
                means.row(
                    name,
                    seconds(policy.meanTransferSeconds()),
                    share(policy.firstLevelFlowFraction()),
                    share(policy.firstLevelByteFraction()),
                    policy.thresholdsBytes().stream()
                        .map(threshold -> bytes(threshold))
                        .collect(Collectors.joining(", "))));
    if (!result.policies().isEmpty()) {
      tables.add(means);
      if (!scenario.atSizesBytes().isEmpty()) {
        tables.add(bySize(scenario.atSizesBytes(), result.policies()));
      }
    }
    Run2cResult run2c = result.run2c();
    if (run2c != null && !run2c.highPriority().isEmpty()) {
      Table numbers = new Table("sequence number", "priority");
      for (int at = 0; at < run2c.highPriority().size(); at++) {
        numbers.row(
            scenario.sequenceNumbers().get(at).toString(),
            run2c.highPriority().get(at) ? "high" : "low");
      }
      tables.add(numbers);
    }
    return tables;
  }

  private static String share(@Nullable Double fraction) {
    return fraction == null ? "-" : percent(fraction);
  }

  private static Table bySize(List<Double> sizes, Map<String, PolicyResult> policies) {
    Table table = new Table(cells("flow size", policies.keySet().stream()));
    IntStream.range(0, sizes.size())
        .forEach(
            at ->
                table.row(
                    cells(
                        bytes(sizes.get(at)),
                        policies.values().stream()
                            .map(p -> seconds(p.transferSeconds().get(at))))));
    return table;
  }

  private static String[] cells(String first, Stream<String> rest) {
    return Stream.concat(Stream.of(first), rest).toArray(String[]::new);
  }

  private static List<Chart> charts(SchedulingScenario scenario) {
    ScheduledLink link = scenario.link();
    SizeDistribution law = link.sizes();
    double small = Math.min(law.smallBytes(), law.largeBytes() / 10);
    List<Double> sizes = logGrid(small, law.largeBytes(), CHART_POINTS);
    List<Chart.Series> curves = new ArrayList<>();
    scenario.policies().entrySet().stream()
        .limit(MOST_CURVES)
        .forEach(entry -> curves.add(slowdown(link, entry.getKey(), entry.getValue(), sizes)));
    List<Chart.Point> fair = slowdown(link, "", Policy.of(Discipline.PS), sizes).points();
    curves.add(new Chart.Series("equal sharing", Chart.Style.DASHED, fair));
    List<Chart.Point> means = new ArrayList<>();
    for (double threshold : logGrid(small, law.largeBytes(), CHART_POINTS / 4)) {
      double mean = link.evaluate(Policy.twoLevels(threshold), List.of()).meanTransferSeconds();
      means.add(new Chart.Point(threshold / 1e3, 1e3 * mean));
    }
    return List.of(
        new Chart.Curves(
            "Slowdown by flow size",
            Chart.Axis.log("flow size (kB)"),
            Chart.Axis.log("transfer time / time on an empty link"),
            curves),
        new Chart.Curves(
            "Two levels of equal sharing: the threshold",
            Chart.Axis.log("threshold (kB)"),
            Chart.Axis.linear("mean transfer time (ms)"),
            List.of(new Chart.Series("[ps, ps]", Chart.Style.LINE, means))));
  }

  private static List<Double> logGrid(double from, double to, int steps) {
    return DoubleStream.iterate(0, step -> step <= steps, step -> step + 1)
        .mapToObj(step -> step == steps ? to : from * Math.pow(to / from, step / steps))
        .toList();
  }

  private static Chart.Series slowdown(
      ScheduledLink link, String name, Policy policy, List<Double> sizes) {
    List<Double> times = link.evaluate(policy, sizes).transferSeconds();
    List<Chart.Point> points = new ArrayList<>();
    for (int at = 0; at < sizes.size(); at++) {
      double emptySeconds = 8 * sizes.get(at) / link.capacityBps();
      points.add(new Chart.Point(sizes.get(at) / 1e3, times.get(at) / emptySeconds));
    }
    return new Chart.Series(name, Chart.Style.LINE, points);
  }
}
