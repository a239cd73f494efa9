package io.queuescope.agent.model.kind.bandwidth;

import static io.queuescope.collector.Quantities.bitRate;
import static io.queuescope.collector.Quantities.number;
import static io.queuescope.collector.Quantities.percent;
import static io.queuescope.collector.Quantities.seconds;

import io.queuescope.agent.model.kind.bandwidth.BandwidthResult.ClassResult;
import io.queuescope.agent.model.kind.bandwidth.BandwidthResult.PolicyResult;
import io.queuescope.agent.model.plot.Chart;
import io.queuescope.agent.model.plot.Chart.Point;
import io.queuescope.agent.model.plot.Chart.Series;
import io.queuescope.agent.model.plot.Chart.Style;
import io.queuescope.agent.output.Table;
import io.queuescope.models.Execution;
import io.queuescope.models.bandwidth.BandwidthSharing;
import io.queuescope.models.bandwidth.LoadCurve;
import io.queuescope.models.bandwidth.Throughputs;
import io.queuescope.models.bandwidth.Throughputs.Method;
import io.queuescope.models.bandwidth.Throughputs.OfClass;
import io.queuescope.models.bandwidth.Throughputs.Sampling;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.DoubleFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The words, tables and charts of {@code bandwidth-sharing}. */
final class BandwidthView {
  private static final int MOST_ROWS = 40;
  private static final int MOST_CURVES = 6;
  private static final double COMPARISON_ACCURACY = 0.003;

  private final BandwidthScenario scenario;
  private final BandwidthSharing model;
  private final Throughputs found;
  private final BandwidthResult result;
  private final List<Integer> slowestFirst;

  BandwidthView(
      BandwidthScenario scenario,
      BandwidthSharing model,
      Throughputs found,
      BandwidthResult result) {
    this.scenario = scenario;
    this.model = model;
    this.found = found;
    this.result = result;
    slowestFirst =
        IntStream.range(0, found.classes().size())
            .boxed()
            .sorted(Comparator.comparingDouble(this::throughputBps))
            .toList();
  }

  private double throughputBps(int flowClass) {
    return found.classes().get(flowClass).throughputBps();
  }

  private String name(int flowClass) {
    return scenario.classes().get(flowClass).name();
  }

  List<String> words() {
    List<String> words = new ArrayList<>();
    int slowest = slowestFirst.get(0);
    int fastest = slowestFirst.get(slowestFirst.size() - 1);
    String low = bitRate(throughputBps(slowest));
    String high = bitRate(throughputBps(fastest));
    words.add(
        low.equals(high)
            ? "A transfer gets " + low + "."
            : "A transfer gets from %s ('%s') to %s ('%s')."
                .formatted(low, name(slowest), high, name(fastest)));
    Double limitBps = result.capacityLimitBps();
    words.add(
        limitBps == null
            ? "There is no other traffic."
            : "The load is %s: all traffic can grow by %s, to %s, before it fills %s."
                .formatted(
                    percent(result.load()),
                    percent(1 / result.load() - 1),
                    bitRate(limitBps),
                    model.bottleneck()));
    addCaveats(words);
    if (slowestFirst.size() > MOST_ROWS) {
      words.add(
          "The table shows the %d slowest of %d classes; --json gives them all."
              .formatted(MOST_ROWS, slowestFirst.size()));
    }
    return words;
  }

  private void addCaveats(List<String> words) {
    if (isApproximate()) {
      double error =
          result.classes().values().stream()
              .mapToDouble(of -> Objects.requireNonNull(of.relativeError()))
              .max()
              .orElseThrow();
      words.add(
          "These throughputs are approximate, from %s. The true ones can differ by up to %s; the table gives each range."
              .formatted(
                  found.method() == Method.ASYMPTOTIC
                      ? "a curve fitted at zero load and kept within the bounds"
                      : "a product over the links",
                  percent(error)));
    }
    Objects.requireNonNullElse(result.omittedPolicies(), Map.<String, String>of())
        .forEach((name, why) -> words.add("The comparison leaves out " + name + ": " + why + "."));
    Sampling sampling = found.sampling();
    if (sampling != null) {
      words.add(
          ("The Monte Carlo sums end at %d flows, which overstates throughput beyond the intervals;"
                  + " the last term still moved one by %s.")
              .formatted(sampling.maxFlows(), percent(sampling.lastTermChange())));
      if (!sampling.converged()) {
        words.add("The work limit came first, so some intervals are wider than relative_error.");
      }
    }
    Double setError = found.capacitySetError();
    if (setError != null && setError > 1e-4) {
      words.add(
          "Not all limits of this network could be listed; those used overstate it by about %s."
              .formatted(percent(setError)));
    }
    policies()
        .forEach(
            (name, policy) -> {
              if (policy.relativeError() > COMPARISON_ACCURACY) {
                words.add(
                    "The state space ran out for %s, which may be off by %s."
                        .formatted(name, percent(policy.relativeError())));
              }
            });
  }

