package io.queuescope.agent;

import io.queuescope.agent.output.Json;
import io.queuescope.agent.output.PathSummary;
import io.queuescope.agent.output.ProgressLine;
import io.queuescope.agent.output.Terminal;
import io.queuescope.collector.Hints;
import io.queuescope.collector.OutcomeSink;
import io.queuescope.collector.PathCollector;
import io.queuescope.collector.PathReport;
import io.queuescope.collector.ProbeCounts;
import io.queuescope.probe.input.InputException;
import io.queuescope.probe.live.HostPort;
import io.queuescope.probe.live.LivePath;
import io.queuescope.probe.live.PathSettings;
import io.queuescope.probe.live.ProbeEngine;
import io.queuescope.probe.record.Recorder;
import io.queuescope.probe.record.RecordingFiles;
import io.queuescope.probe.record.RecordingHeader;
import java.io.IOException;
import java.io.PrintWriter;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ForkJoinPool;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@Command(
    name = "probe",
    description =
        "Measures the path to a STAMP or TWAMP reflector, or to any host that answers ping.",
    footer = {
      "%nExample:",
      "  queuescope probe paris.example.net:8620 --duration 60s",
      "  queuescope probe 192.0.2.1 --protocol icmp"
    })
@SuppressWarnings("NullAway.Init")
final class ProbeCommand implements Callable<Integer> {
  private static final long TICK_NS = 50_000_000;
  private static final long SHORTEST_REPORT_PERIOD_NS = 1_000_000_000;

  /** Early reports steer the probing, and may take one part in this many of the time. */
  private static final long LEAST_REPORT_RESTRAINT = 3;

  /** Later ones seldom change it, and take ever less, down to one part in this many. */
  private static final long MOST_REPORT_RESTRAINT = 20;

  private static final long RESTRAINT_STEP_NS = 15_000_000_000L;

  @Spec CommandSpec spec;

  @Parameters(paramLabel = "HOST[:PORT]", description = "The far end. The default port is 862.")
  String target;

  @Option(
      names = "--duration",
      paramLabel = "TIME",
      converter = Converters.Seconds.class,
      description = "How long to probe (60s). Ctrl-C ends it early, with the report so far.")
  double durationSeconds = 60;

  @Option(names = "--json", description = "Print the report as JSON.")
  boolean json;

  @Mixin ViewOptions view;
  @Mixin PathOptions options;
  @Mixin HintOptions hintOptions;
  @Mixin WireOptions wire;

  @Option(
      names = "--record",
      paramLabel = "FILE",
      description = "Also write every outcome to this new file, for 'queuescope replay'.")
  @Nullable Path recordFile;

  @Option(
      names = "--record-size",
      paramLabel = "SIZE",
      converter = Converters.Bytes.class,
      description = "Start another part of the recording at this size (100MB).")
  @Nullable Double recordBytes;

  @Override
  public Integer call() throws IOException {
    if (durationSeconds <= 0) {
      throw new InputException("--duration must be above 0");
    }
    Hints hints = hintOptions.hints();
    PathOptions.Choice choice = options.choose(target, wire.key());
    PathSettings settings = choice.settings();
    PathCollector collector = PathCollector.wholeRun(target, hints, ForkJoinPool.commonPool());
    PrintWriter out = spec.commandLine().getOut();
    try (StopSignal stop = new StopSignal()) {
      try (Recorder recorder = recorder(settings, hints, collector);
          ProbeEngine engine = wire.startEngine(spec.commandLine().getErr())) {
        OutcomeSink sink = recorder == null ? collector : recorder;
        measure(engine.add(settings, sink), new ArrayDeque<>(choice.addresses()), collector, stop);
      }
      PathReport report = collector.report();
      out.print(
          json
              ? Json.pretty(Map.of("paths", List.of(report))) + "\n"
              : PathSummary.render(report, view.details));
      out.flush();
      advise(report.probes());
      return stop.succeed(view.exitCode(List.of(report)));
    }
  }

  private @Nullable Recorder recorder(PathSettings settings, Hints hints, PathCollector collector) {
    if (recordFile == null) {
      if (recordBytes != null) {
        throw new InputException("--record-size needs --record");
      }
      return null;
    }
    long partBytes =
        recordBytes == null ? RecordingFiles.DEFAULT_ROTATE_BYTES : recordBytes.longValue();
    return Recorder.create(
        new RecordingFiles(recordFile, partBytes, 0),
        new RecordingHeader(target, hints, null),
        settings.outcomesPerSecond(),
        collector,
        this::warn);
  }

  private void measure(
      LivePath path, Queue<InetSocketAddress> addresses, PathCollector collector, StopSignal stop)
      throws IOException {
    long startNs = System.nanoTime();
    for (int left = addresses.size() - 1; left > 0 && path.problem() != null; left--) {
      moveOn(path, addresses);
    }
    if (path.problem() != null) {
      throw new IOException(path.problem());
    }
    // Not left to the loop below, where a report may be under way when the time is up.
    CompletableFuture<Void> finished =
        path.stopAfter(Duration.ofNanos((long) (durationSeconds * 1e9)));
    long reportAtNs = 0;
    String verdict = "";
    try (ProgressLine progress = new ProgressLine(spec.commandLine().getErr())) {
      do {
        long elapsedNs = System.nanoTime() - startNs;
        if (elapsedNs >= reportAtNs) {
          PathReport report = collector.report();
          verdict = report.summary();
          path.adaptTo(report);
          long costNs = System.nanoTime() - startNs - elapsedNs;
          reportAtNs = elapsedNs + reportPeriodNs(elapsedNs, costNs);
        }
        if (addresses.size() > 1 && path.addressDead()) {
          moveOn(path, addresses);
        }
        String problem = path.problem();
        String news = problem == null ? verdict : problem;
        progress.update(() -> progressText(elapsedNs, collector.counts(), news));
      } while (!finished.isDone() && !stop.await(TICK_NS));
    }
    finished.getNow(null); // Throws if probing has failed.
  }

  /** Takes the next of the name's addresses; the one in use is the queue's first. */
  private void moveOn(LivePath path, Queue<InetSocketAddress> addresses) {
    InetSocketAddress dead = addresses.remove();
    addresses.add(dead);
    warn(
        HostPort.format(dead) + " does not answer; trying " + HostPort.format(addresses.element()));
    path.changeAddress(addresses.element());
  }

  private static long reportPeriodNs(long elapsedNs, long costNs) {
    long restraint = Math.max(LEAST_REPORT_RESTRAINT, elapsedNs / RESTRAINT_STEP_NS);
    return Math.max(SHORTEST_REPORT_PERIOD_NS, Math.min(MOST_REPORT_RESTRAINT, restraint) * costNs);
  }

  private String progressText(long elapsedNs, ProbeCounts counts, String news) {
    return String.format(
        Locale.ROOT,
        "%.0f/%.0f s, %s lost: %s",
        Math.min(elapsedNs / 1e9, durationSeconds),
        durationSeconds,
        PathSummary.lossPercent(counts),
        news);
  }

  private void advise(ProbeCounts counts) {
    if (counts.sizeErrors() > 0) {
      warn(
          counts.sizeErrors()
              + " probes were too large for the path's MTU and were not sent; see --train-size and --probe-size");
    }
    if (counts.received() == 0 && counts.late() > 0) {
      warn("every reply came late: raise --timeout");
    }
  }

  private void warn(String message) {
    PrintWriter err = spec.commandLine().getErr();
    err.println("queuescope: " + Terminal.printable(message));
    err.flush();
  }
}
