package io.queuescope.agent.model.kind.red;

import static io.queuescope.collector.Quantities.number;
import static io.queuescope.collector.Quantities.percent;
import static io.queuescope.collector.Quantities.seconds;

import io.queuescope.agent.model.kind.Figure;
import io.queuescope.agent.model.kind.Figure.Metric;
import io.queuescope.agent.model.kind.red.RedResult.OperatingPoint;
import io.queuescope.agent.model.kind.red.RedResult.Verdict;
import io.queuescope.agent.model.kind.red.RedResult.Windows;
import io.queuescope.agent.output.Table;
import io.queuescope.models.red.Mode;
import io.queuescope.models.red.RedSettings;
import io.queuescope.models.red.RedSystem;
import io.queuescope.models.red.TcpRed;
import io.queuescope.models.red.WindowRed;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/** The words, tables and figures of {@code model: red}. */
record RedView(RedScenario scenario, RedResult result) {
  private static final Metric STABLE = Metric.verdict("stable", "1 if RED holds the queue steady.");
  private static final Metric MARGIN =
      Metric.quantity(
          "stability_margin_per_second",
          "Rate at which the slowest disturbance of a RED queue dies out; negative if it grows.");
  private static final Metric QUEUE =
      Metric.quantity("queue_packets", "Mean queue at the equilibrium.");
  private static final Metric DROP =
      Metric.quantity("drop_ratio", "Share of the packets that RED drops at the equilibrium.");
  private static final Metric WEIGHT =
      Metric.quantity("recommended_weight", "Averaging weight that is recommended for RED.");
  private static final Metric MAX_PROBABILITY =
      Metric.quantity(
          "recommended_max_probability_ratio", "Maximum drop probability recommended for RED.");

  /** With fewer packets in its window, a flow cannot recover from a loss without a time-out. */
  private static final double LEAST_WINDOW_PACKETS = 4;

  /** The standard deviation of a window that rises evenly and halves, over its mean. */
  private static final double SAWTOOTH_SPREAD = 0.2;

  private static final int MOST_SAMPLE_ROWS = 40;

  List<Figure> figures() {
    Mode mode = result.decisiveMode();
    OperatingPoint point = result.decisivePoint();
    List<Figure> figures = new ArrayList<>(List.of(STABLE.of(mode != null && mode.stable())));
    if (mode != null && point != null) {
      figures.add(MARGIN.of(-mode.realPerSecond()));
      figures.add(QUEUE.of(point.queuePackets()));
      figures.add(DROP.of(point.dropProbability()));
    }
    if (scenario.recommended()) {
      figures.add(WEIGHT.of(scenario.system().red().weight()));
      figures.add(MAX_PROBABILITY.of(scenario.system().red().maxProbability()));
    }
    return figures;
  }

  List<String> words() {
    RedSystem system = scenario.system();
    List<String> words = new ArrayList<>();
    if (scenario.recommended()) {
      words.add(recommendation(system.red()));
      if (!result.steady()) {
        words.add(
            "No weight both holds this queue steady and forgets within %s; this one keeps the link busiest. A longer queue_delay would help."
                .formatted(seconds(WindowRed.LONGEST_MEMORY_SECONDS)));
      }
    }
    Mode mode = result.decisiveMode();
    OperatingPoint point = result.decisivePoint();
    if (mode == null || point == null) {
      words.add(
          "Unstable: max_probability is too low for this traffic, so the average sticks at"
              + " max_threshold and RED drops in bursts. Raise max_probability, or turn on gentle.");
    } else {
      words.add(verdict(mode));
      words.add(
          "At the equilibrium the queue holds %s packets (%s) and RED drops %s."
              .formatted(
                  number(point.queuePackets()),
                  seconds(point.queuePackets() / system.link().serviceRatePps()),
                  percent(point.dropProbability())));
      if (system instanceof TcpRed tcp) {
        words.addAll(advice(tcp, mode, point));
      }
    }
    words.addAll(caveats());
    return words;
  }

  private static String recommendation(RedSettings red) {
    return "Recommended: gentle RED with thresholds of %s and %s packets, max_probability %s and weight %s."
        .formatted(
            number(red.minThresholdPackets()),
            number(red.maxThresholdPackets()),
            number(red.maxProbability()),
            number(red.weight()));
  }

  private String verdict(Mode mode) {
    String swing =
        mode.oscillatory() ? ", swinging with a period of " + seconds(mode.periodSeconds()) : "";
    String time = seconds(Math.log(2) / Math.abs(mode.realPerSecond()));
    if (mode.stable()) {
      return "Stable: a disturbance halves every " + time + swing + ".";
    }
    Windows windows = result.withQueueingDelay();
    WindowRed.Swing end = windows == null ? null : windows.swing();
    return "Unstable: a disturbance doubles every "
        + time
        + swing
        + "."
        + (end == null
            ? ""
            : " The queue ends up between %d and %d packets, with the link about %d %% used."
                .formatted(
                    Math.round(end.leastPackets()),
                    Math.round(end.mostPackets()),
                    Math.round(100 * end.utilization())));
  }

