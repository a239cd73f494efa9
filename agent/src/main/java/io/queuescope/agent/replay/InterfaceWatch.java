package io.queuescope.agent.replay;

import io.queuescope.agent.output.ProgressLine;
import io.queuescope.collector.metrics.PathSnapshot;
import io.queuescope.probe.capture.internal.LiveCapture;
import io.queuescope.probe.replay.internal.CaptureAnalyzer;
import io.queuescope.probe.replay.internal.CaptureCounts;
import io.queuescope.probe.traffic.TrafficProfile;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.time.Duration;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/** Takes the packets that pass an interface through the pipeline of a replay. */
public final class InterfaceWatch {
  private static final long IDLE_MILLIS = 10;
  private static final long RETIRE_PERIOD_NS = 1_000_000_000L;

  /** Calls and probe runs come and go, so a capture without an end forgets the silent ones. */
  private static final Duration FORGET_AFTER = Duration.ofMinutes(5);

  private final String name;
  private final ReplayOptions options;
  private final @Nullable Duration duration;
  private final PrintWriter err;

  /** Will watch the interface {@code name} for {@code duration}, or until told to stop. */
  public InterfaceWatch(
      String name, ReplayOptions options, @Nullable Duration duration, PrintWriter err) {
    this.name = name;
    this.options = options;
    this.duration = duration;
    this.err = err;
  }

  /** Watches, then prints the report. A capture that breaks off still gets its report. */
  public void run(LiveCapture capture, PrintWriter out, BooleanSupplier stopped) {
    ReportPrinter printer = new ReportPrinter(out, options);
    Path metrics = options.openMetrics();
    try (Served served = options.serve() == null ? null : new Served(options.serve());
        Backfill backfill = metrics == null ? null : new Backfill(metrics, Scenarios.NONE)) {
      Session session = new Session(options, true, printer::print, backfill);
      CaptureAnalyzer analyzer = new CaptureAnalyzer(options.probes(), session.pace(), session);
      if (served != null) {
        served.board.postPaths(session::recent);
        served.board.postCounts(analyzer.counts());
        served.announce(err);
      }
      err.println("Capturing on " + name + (duration == null ? "; Ctrl-C gives the report." : "."));
      err.flush();
      try {
        watch(capture, analyzer, session, served, stopped);
      } finally {
        TrafficProfile traffic = analyzer.finish();
        ReplayReport report =
            new ReplayReport(
                session.wholeRun().stream().map(PathSnapshot::report).toList(),
                traffic,
                null,
                null);
        ReportPrinter.warn(report, name, err);
        printer.print(report);
        if (backfill != null) {
          backfill.finish();
        }
      }
    }
  }

  private void watch(
      LiveCapture capture,
      CaptureAnalyzer analyzer,
      Session session,
      @Nullable Served served,
      BooleanSupplier stopped) {
    long startNs = System.nanoTime();
    long retiredNs = startNs;
    long forgetNs = Math.max(FORGET_AFTER.toNanos(), session.window().toNanos());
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
      // The kernel still holds the last packets.
      long stopNs = System.nanoTime();
      while (System.nanoTime() - stopNs < LiveCapture.LONGEST_HOLD_NS) {
        poll(capture, analyzer);
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  private static void poll(LiveCapture capture, CaptureAnalyzer analyzer)
      throws InterruptedException {
    long caughtUpNs = LiveCapture.nowNs() - LiveCapture.LONGEST_HOLD_NS;
    if (!capture.poll(analyzer)) {
      analyzer.onTime(caughtUpNs);
      Thread.sleep(IDLE_MILLIS);
    }
  }
}