  private boolean isApproximate() {
    return found.method() == Method.ASYMPTOTIC || found.method() == Method.DECOMPOSITION;
  }

  /** How sure a throughput is, to follow it in the table. */
  private String doubt(OfClass of) {
    if (of.highBps() <= of.lowBps()) {
      return "";
    }
    return isApproximate()
        ? " (" + bitRate(of.lowBps()) + " to " + bitRate(of.highBps()) + ")"
        : " +/- " + percent((of.highBps() - of.lowBps()) / 2 / of.throughputBps());
  }

  private Map<String, PolicyResult> policies() {
    return Objects.requireNonNullElse(result.policies(), Map.of());
  }

  List<Table> tables() {
    List<Integer> shown = slowest(MOST_ROWS);
    Table classes =
        new Table("class", "traffic", "throughput", "alone", "mean flows", "mean transfer");
    for (int k : shown) {
      ClassResult of = Objects.requireNonNull(result.classes().get(name(k)));
      classes.row(
          name(k),
          bitRate(scenario.classes().get(k).trafficBps()),
          bitRate(of.throughputBps()) + doubt(found.classes().get(k)),
          bitRate(of.zeroLoadThroughputBps()),
          orDash(of.meanFlows(), flows -> number(flows)),
          orDash(of.meanTransferSeconds(), time -> seconds(time)));
    }
    return policies().isEmpty() ? List.of(classes) : List.of(classes, comparison(shown));
  }

  /** Up to {@code most} of the slowest classes, in the scenario's order. */
  private List<Integer> slowest(int most) {
    return slowestFirst.stream().limit(most).sorted().toList();
  }

  private static String orDash(@Nullable Double value, DoubleFunction<String> format) {
    return value == null ? "-" : format.apply(value);
  }

  private Table comparison(List<Integer> shown) {
    List<String> row = new ArrayList<>(List.of("throughput of", "balanced"));
    row.addAll(policies().keySet());
    Table table = new Table(row.toArray(String[]::new));
    for (int k : shown) {
      row = new ArrayList<>(List.of(name(k), bitRate(throughputBps(k))));
      for (PolicyResult policy : policies().values()) {
        row.add(bitRate(throughputBps(policy, k)));
      }
      table.row(row.toArray(String[]::new));
    }
    row = new ArrayList<>(List.of("(mean flows)", orDash(result.meanFlows(), all -> number(all))));
    row.addAll(policies().values().stream().map(policy -> number(policy.meanFlows())).toList());
    return table.row(row.toArray(String[]::new));
  }

  private double throughputBps(PolicyResult policy, int flowClass) {
    return Objects.requireNonNull(policy.classes().get(name(flowClass))).throughputBps();
  }

  /** The slowest class, the fastest, and others spread evenly between them. */
  private List<Integer> plotted() {
    int count = Math.min(MOST_CURVES, slowestFirst.size());
    return IntStream.range(0, count)
        .mapToObj(i -> slowestFirst.get(i * (slowestFirst.size() - 1) / Math.max(1, count - 1)))
        .toList();
  }

  List<Chart> charts(Execution execution) {
    List<Integer> shown = plotted();
    List<Chart> charts = new ArrayList<>(List.of(againstLoad(shown, execution)));
    if (!policies().isEmpty()) {
      List<Chart.Group> bars = new ArrayList<>();
      bars.add(
          new Chart.Group("balanced", shown.stream().map(k -> throughputBps(k) / 1e6).toList()));
      policies()
          .forEach(
              (name, policy) ->
                  bars.add(
                      new Chart.Group(
                          name, shown.stream().map(k -> throughputBps(policy, k) / 1e6).toList())));
      charts.add(
          new Chart.Bars(
              "Ways to share",
              "class",
              shown.stream().map(this::name).toList(),
              Chart.Axis.linear("flow throughput (Mbit/s)"),
              bars));
    }
    return charts;
  }

  private Chart againstLoad(List<Integer> shown, Execution execution) {
    LoadCurve curve = model.throughputAgainstLoad(found.method(), execution);
    Style style = curve.exact() ? Style.LINE : Style.DASHED;
    List<Series> series = new ArrayList<>();
    for (int k : shown) {
      series.add(
          new Series(
              name(k),
              style,
              curve.points().stream()
                  .map(at -> new Point(at.load(), at.throughputsBps().get(k) / 1e6))
                  .toList()));
    }
    series.add(
        new Series(
            "this traffic",
            Style.POINTS,
            shown.stream().map(k -> new Point(result.load(), throughputBps(k) / 1e6)).toList()));
    return new Chart.Curves(
        "Flow throughput as all traffic grows"
            + (style == Style.DASHED ? " (approximate)" : "")
            + (shown.size() < slowestFirst.size() ? ", from the slowest class to the fastest" : ""),
        Chart.Axis.linear("load"),
        Chart.Axis.linear("flow throughput (Mbit/s)"),
        series);
  }
}
