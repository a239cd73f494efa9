package io.queuescope.agent.model.kind.queue;

import static io.queuescope.collector.Quantities.number;
import static io.queuescope.collector.Quantities.percent;
import static io.queuescope.collector.Quantities.seconds;

import io.queuescope.agent.model.kind.Answer;
import io.queuescope.agent.model.kind.Figure;
import io.queuescope.agent.model.kind.Figure.Metric;
import io.queuescope.agent.model.plot.Chart;
import io.queuescope.agent.model.plot.Chart.Axis;
import io.queuescope.agent.model.plot.Chart.Point;
import io.queuescope.agent.model.plot.Chart.Series;
import io.queuescope.agent.model.plot.Chart.Style;
import io.queuescope.agent.output.Table;
import io.queuescope.models.queue.FiniteQueue;
import io.queuescope.models.queue.FiniteQueue.Metrics;
import io.queuescope.models.queue.Inference.Solution;
import io.queuescope.models.queue.Scheme;
import io.queuescope.models.queue.Service;
import java.util.ArrayList;
import java.util.List;
import java.util.function.ToDoubleFunction;

/** The answers of {@code model: queue}. */
final class QueueView {
  private static final Metric UTILIZATION =
      Metric.quantity("utilization_ratio", "Share of the time that the link is busy.");
  private static final Metric RESPONSE =
      Metric.quantity("response_seconds", "Mean time that a packet spends queued and in service.");
  private static final Metric CROSS =
      Metric.quantity("cross_packets_per_second", "Cross traffic that explains the observation.");
  private static final Metric SERVICE =
      Metric.quantity("service_packets_per_second", "Service rate that explains the observation.");
  private static final Metric BUFFER =
      Metric.quantity("buffer_packets", "Buffer that explains the observation.");
  private static final Metric UNIQUE =
      Metric.verdict("unique", "1 if only one queue explains the observation.");

  /** Smaller losses would flatten the part of the curve that matters. */
  private static final double LEAST_PLOTTED_LOSS = 1e-12;

  private static final int PLOTTED_LOADS = 300;

  record Inverse(String scheme, boolean unique, List<Solution> solutions) {}

  private QueueView() {}

  static Answer forward(FiniteQueue queue) {
    Metrics metrics = queue.metrics();
    Table table =
        new Table("Metric", "Value")
            .row("load", number(metrics.load()))
            .row("loss", percent(metrics.loss()))
            .row("utilization", percent(metrics.utilization()))
            .row("response time", seconds(metrics.responseTimeSeconds()));
    if (metrics.lossAfterLoss() != null && metrics.successAfterSuccess() != null) {
      table.row("loss after a loss", percent(metrics.lossAfterLoss()));
      table.row("success after a success", percent(metrics.successAfterSuccess()));
    }
    String words =
        "At load %s this %s queue loses %s of the packets and holds the others for %s on average."
            .formatted(
                number(metrics.load()),
                notation(queue.service()) + queue.bufferPackets(),
                percent(metrics.loss()),
                seconds(metrics.responseTimeSeconds()));
    return new Answer(
        List.of(words),
        List.of(table),
        metrics,
        List.of(
            Metric.LOAD.of(metrics.load()),
            Metric.LOSS.of(metrics.loss()),
            UTILIZATION.of(metrics.utilization()),
            RESPONSE.of(metrics.responseTimeSeconds())),
        () -> charts(List.of(queue)));
  }

  static Answer inverse(Scheme scheme, List<Solution> solutions, double probeRatePps) {
    boolean unique = solutions.size() == 1;
    Table table = new Table("Load", "Cross traffic", "Service rate", "Buffer");
    List<Figure> figures = new ArrayList<>(List.of(UNIQUE.of(unique)));
    List<FiniteQueue> queues = new ArrayList<>();
    for (Solution one : solutions) {
      table.row(
          number(one.load()),
          number(one.crossRatePps()) + "/s",
          number(one.serviceRatePps()) + "/s",
          number(one.bufferRealPackets()) + " packets");
      queues.add(
          new FiniteQueue(
              scheme.service(),
              one.serviceRatePps(),
              one.crossRatePps(),
              probeRatePps,
              one.bufferPackets()));
      String name = unique ? "" : "solution " + queues.size();
      figures.add(Metric.LOAD.of(name, one.load()));
      figures.add(CROSS.of(name, one.crossRatePps()));
      figures.add(SERVICE.of(name, one.serviceRatePps()));
      figures.add(BUFFER.of(name, one.bufferRealPackets()));
    }
    String words =
        unique
            ? "By scheme %s the probes met an %s%d queue at load %s."
                .formatted(
                    scheme,
                    notation(scheme.service()),
                    solutions.get(0).bufferPackets(),
                    number(solutions.get(0).load()))
            : "By scheme %s, %d queues explain the probes equally well. The service rate or the utilization would tell them apart."
                .formatted(scheme, solutions.size());
    return new Answer(
        List.of(words),
        List.of(table),
        new Inverse(scheme.toString(), unique, solutions),
        figures,
        () -> charts(queues));
  }

  private static String notation(Service service) {
    return service == Service.EXPONENTIAL ? "M/M/1/" : "M/D/1/";
  }

  private static List<Chart> charts(List<FiniteQueue> queues) {
    Axis load = Axis.linear("load");
    return List.of(
        new Chart.Curves(
            "Loss against load",
            load,
            Axis.log("loss probability"),
            series(queues, at -> at.loss() < LEAST_PLOTTED_LOSS ? 0 : at.loss())),
        new Chart.Curves(
            "Response time against load",
            load,
            Axis.log("response time (ms)"),
            series(queues, at -> 1000 * at.responseTimeSeconds())));
  }

  private static List<Series> series(List<FiniteQueue> queues, ToDoubleFunction<Metrics> figure) {
    double mostLoad =
        queues.stream().mapToDouble(queue -> 1.25 * queue.metrics().load()).reduce(1.5, Math::max);
    List<Series> series = new ArrayList<>();
    List<Point> operating = new ArrayList<>();
    for (FiniteQueue queue : queues) {
      List<Point> curve = new ArrayList<>();
      for (int i = 1; i <= PLOTTED_LOADS; i++) {
        double load = mostLoad * i / PLOTTED_LOADS;
        double ratePps = queue.serviceRatePps();
        FiniteQueue loaded =
            new FiniteQueue(queue.service(), ratePps, load * ratePps, 0, queue.bufferPackets());
        curve.add(new Point(load, figure.applyAsDouble(loaded.metrics())));
      }
      series.add(new Series(notation(queue.service()) + queue.bufferPackets(), Style.LINE, curve));
      operating.add(new Point(queue.metrics().load(), figure.applyAsDouble(queue.metrics())));
    }
    series.add(new Series("this traffic", Style.POINTS, operating));
    return series;
  }
}
