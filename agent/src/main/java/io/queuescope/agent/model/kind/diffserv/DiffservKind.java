package io.queuescope.agent.model.kind.diffserv;

import static io.queuescope.collector.Quantities.bitRate;
import static io.queuescope.collector.Quantities.number;
import static io.queuescope.collector.Quantities.percent;

import io.queuescope.agent.input.Node;
import io.queuescope.agent.model.kind.Answer;
import io.queuescope.agent.model.kind.Figure;
import io.queuescope.agent.model.kind.Figure.Metric;
import io.queuescope.agent.model.kind.ModelKind;
import io.queuescope.agent.model.plot.Chart;
import io.queuescope.agent.output.Table;
import io.queuescope.models.Execution;
import io.queuescope.models.diffserv.DiffservLink;
import io.queuescope.models.diffserv.FlowShares;
import io.queuescope.models.diffserv.Group;
import io.queuescope.models.diffserv.PacketShares;
import io.queuescope.models.diffserv.PacketShares.OfBuffer;
import io.queuescope.models.diffserv.PacketShares.OfGroup;
import io.queuescope.models.diffserv.Queueing;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Does a higher contracted rate buy a higher share? */
public final class DiffservKind implements ModelKind {
  private static final Metric UTILIZATION =
      Metric.quantity("utilization_ratio", "Share of the time that the link is busy.");

  record Result(
      String method,
      double utilization,
      @Nullable Boolean converged,
      @Nullable Double relativeError,
      Map<String, GroupResult> groups,
      @Nullable Map<String, OfBuffer> buffers) {
    GroupResult of(Group group) {
      return Objects.requireNonNull(groups.get(group.name()));
    }
  }

  record GroupResult(
      double throughputBps,
      @Nullable Double sendingRateBps,
      @Nullable Double loss,
      @Nullable Number priority) {}

  @Override
  public Answer solve(Node node, Execution execution) {
    DiffservScenario scenario = DiffservScenario.read(node);
    DiffservLink link = scenario.link();
    Queueing queueing = scenario.queueing();
    Result result = queueing == null ? byFlows(link) : byPackets(link, queueing, execution);
    List<Figure> figures = new ArrayList<>(List.of(UTILIZATION.of(result.utilization())));
    result
        .groups()
        .forEach(
            (name, group) -> {
              figures.add(Metric.THROUGHPUT.of(name, group.throughputBps() / 8));
              if (group.loss() != null) {
                figures.add(Metric.LOSS.of(name, group.loss()));
              }
            });
    return new Answer(
        words(link, result), tables(link, result), result, figures, () -> charts(link, result));
  }

  private static Result byFlows(DiffservLink link) {
    FlowShares shares = link.solveFlows();
    boolean game = !shares.levels().isEmpty();
    Map<String, GroupResult> groups = new LinkedHashMap<>();
    for (int g = 0; g < link.groups().size(); g++) {
      Integer level = game ? shares.levels().get(g) : null;
      groups.put(
          link.groups().get(g).name(),
          new GroupResult(shares.throughputsBps().get(g), null, null, level));
    }
    return new Result(
        "flow", shares.utilization(), game ? shares.converged() : null, null, groups, null);
  }

  private static Result byPackets(DiffservLink link, Queueing queueing, Execution execution) {
    PacketShares shares = link.solvePackets(queueing, execution);
    Map<String, GroupResult> groups = new LinkedHashMap<>();
    for (int g = 0; g < link.groups().size(); g++) {
      OfGroup of = shares.groups().get(g);
      groups.put(
          link.groups().get(g).name(),
          new GroupResult(of.throughputBps(), of.sendingRateBps(), of.loss(), of.priority()));
    }
    Map<String, OfBuffer> buffers = new LinkedHashMap<>();
    for (int b = 0; b < queueing.buffers().size(); b++) {
      buffers.put(queueing.buffers().get(b).name(), shares.buffers().get(b));
    }
    return new Result(
        "packet", shares.utilization(), null, shares.relativeError(), groups, buffers);
  }

