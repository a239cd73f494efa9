package io.queuescope.agent.replay;

import io.queuescope.agent.output.Json;
import io.queuescope.agent.output.ProgressLine;
import io.queuescope.collector.Hints;
import io.queuescope.collector.PathCollector;
import io.queuescope.collector.PathReport;
import io.queuescope.collector.Quantities;
import io.queuescope.collector.metrics.PathSnapshot;
import io.queuescope.probe.capture.internal.CaptureFile;
import io.queuescope.probe.input.InputException;
import io.queuescope.probe.log.internal.Logs;
import io.queuescope.probe.record.Recording;
import io.queuescope.probe.replay.internal.CaptureAnalyzer;
import io.queuescope.probe.replay.internal.CaptureCounts;
import io.queuescope.probe.replay.internal.PacedPaths;
import io.queuescope.probe.replay.internal.ReplayInput;
import io.queuescope.probe.trace.internal.TraceReader;
import io.queuescope.probe.traffic.TrafficProfile;
import io.queuescope.probe.traffic.internal.TrafficProfiler;
import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.zip.ZipException;
import org.jspecify.annotations.Nullable;

/**
 * Takes a capture, a log, a trace or a recording through the collector. {@code -} is standard
 * input.
 */
public final class Replay {
  private static final long SMALL_FILE_BYTES = 4_000_000;

  private final Path file;
  private final String label;
  private final ReplayOptions options;
  private final Scenarios scenarios;
  private final PrintWriter err;
  private final List<String> notes = new ArrayList<>();
  private List<Warning> warnings = List.of();
  private @Nullable TrafficProfile traffic;
  private List<PathSnapshot> paths = List.of();

  public Replay(Path file, ReplayOptions options, Scenarios scenarios, PrintWriter err) {
    this.file = file;
    this.options = options;
    this.scenarios = scenarios;
    this.err = err;
    label = piped() ? "standard input" : file.toString();
  }

  /** The report on a whole file. Progress and warnings go to {@code err}. */
  public static ReplayReport report(Path file, Hints hints, PrintWriter err) {
    ReplayOptions options = ReplayOptions.plain(hints);
    return new Replay(file, options, Scenarios.NONE, err)
        .read(new PathSet(options, false, window -> {}, null));
  }

  /** Prints the reports and writes the metrics; then, if asked to serve, runs {@code await}. */
  public List<PathReport> run(PrintWriter out, Runnable await) {
    refuseToOverwriteInput();
    ReportPrinter printer = new ReportPrinter(out, options);
    Path metrics = options.openMetrics();
    try (Served served =
            options.serve() == null
                ? null
                : Served.ofFile(
                    options.serve(), metrics == null ? FileTimeline.STEP : options.step());
        Backfill backfill = metrics == null ? null : new Backfill(metrics, scenarios)) {
      PathSet pathSet = new PathSet(options, false, printer::print, backfill);
      if (served != null) {
        pathSet.feed(served.timeline());
      }
      ReplayReport report = read(pathSet);
      printer.print(report);
      if (backfill != null) {
        backfill.finish();
      }
      if (served != null) {
        post(report, served.board);
        served.announce(err);
        await.run();
      }
      return report.paths();
    }
  }

  private ReplayReport read(PathSet pathSet) {
    try (ProgressLine progress = new ProgressLine(err);
        InputStream raw = piped() ? System.in : Files.newInputStream(file)) {
      long size = regular() ? Files.size(file) : 0;
      try (ReplayInput input = new ReplayInput(label, raw, done -> show(progress, done, size))) {
        feed(input, pathSet);
      }
    } catch (ZipException e) {
      throw new InputException(label + ": the gzip data is damaged: " + e.getMessage());
    } catch (IOException e) {
      throw InputException.ofFile(label, e);
    }
    paths = pathSet.wholeRun();
    List<PathReport> reports = paths.stream().map(PathSnapshot::report).toList();
    ReplayReport report =
        new ReplayReport(
            reports,
            traffic,
            scenarios.isEmpty() ? null : scenarios.solve(reports, traffic),
            notes.isEmpty() ? null : notes);
    ReportPrinter.warn(warnings, err);
    return report;
  }

  private void feed(ReplayInput input, PathSet pathSet) throws IOException {
    if (CaptureFile.recognises(input.head())) {
      CaptureAnalyzer analyzer = new CaptureAnalyzer(options.probes(), pathSet.pace(), pathSet);
      CaptureFile.read(label, input.content(), input::cutOff, analyzer);
      pathSet.note().ifPresent(analyzer::onNote);
      traffic = analyzer.finish();
      warnings = Warning.about(label, traffic.notes());
    } else if (Recording.recognises(input.head())) {
      try (Recording recording =
          regular() ? Recording.open(file) : Recording.of(input.content(), label)) {
        pathSet.continueFrom(recording.header());
        PacedPaths paced = new PacedPaths(pathSet.pace(), pathSet);
        notes.addAll(recording.replay(paced.open(recording.header().name())));
        warnings = Warning.placed(notes);
        paced.finish();
      }
    } else {
      feedText(input, new PacedPaths(pathSet.pace(), pathSet));
    }
  }

  private void feedText(ReplayInput input, PacedPaths paced) throws IOException {
    BufferedInputStream text = new BufferedInputStream(input.content());
    List<String> found = Logs.read(label, text, input::cutOff, paced);
    if (found == null) {
      String name = piped() ? "trace" : String.valueOf(file.getFileName());
      found = TraceReader.read(label, text, input::cutOff, paced.open(name));
    }
    notes.addAll(found);
    warnings = Warning.about(label, found);
    paced.finish();
  }

  private void post(ReplayReport report, Board board) {
    board.postPaths(() -> paths);
    if (traffic != null) {
      board.postTraffic(traffic);
      board.postCounts(
          new CaptureCounts(traffic.packets(), traffic.wireBytes(), traffic.droppedPackets()));
    }
    if (report.models() != null) {
      board.postModels(report.models());
    }
  }

  /** A first report is slow to make, and a second core is idle while the command line is read. */
  public static void warmUpJson() {
    Thread thread = new Thread(Replay::renderBlankReport, "json-warm-up");
    thread.setDaemon(true);
    thread.start();
  }

  private static void renderBlankReport() {
    PathReport path = PathCollector.wholeRun("", Hints.NONE, Runnable::run).report();
    Json.pretty(
        new ReplayReport(
            List.of(path), new TrafficProfiler().finish(List.of(), List.of()), null, null));
  }

  private void refuseToOverwriteInput() {
    Path output = options.openMetrics();
    try {
      if (output != null && regular() && Files.exists(output) && Files.isSameFile(output, file)) {
        throw new InputException(output + ": is also the input, and would be overwritten");
      }
    } catch (IOException e) {
      throw InputException.ofFile(label, e);
    }
  }

  private void show(ProgressLine progress, long doneBytes, long sizeBytes) {
    if (doneBytes >= SMALL_FILE_BYTES) {
      String share = sizeBytes > 0 ? " (" + 100 * doneBytes / sizeBytes + " %)" : "";
      progress.update(
          () -> "read " + Quantities.bytes((double) doneBytes) + share + " of " + label);
    }
  }

  private boolean piped() {
    return file.toString().equals("-");
  }

  private boolean regular() {
    return !piped() && Files.isRegularFile(file);
  }
}
