package io.queuescope.agent.replay;

import io.queuescope.agent.output.ProgressLine;
import io.queuescope.collector.PathReport;
import io.queuescope.collector.metrics.PathSnapshot;
import io.queuescope.probe.capture.internal.LiveCapture;
import io.queuescope.probe.replay.internal.CaptureAnalyzer;
import io.queuescope.probe.replay.internal.CaptureCounts;
import io.queuescope.probe.traffic.TrafficProfile;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/** Takes the packets that pass an interface through the pipeline of a replay. */
public final class InterfaceWatch {
  private static final long IDLE_MILLIS = 10;
  private static final long LONGEST_DRAIN_NS = 3_000_000_000L;
  private static final long RETIRE_PERIOD_NS = 1_000_000_000L;

  /** Calls and probe runs come and go, so a capture without an end forgets the silent ones. */
  private static final Duration FORGET_AFTER = Duration.ofMinutes(5);

  private final String name;
  private final ReplayOptions options;
  private final Scenarios scenarios;
  private final @Nullable Duration duration;
  private final PrintWriter err;

  /** Will watch the interface {@code name} for {@code duration}, or until told to stop. */
  public InterfaceWatch(
      String name,
      ReplayOptions options,
      Scenarios scenarios,
      @Nullable Duration duration,
      PrintWriter err) {
    this.name = name;
    this.options = options;
    this.scenarios = scenarios;
    this.duration = duration;
    this.err = err;
  }

  /** Watches, then prints the report. A capture that breaks off still gets its report. */
  public List<PathReport> run(LiveCapture capture, PrintWriter out, BooleanSupplier stopped) {
    ReportPrinter printer = new ReportPrinter(out, options);
    Path metrics = options.openMetrics();
    try (Served served = options.serve() == null ? null : Served.live(options.serve());
        Backfill backfill = metrics == null ? null : new Backfill(metrics, scenarios)) {
      PathSet pathSet = new PathSet(options, true, printer::print, backfill);
      CaptureAnalyzer analyzer = new CaptureAnalyzer(options.probes(), pathSet.pace(), pathSet);
      if (served != null) {
        served.board.postPaths(pathSet::recent);
        served.board.postCounts(analyzer.counts());
        served.announce(err);
      }
      err.println("Capturing on " + name + (duration == null ? "; Ctrl-C gives the report." : "."));
      err.flush();
      ReplayReport report;
      try {
        watch(capture, analyzer, pathSet, served, stopped);
      } finally {
        pathSet.note().ifPresent(analyzer::onNote);
        TrafficProfile traffic = analyzer.finish();
        List<PathReport> paths = pathSet.wholeRun().stream().map(PathSnapshot::report).toList();
        report =
            new ReplayReport(
                paths, traffic, scenarios.isEmpty() ? null : scenarios.solve(paths, traffic), null);
        ReportPrinter.warn(Warning.about(name, traffic.notes()), err);
        printer.print(report);
        if (backfill != null) {
          backfill.finish();
        }
      }
      return report.paths();
    }
  }

  private void watch(
      LiveCapture capture,
      CaptureAnalyzer analyzer,
      PathSet pathSet,
      @Nullable Served served,
      BooleanSupplier stopped) {
    long startNs = System.nanoTime();
    long retiredNs = startNs;
    long forgetNs = Math.max(FORGET_AFTER.toNanos(), pathSet.window().toNanos());
    try (ProgressLine progress = new ProgressLine(err)) {
      while (!stopped.getAsBoolean()
          && (duration == null || System.nanoTime() - startNs < duration.toNanos())) {
        poll(capture, analyzer);
        CaptureCounts counts = analyzer.counts();
        if (served != null) {
          served.board.postCounts(counts);
        } else if (options.window() == null) {
          progress.update(() -> counts.packets() + " packets, " + counts.dropped() + " missed");
        }
        if (duration == null && System.nanoTime() - retiredNs >= RETIRE_PERIOD_NS) {
          retiredNs = System.nanoTime();
          analyzer.retirePathsSilentSince(LiveCapture.nowNs() - forgetNs);
        }
      }
      drain(capture, analyzer);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  /** Takes what the kernel still holds, but does not chase traffic that never lets up. */
  private static void drain(LiveCapture capture, CaptureAnalyzer analyzer)
      throws InterruptedException {
    long stopNs = System.nanoTime();
    long waitedNs;
    boolean more;
    do {
      waitedNs = System.nanoTime() - stopNs;
      more = poll(capture, analyzer);
    } while (waitedNs < (more ? LONGEST_DRAIN_NS : LiveCapture.LONGEST_HOLD_NS));
  }

  private static boolean poll(LiveCapture capture, CaptureAnalyzer analyzer)
      throws InterruptedException {
    long caughtUpNs = LiveCapture.nowNs() - LiveCapture.LONGEST_HOLD_NS;
    boolean any = capture.poll(analyzer);
    if (!any) {
      analyzer.onTime(caughtUpNs);
      Thread.sleep(IDLE_MILLIS);
    }
    return any;
  }
}
