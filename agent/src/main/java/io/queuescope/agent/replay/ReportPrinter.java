package io.queuescope.agent.replay;

import io.queuescope.agent.model.ModelReport;
import io.queuescope.agent.output.Json;
import io.queuescope.agent.output.PathSummary;
import io.queuescope.agent.output.Terminal;
import io.queuescope.collector.PathReport;
import io.queuescope.collector.Quantities;
import java.io.PrintWriter;
import java.nio.charset.StandardCharsets;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Prints each window as it ends, then the whole report. As JSON they are one document, with a line
 * for each window, so that a reader may take them as they come or all at the end.
 */
final class ReportPrinter {
  private final PrintWriter out;
  private final ReplayOptions options;
  private boolean anyWindow;

  ReportPrinter(PrintWriter out, ReplayOptions options) {
    this.out = out;
    this.options = options;
  }

  void print(WindowReport window) {
    if (options.json()) {
      out.print(anyWindow ? "," : "{\"windows\": [\n ");
      out.println(new String(Json.compact(window), StandardCharsets.UTF_8));
    } else {
      out.print(text(window));
    }
    anyWindow = true;
    // A closed pipe would otherwise go unnoticed for the rest of a long input.
    if (out.checkError()) {
      throw new IllegalStateException("cannot write the report: standard output is closed or full");
    }
  }

  void print(ReplayReport report) {
    if (!options.json()) {
      out.print((anyWindow ? "\n" : "") + text(report));
    } else if (options.window() == null) {
      out.println(Json.pretty(report));
    } else {
      out.println((anyWindow ? "" : "{\"windows\": [") + "]," + Json.pretty(report).substring(1));
    }
    out.flush();
  }

  static void warn(List<Warning> warnings, PrintWriter err) {
    for (Warning warning : warnings) {
      err.println(Terminal.printable("queuescope: warning: " + warning.line()));
    }
    err.flush();
  }

  private String text(ReplayReport report) {
    List<String> parts = new ArrayList<>();
    Shortlist paths = Shortlist.of(report.paths());
    paths.shown().forEach(path -> parts.add(PathSummary.render(path, options.details())));
    if (!paths.others().isEmpty()) {
      parts.add(paths.othersTable());
    }
    if (report.capture() != null) {
      if (report.paths().isEmpty()) {
        parts.add("No TCP transfers, pings, STAMP probes or RTP streams found.\n");
      }
      parts.add(ProfileSummary.render(report.capture()));
    }
    if (report.models() != null) {
      report.models().stream().map(ModelReport::text).forEach(parts::add);
    }
    return String.join("\n", parts);
  }

  private static String text(WindowReport window) {
    StringBuilder text = new StringBuilder();
    text.append(Instant.ofEpochMilli(Math.round(1e3 * window.startSeconds())))
        .append(" for ")
        .append(Quantities.seconds(window.endSeconds() - window.startSeconds()));
    if (window.capture() != null) {
      text.append(": ").append(ProfileSummary.totals(window.capture()));
    }
    text.append('\n');
    for (PathReport path : Shortlist.of(window.paths()).shown()) {
      String counts =
          path.probes().sent()
              + (path.transfer() == null ? " probes, " : " segments, ")
              + PathSummary.lossPercent(path.probes())
              + " lost";
      String delay = median("queueing", path.delay().queueingP50Seconds());
      text.append(Terminal.printable("  " + path.name() + ": " + counts + delay))
          .append("\n    ")
          .append(Terminal.printable(path.summary()))
          .append('\n');
    }
    return text.toString();
  }

  private static String median(String what, @Nullable Double seconds) {
    return seconds == null ? "" : ", median " + what + " " + Quantities.seconds(seconds);
  }
}
