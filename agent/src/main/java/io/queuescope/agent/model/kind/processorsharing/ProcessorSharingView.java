package io.queuescope.agent.model.kind.processorsharing;

import io.queuescope.agent.input.Node;
import io.queuescope.agent.model.kind.Answer;
import io.queuescope.agent.model.kind.Figure;
import io.queuescope.agent.model.kind.Figure.Metric;
import io.queuescope.agent.model.plot.Chart;
import io.queuescope.agent.output.Table;
import io.queuescope.collector.Quantities;
import io.queuescope.models.processorsharing.ProcessorSharing;
import io.queuescope.models.processorsharing.ProcessorSharing.Flows;
import io.queuescope.models.processorsharing.ProcessorSharing.Method;
import io.queuescope.models.processorsharing.ProcessorSharing.Result;
import io.queuescope.models.processorsharing.ProcessorSharing.Truncation;
import io.queuescope.models.processorsharing.SharedLink;
import io.queuescope.models.processorsharing.SharedLink.Discipline;
import io.queuescope.models.processorsharing.SharedLink.FlowClass;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Shows the answer of {@code processor-sharing}. */
record ProcessorSharingView(SharedLink link, Method method, Result result) {
  private static final int MOST_PLOTTED_CLASSES = 8;

  record Document(
      String method,
      String discipline,
      double load,
      double meanFlows,
      double flowsSecondMoment,
      double meanTransferSeconds,
      Map<String, Flows> classes,
      @Nullable Truncation truncation) {}

  Answer answer() {
    Flows all = result.all();
    Table table = new Table("class", "throughput", "transfer time", "flows", "flows' deviation");
    List<Figure> figures = new ArrayList<>();
    figures.add(Metric.LOAD.of(result.load()));
    figures.add(Metric.FLOWS.of(all.meanFlows()));
    figures.add(Metric.TRANSFER_TIME.of(all.meanTransferSeconds()));
    result
        .classes()
        .forEach(
            (name, flows) -> {
              double variance = flows.flowsSecondMoment() - flows.meanFlows() * flows.meanFlows();
              table.row(
                  name,
                  Quantities.bitRate(flows.throughputBps()),
                  Quantities.seconds(flows.meanTransferSeconds()),
                  Quantities.number(flows.meanFlows()),
                  variance > 0 ? Quantities.number(Math.sqrt(variance)) : "unknown");
              figures.add(Metric.THROUGHPUT.of(name, flows.throughputBps() / 8));
              figures.add(Metric.TRANSFER_TIME.of(name, flows.meanTransferSeconds()));
            });
    Document document =
        new Document(
            Node.word(method),
            Node.word(link.discipline()),
            result.load(),
            all.meanFlows(),
            all.flowsSecondMoment(),
            all.meanTransferSeconds(),
            result.classes(),
            result.truncation());
    return new Answer(words(), List.of(table), document, figures, this::charts);
  }

  private double equalShareBps() {
    return link.capacityBps() * (1 - result.load());
  }

  private List<String> words() {
    List<String> words = new ArrayList<>();
    words.add(
        "At a load of %s, %s flows are in progress on average and a transfer takes %s."
            .formatted(
                Quantities.percent(result.load()),
                Quantities.number(result.all().meanFlows()),
                Quantities.seconds(result.all().meanTransferSeconds())));
    Comparator<Map.Entry<String, Flows>> byThroughput =
        Comparator.comparingDouble(entry -> entry.getValue().throughputBps());
    var best = Collections.max(result.classes().entrySet(), byThroughput);
    var worst = Collections.min(result.classes().entrySet(), byThroughput);
    String most = Quantities.bitRate(best.getValue().throughputBps());
    String least = Quantities.bitRate(worst.getValue().throughputBps());
    words.add(
        most.equals(least)
            ? "A transfer of any class gets " + most + "."
            : "A transfer gets from %s (%s) to %s (%s); equal sharing would give each %s."
                .formatted(
                    least,
                    worst.getKey(),
                    most,
                    best.getKey(),
                    Quantities.bitRate(equalShareBps())));
    if (link.discipline() == Discipline.PS
        && link.classes().stream().map(FlowClass::weight).distinct().count() > 1) {
      words.add("The weights are ignored: they need discipline dps or gps.");
    }
    Truncation truncation = result.truncation();
    if (truncation != null) {
      Double error = truncation.relativeError();
      if (error == null || error > ProcessorSharing.TOLERANCE) {
        words.add(
            "Caution: with the states cut at %d flows, results may be off by %s."
                .formatted(
                    truncation.limit(),
                    error == null ? "an unknown amount" : "about " + Quantities.percent(error)));
      }
    }
    return words;
  }

  private List<Chart> charts() {
    List<String> names = result.classes().keySet().stream().limit(MOST_PLOTTED_CLASSES).toList();
    List<Double> solved =
        result.classes().values().stream()
            .limit(names.size())
            .map(flows -> flows.throughputBps() / 1e6)
            .toList();
    List<Chart.Group> groups = new ArrayList<>();
    groups.add(new Chart.Group(link.discipline().name(), solved));
    if (link.discipline() != Discipline.PS) {
      groups.add(
          new Chart.Group(
              "equal sharing", Collections.nCopies(names.size(), equalShareBps() / 1e6)));
    }
    Chart.Axis throughput = Chart.Axis.linear("throughput (Mbit/s)");
    Chart bars = new Chart.Bars("What a transfer gets", "class", names, throughput, groups);
    // GPS would need a chain solved for every point.
    return method == Method.EXACT ? List.of(bars, againstLoad(names, throughput)) : List.of(bars);
  }

  private Chart againstLoad(List<String> names, Chart.Axis throughput) {
    List<Chart.Series> series = new ArrayList<>();
    names.forEach(name -> series.add(new Chart.Series(name, Chart.Style.LINE, new ArrayList<>())));
    int phases = link.classes().stream().mapToInt(flows -> flows.phases().size()).sum();
    int points = phases > 30 ? 4 : 40;
    for (int point = 0; point <= points; point++) {
      double load = 0.001 + 0.998 * point / points;
      // A link that is slower by a factor is the same as traffic grown by it, on another clock.
      double growth = load / result.load();
      SharedLink slower =
          new SharedLink(link.capacityBps() / growth, link.discipline(), link.classes());
      List<Flows> solved = List.copyOf(ProcessorSharing.solve(slower, method).classes().values());
      for (int k = 0; k < names.size(); k++) {
        double megabits = solved.get(k).throughputBps() * growth / 1e6;
        series.get(k).points().add(new Chart.Point(load, megabits));
      }
    }
    List<Chart.Point> now =
        result.classes().values().stream()
            .limit(names.size())
            .map(flows -> new Chart.Point(result.load(), flows.throughputBps() / 1e6))
            .toList();
    series.add(new Chart.Series("this scenario", Chart.Style.POINTS, now));
    return new Chart.Curves("As all traffic grows", Chart.Axis.linear("load"), throughput, series);
  }
}
