package io.queuescope.agent.output;

import io.queuescope.collector.PathReport;
import io.queuescope.collector.ProbeCounts;
import io.queuescope.collector.Quantities;
import java.util.ArrayList;
import java.util.List;
import java.util.function.DoubleFunction;
import org.jspecify.annotations.Nullable;

/** A path's report for the terminal: the answer, then as much of the evidence as fits a screen. */
public final class PathSummary {
  private PathSummary() {}

  /** The short form's lines, each ending in a newline. */
  public static String render(PathReport report) {
    return render(report, false);
  }

  /** With {@code details}, also every figure, the far clock and the table of schemes. */
  public static String render(PathReport report, boolean details) {
    return answer(report) + "\n" + evidence(report, details);
  }

  /** All but the {@link #answer}. */
  public static String evidence(PathReport report, boolean details) {
    StringBuilder text = new StringBuilder(facts(report, details).render());
    if (report.probes().received() > 0) {
      text.append('\n').append(DirectionTable.render(report, details));
      text.append(details ? SchemeView.table(report) : SchemeView.brief(report));
    }
    report.notes().forEach(note -> text.append(Terminal.paragraph("  Note: ", note + ".")));
    return text.toString();
  }

  /** The verdict, and under it what the user can act on. */
  public static String answer(PathReport report) {
    StringBuilder text = new StringBuilder(Terminal.printable(report.summary())).append('\n');
    report.findings().stream()
        .filter(finding -> !report.summary().contains(finding.text()))
        .forEach(finding -> text.append(Terminal.paragraph("  ! ", finding.text())));
    return text.toString();
  }

  /** The share of the probes with a known fate that were lost. */
  public static String lossPercent(ProbeCounts counts) {
    return Quantities.percent(
        (double) counts.lost() / (double) Math.max(1, counts.lost() + counts.received()));
  }

  private static Table facts(PathReport report, boolean details) {
    String source = report.source().protocol() + ", " + report.source().timestamps();
    Table facts =
        new Table("path", report.name() + " (" + source + " timestamps): " + report.state());
    facts.row(report.transfer() == null ? "probes" : "segments", probes(report.probes()));
    PathReport.Transfer transfer = report.transfer();
    if (transfer != null && transfer.throughputBps() != null) {
      facts.row("throughput", Quantities.bitRate(transfer.throughputBps()));
    }
    if (transfer != null) {
      facts.row("limited by", limit(transfer.limitedBy()));
    }
    Double median = report.delay().rttP50Seconds();
    Double high = report.delay().rttP99Seconds();
    if (median != null && high != null) {
      facts.row("round trip", percentiles(median, high));
    }
    String clock = details ? farClock(report.clock()) : "";
    return clock.isEmpty() ? facts : facts.row("far clock", clock);
  }

  private static String limit(String limitedBy) {
    return switch (limitedBy) {
      case "bottleneck" -> "a full link";
      case "policer" -> "a policer";
      case "loss" -> "loss with no queue";
      case "receiver" -> "the receiver's window";
      case "sender" -> "the sender";
      default -> limitedBy;
    };
  }

  static String percentiles(double medianSeconds, double p99Seconds) {
    return Quantities.seconds(medianSeconds)
        + " median, "
        + Quantities.seconds(p99Seconds)
        + " p99";
  }

  private static String probes(ProbeCounts counts) {
    List<String> parts = new ArrayList<>();
    parts.add(counts.sent() + " sent");
    parts.add(counts.lost() + " lost (" + lossPercent(counts) + ")");
    count(parts, counts.lostLocal(), "of them in this host");
    count(parts, counts.late(), "late");
    count(parts, counts.duplicates(), "duplicate");
    count(parts, counts.reordered(), "reordered");
    count(parts, counts.strays(), "stray");
    count(parts, counts.badTimestamps(), "with bad timestamps");
    count(parts, counts.socketDrops(), "dropped in our socket");
    count(parts, counts.sendErrors(), "refused by this host");
    count(parts, counts.sizeErrors(), "too large for the MTU");
    return String.join(", ", parts);
  }

  private static void count(List<String> parts, long count, String what) {
    if (count > 0) {
      parts.add(count + " " + what);
    }
  }

  private static String farClock(PathReport.Clock clock) {
    List<String> parts = new ArrayList<>();
    withError(
        parts, "offset", clock.offsetSeconds(), clock.offsetErrorSeconds(), Quantities::seconds);
    withError(
        parts,
        "skew",
        clock.skewPpm(),
        clock.skewErrorPpm(),
        ppm -> Quantities.number(Math.round(100 * ppm) / 100.0) + " ppm");
    return String.join(", ", parts);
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
}
