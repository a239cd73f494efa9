package io.queuescope.agent.output;

import io.queuescope.collector.Estimate;
import io.queuescope.collector.PathReport;
import io.queuescope.collector.ProbeCounts;
import io.queuescope.collector.Quantities;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.DoubleFunction;
import org.jspecify.annotations.Nullable;

/** A path's report for the terminal: one plain sentence, then the figures behind it. */
public final class PathSummary {
  /** Each reason is printed once, under the table, with its number. */
  private final Map<String, Integer> reasons = new LinkedHashMap<>();

  private final Table figures = new Table("bottleneck", "", "95 % interval");

  private PathSummary() {}

  /** The summary's lines, each ending in a newline. */
  public static String render(PathReport report) {
    StringBuilder text = new StringBuilder(Terminal.printable(report.summary())).append("\n\n");
    text.append(facts(report).render());
    if (report.probes().received() > 0) {
      text.append('\n')
          .append(new PathSummary().bottleneck(report.bottleneck()))
          .append(schemes(report));
    }
    text.append(report.notes().isEmpty() ? "" : "\n");
    report
        .notes()
        .forEach(note -> text.append("  Note: ").append(Terminal.printable(note)).append(".\n"));
    return text.toString();
  }

  private static Table facts(PathReport report) {
    Table facts =
        new Table(
            "path",
            report.name()
                + " ("
                + report.source().protocol()
                + ", "
                + report.source().timestamps()
                + " timestamps)");
    ProbeCounts counts = report.probes();
    facts.row(
        "probes",
        counts.sent()
            + " sent, "
            + counts.received()
            + " received, "
            + counts.lost()
            + " lost"
            + losses(counts));
    List<String> odd = new ArrayList<>();
    count(odd, counts.late(), "late");
    count(odd, counts.duplicates(), "duplicate");
    count(odd, counts.reordered(), "reordered");
    count(odd, counts.strays(), "stray");
    count(odd, counts.badTimestamps(), "with bad timestamps");
    count(odd, counts.socketDrops(), "dropped in our socket");
    count(odd, counts.sendErrors(), "refused by this host");
    count(odd, counts.sizeErrors(), "too large for the MTU");
    if (!odd.isEmpty()) {
      facts.row("", String.join(", ", odd));
    }
    PathReport.Delay delay = report.delay();
    percentiles(facts, "round trip", delay.rttP50Seconds(), delay.rttP99Seconds());
    percentiles(facts, "queueing", delay.queueingP50Seconds(), delay.queueingP99Seconds());
    PathReport.Clock clock = report.clock();
    List<String> far = new ArrayList<>();
    withError(
        far, "offset", clock.offsetSeconds(), clock.offsetErrorSeconds(), Quantities::seconds);
    withError(
        far,
        "skew",
        clock.skewPpm(),
        clock.skewErrorPpm(),
        ppm -> Quantities.number(Math.round(100 * ppm) / 100.0) + " ppm");
    return far.isEmpty() ? facts : facts.row("far clock", String.join(", ", far));
  }

  private static String losses(ProbeCounts counts) {
    List<String> parts = new ArrayList<>();
    count(parts, counts.lostForward(), "forward");
    count(parts, counts.lostReverse(), "on the way back");
    count(parts, counts.lostLocal(), "in this host");
    count(
        parts,
        counts.lost() - counts.lostForward() - counts.lostReverse() - counts.lostLocal(),
        "in an unknown direction");
    return parts.isEmpty() ? "" : " (" + String.join(", ", parts) + ")";
  }

  private static void count(List<String> parts, long count, String what) {
    if (count > 0) {
      parts.add(count + " " + what);
    }
  }

  private static void percentiles(
      Table table, String what, @Nullable Double median, @Nullable Double high) {
    if (median != null && high != null) {
      table.row(
          what,
          Quantities.seconds(median) + " median, " + Quantities.seconds(high) + " 99th percentile");
    }
  }

  private static void withError(
      List<String> parts,
      String what,
      @Nullable Double value,
      @Nullable Double error,
      DoubleFunction<String> format) {
    if (value != null && error != null) {
      parts.add(what + " " + format.apply(value) + " +/- " + format.apply(error));
    }
  }

  private String bottleneck(PathReport.Bottleneck found) {
    figure("capacity", found.capacityBps(), Quantities::bitRate);
    figure("cross traffic", found.crossBps(), Quantities::bitRate);
    figure("available", found.availableBps(), Quantities::bitRate);
    figure("load", found.load(), Quantities::percent);
    figure("utilization", found.utilization(), Quantities::percent);
    figure("buffer", found.bufferSeconds(), Quantities::seconds);
    figure("", found.bufferBytes(), Quantities::bytes);
    figure("", found.bufferPackets(), packets -> Math.round(packets) + " packets");
    figure("free buffer", found.freeBufferBytes(), Quantities::bytes);
    figure("packet size", found.packetSizeBytes(), Quantities::bytes);
    StringBuilder text = new StringBuilder(figures.render());
    reasons.forEach(
        (reason, number) ->
            text.append("  [").append(number).append("] ").append(reason).append('\n'));
    return text.toString();
  }

  private void figure(String name, Estimate estimate, DoubleFunction<String> format) {
    Double value = estimate.value();
    Double low = estimate.low();
    Double high = estimate.high();
    String reason = estimate.reason();
    String shown =
        value == null ? "unknown" : (estimate.known() ? "" : "at least ") + format.apply(value);
    if (reason != null) {
      figures.row(
          name, shown, "[" + reasons.computeIfAbsent(reason, unseen -> reasons.size() + 1) + "]");
    } else {
      figures.row(
          name,
          shown,
          low == null || high == null ? "given" : format.apply(low) + " to " + format.apply(high));
    }
  }

  private static String schemes(PathReport report) {
    Table table = new Table("scheme", "cross/s", "service/s", "buffer");
    List<String> unsolved = new ArrayList<>();
    report
        .schemes()
        .forEach(
            (name, scheme) -> {
              Double cross = scheme.crossPps();
              Double service = scheme.serviceRatePps();
              Double buffer = scheme.bufferPackets();
              if (cross == null || service == null || buffer == null) {
                unsolved.add(name);
              } else {
                table.row(
                    name,
                    Quantities.number(cross),
                    Quantities.number(service),
                    Quantities.number(buffer)
                        + (scheme.alternatives() == null ? "" : " (not unique)"));
              }
            });
    boolean none = unsolved.size() == report.schemes().size();
    return "\n  Queue model: "
        + report.fit().model()
        + " ("
        + report.fit().reason()
        + ").\n"
        + (none ? "" : table.render())
        + (unsolved.isEmpty()
            ? ""
            : "  "
                + (none ? "No moment scheme applies" : "Unsolved: " + String.join(", ", unsolved))
                + "; --json gives the reasons.\n");
  }
}