  private List<String> advice(TcpRed tcp, Mode mode, OperatingPoint point) {
    List<String> advice = new ArrayList<>();
    WindowRed windows = new WindowRed(tcp);
    if (!mode.stable() && !scenario.recommended()) {
      WindowRed better = windows.withBestWeight();
      advice.add(
          better.stable()
              ? "A weight of " + number(better.red().weight()) + " would be stable."
              : "No weight that forgets within seconds is stable: move the thresholds further apart.");
    }
    double memorySeconds = 1 / (tcp.red().weight() * tcp.link().serviceRatePps());
    if (memorySeconds > 2 * WindowRed.LONGEST_MEMORY_SECONDS) {
      advice.add(
          "Caution: the average remembers %s, so after a change of traffic the buffer can stay full or empty for that long."
              .formatted(seconds(memorySeconds)));
    }
    Integer buffer = tcp.link().bufferPackets();
    if (buffer != null && buffer < 2 * point.queuePackets()) {
      advice.add(
          "Caution: a buffer of %d packets often overflows at that queue, which the verdict leaves out."
              .formatted(buffer));
    }
    double window = point.arrivalRatePps() * windows.rttSeconds(point.queuePackets()) / tcp.flows();
    if (window < LEAST_WINDOW_PACKETS) {
      advice.add(
          "Caution: a flow's window is only %s packets, so real flows will time out, which the model leaves out."
              .formatted(number(window)));
    }
    if (SAWTOOTH_SPREAD * window * Math.sqrt(tcp.flows()) > point.queuePackets()) {
      advice.add(
          "Caution: windows of %s packets rise and halve by more than this queue holds, so the link will idle at times. The model follows means, and leaves that out."
              .formatted(number(window)));
    }
    return advice;
  }

  private List<String> caveats() {
    String counter =
        "On a router that spaces its drops with RED's packet counter, configure about half of max_probability.";
    if (!(scenario.system() instanceof TcpRed)) {
      return List.of("The model has Poisson arrivals that do not react to drops.", counter);
    }
    return List.of(
        "The model has long-lived Reno flows with one round-trip time. The verdict counts the queueing"
            + " delay in it; the two published models in the table do not.",
        counter);
  }

  List<Table> tables() {
    Windows windows = result.withQueueingDelay();
    Verdict lagged = result.withQueueLag();
    Map<String, Verdict> models = new LinkedHashMap<>();
    if (windows == null || lagged == null) {
      models.put("queue alone", result.verdict());
    } else {
      models.put("with queueing delay", windows.verdict());
      models.put("published, instant queue", result.verdict());
      models.put("published, with queue lag", lagged);
    }
    Table verdicts = new Table("Model", "Verdict", "Rightmost root (1/s)");
    models.forEach((name, verdict) -> row(verdicts, name, verdict));
    List<Table> tables = new ArrayList<>(List.of(verdicts));
    for (RedParameter swept : scenario.sweeps().keySet()) {
      Table ranges = new Table("Model", "Stable range of " + swept.key());
      models.forEach((name, verdict) -> ranges.row(name, ranges(verdict, swept)));
      tables.add(ranges);
    }
    List<RedSystem.Sample> samples = windows == null ? result.samples() : windows.samples();
    Double peak = windows == null ? result.peakQueuePackets() : windows.peakQueuePackets();
    if (samples != null && peak != null) {
      tables.add(course(samples, peak));
    }
    return tables;
  }

  private static void row(Table table, String name, Verdict verdict) {
    Mode mode = verdict.mode();
    String root =
        mode == null
            ? "none"
            : number(mode.realPerSecond())
                + (mode.oscillatory() ? " + " + number(mode.imagPerSecond()) + "i" : "");
    table.row(name, mode == null ? "saturated" : mode.stable() ? "stable" : "unstable", root);
  }

  private static String ranges(Verdict verdict, RedParameter swept) {
    List<List<Double>> ranges =
        verdict.stableRanges() == null
            ? List.of()
            : verdict.stableRanges().getOrDefault(swept.resultKey, List.of());
    return ranges.isEmpty()
        ? "none"
        : ranges.stream()
            .map(ends -> swept.format(ends.get(0)) + " to " + swept.format(ends.get(1)))
            .collect(Collectors.joining(", "));
  }

  private static Table course(List<RedSystem.Sample> samples, double peak) {
    Table table = new Table("Time", "Queue", "Average queue", "Arrival rate");
    for (RedSystem.Sample at : samples.subList(0, Math.min(samples.size(), MOST_SAMPLE_ROWS))) {
      table.row(
          seconds(at.timeSeconds()),
          number(at.queuePackets()),
          number(at.averageQueuePackets()),
          number(at.arrivalRatePps()) + "/s");
    }
    if (samples.size() > MOST_SAMPLE_ROWS) {
      table.row("...", (samples.size() - MOST_SAMPLE_ROWS) + " more in the JSON");
    }
    return table.row("peak", number(peak));
  }
}