  private static List<String> words(DiffservLink link, Result result) {
    List<String> words = new ArrayList<>();
    List<Group> tcp =
        link.groups().stream()
            .filter(group -> group.source() instanceof Group.Tcp)
            .sorted(Comparator.comparingDouble(Group::contractedBps))
            .toList();
    if (!tcp.isEmpty() && tcp.get(0).contractedBps() < tcp.get(tcp.size() - 1).contractedBps()) {
      Group low = tcp.get(0);
      Group high = tcp.get(tcp.size() - 1);
      double lowBps = result.of(low).throughputBps();
      double highBps = result.of(high).throughputBps();
      words.add(
          "With %s times the contracted rate of '%s', a TCP flow of '%s' gets %s against %s%s."
              .formatted(
                  number(high.contractedBps() / low.contractedBps()),
                  low.name(),
                  high.name(),
                  bitRate(highBps),
                  bitRate(lowBps),
                  lowBps >= 1 ? ": " + number(highBps / lowBps) + " times as much" : ""));
    }
    List<String> shortOf =
        link.groups().stream()
            .filter(group -> result.of(group).throughputBps() < 0.99 * dueBps(group))
            .map(group -> "'" + group.name() + "'")
            .toList();
    words.add(
        "The link is %s used, and %s."
            .formatted(
                percent(result.utilization()),
                shortOf.isEmpty()
                    ? "every flow gets 99 % of its contracted rate, or of all that it sends"
                    : shortOf.size() <= 4
                        ? "the contracted rate is not reached by " + String.join(", ", shortOf)
                        : shortOf.size() + " groups do not reach their contracted rate"));
    if (result.relativeError() != null) {
      words.add(
          "The buffers are too large to follow packet by packet, so they move in steps of several. Throughputs may be off by about %s; queues and tiny losses are rougher."
              .formatted(percent(result.relativeError())));
    }
    if (Boolean.FALSE.equals(result.converged())) {
      words.add("The TCP groups never settle on their levels; this is one state that recurs.");
    }
    return words;
  }

  private static double dueBps(Group group) {
    return group.source() instanceof Group.Udp udp
        ? Math.min(udp.rateBps(), group.contractedBps())
        : group.contractedBps();
  }

  private static List<Table> tables(DiffservLink link, Result result) {
    Map<String, OfBuffer> buffers = result.buffers();
    List<String> headings = new ArrayList<>(List.of("group", "flows", "contract", "throughput"));
    headings.addAll(buffers == null ? List.of() : List.of("sent", "loss"));
    headings.addAll(
        buffers == null && result.converged() == null ? List.of() : List.of("priority"));
    Table groups = new Table(headings.toArray(String[]::new));
    for (Group group : link.groups()) {
      GroupResult of = result.of(group);
      List<String> row = new ArrayList<>(List.of(group.name(), number(group.flows())));
      row.addAll(List.of(bitRate(group.contractedBps()), bitRate(of.throughputBps())));
      if (of.sendingRateBps() != null && of.loss() != null) {
        row.addAll(List.of(bitRate(of.sendingRateBps()), percent(of.loss())));
      }
      if (of.priority() != null) {
        row.add(number(of.priority().doubleValue()));
      }
      groups.row(row.toArray(String[]::new));
    }
    if (buffers == null) {
      return List.of(groups);
    }
    Table queues = new Table("buffer", "mean packets", "loss from level 1 up");
    buffers.forEach(
        (name, of) ->
            queues.row(
                name,
                number(of.meanQueuePackets()),
                of.lossByPriority().stream()
                    .map(p -> percent(p))
                    .collect(Collectors.joining(", "))));
    return List.of(groups, queues);
  }

  private static List<Chart> charts(DiffservLink link, Result result) {
    Chart rates =
        new Chart.Bars(
            "Rate of one flow",
            "group",
            link.groups().stream().map(Group::name).toList(),
            Chart.Axis.linear("Mbit/s"),
            List.of(
                bars("contracted", link, Group::contractedBps),
                bars("throughput", link, group -> result.of(group).throughputBps())));
    Map<String, OfBuffer> buffers = result.buffers();
    if (buffers == null) {
      return List.of(rates);
    }
    List<Chart.Group> losses = new ArrayList<>();
    buffers.forEach(
        (name, of) ->
            losses.add(
                new Chart.Group(name, of.lossByPriority().stream().map(p -> 100 * p).toList())));
    return List.of(
        rates,
        new Chart.Bars(
            "Loss by priority",
            "level (1 is the worst)",
            IntStream.rangeClosed(1, link.priorities()).mapToObj(Integer::toString).toList(),
            Chart.Axis.linear("loss (%)"),
            losses));
  }

  private static Chart.Group bars(String name, DiffservLink link, ToDoubleFunction<Group> bps) {
    return new Chart.Group(
        name, link.groups().stream().map(group -> bps.applyAsDouble(group) / 1e6).toList());
  }
}
