package io.queuescope.agent;

import io.queuescope.agent.demo.DemoModels;
import io.queuescope.agent.demo.DemoPath;
import io.queuescope.agent.demo.DemoView;
import io.queuescope.agent.demo.Truth;
import io.queuescope.agent.history.History;
import io.queuescope.agent.history.Observer;
import io.queuescope.agent.history.Tier;
import io.queuescope.agent.http.Access;
import io.queuescope.agent.http.Site;
import io.queuescope.agent.http.WebServer;
import io.queuescope.agent.input.BarePort;
import io.queuescope.agent.model.ModelReport;
import io.queuescope.agent.model.live.LiveModels;
import io.queuescope.agent.model.measured.Measurements;
import io.queuescope.agent.output.Json;
import io.queuescope.agent.output.ProgressLine;
import io.queuescope.collector.Hints;
import io.queuescope.collector.PathCollector;
import io.queuescope.collector.PathReport;
import io.queuescope.collector.metrics.Metrics;
import io.queuescope.collector.metrics.PathSnapshot;
import io.queuescope.probe.input.InputException;
import io.queuescope.probe.live.LivePath;
import io.queuescope.probe.live.ProbeEngine;
import io.queuescope.probe.live.Timestamps;
import java.io.IOException;
import java.io.PrintWriter;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ForkJoinPool;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

@Command(
    name = "demo",
    description =
        "Probes a built-in bottleneck on loopback, and shows the estimates beside the truth.",
    footer = {"%nExample:", "  queuescope demo --duration 30s"})
@SuppressWarnings("NullAway.Init")
final class DemoCommand implements Callable<Integer> {
  private static final String NAME = "demo";
  private static final long TICK_NS = 100_000_000;
  private static final Duration REPORT_PERIOD = Duration.ofSeconds(1);

  private record Result(List<PathReport> paths, Truth truth, List<ModelReport> models) {}

  @Spec CommandSpec spec;

  @Option(
      names = "--duration",
      paramLabel = "TIME",
      converter = Converters.Seconds.class,
      description = "How long to probe (30s). Ctrl-C ends it early.")
  double durationSeconds = 30;

  @Option(
      names = "--http",
      paramLabel = "[ADDR:]PORT",
      description = "Where the page is served meanwhile (a free port on 127.0.0.1).")
  String http = "127.0.0.1:0";

  @Option(names = "--json", description = "Print the report, the truth and the models as JSON.")
  boolean json;

  @Mixin ViewOptions view;

  private final PathCollector collector =
      PathCollector.wholeRun(NAME, Hints.NONE, ForkJoinPool.commonPool());
  private volatile PathReport latest;

  @Override
  public Integer call() throws IOException {
    if (durationSeconds <= 0) {
      throw new InputException("--duration must be above 0");
    }
    InetSocketAddress page = WireOptions.resolve(BarePort.onLoopback(http), 0).get(0);
    PrintWriter out = spec.commandLine().getOut();
    latest = collector.report();
    try (StopSignal stop = new StopSignal()) {
      Truth truth = serveAndProbe(page, stop);
      PathReport report = collector.report();
      List<ModelReport> models = DemoModels.solve(report);
      out.print(
          json
              ? Json.pretty(new Result(List.of(report), truth, models)) + "\n"
              : DemoView.render(report, truth, models, view.details));
      out.flush();
      return stop.succeed(view.exitCode(List.of(report)));
    }
  }

  @SuppressWarnings("try") // The observer works on a thread of its own.
  private Truth serveAndProbe(InetSocketAddress page, StopSignal stop) throws IOException {
    PrintWriter err = spec.commandLine().getErr();
    Metrics metrics = new Metrics(() -> List.of(PathSnapshot.of(collector, latest, Map.of())));
    History history = History.temporary(Tier.singleRun(REPORT_PERIOD));
    try (Observer observer = new Observer(history, metrics::paths, REPORT_PERIOD, () -> {});
        LiveModels models =
            new LiveModels(metrics.registry(), path -> Measurements.of(latest, null));
        WebServer server =
            new WebServer(page, Access.OPEN, new Site(metrics, models::reports).with(history));
        ProbeEngine engine = ProbeEngine.start(Timestamps.AUTO);
        DemoPath bottleneck = new DemoPath(engine);
        ProgressLine progress = new ProgressLine(err)) {
      models.configure(DemoModels.bindings(NAME));
      err.println("Probing a built-in bottleneck, about which the sender is told nothing.");
      err.println("Watch it at " + server.url() + "\n");
      err.flush();
      watch(bottleneck.probe(collector), stop, progress);
      return bottleneck.truth();
    }
  }

  private void watch(LivePath path, StopSignal stop, ProgressLine progress) {
    long startNs = System.nanoTime();
    CompletableFuture<Void> finished =
        path.stopAfter(Duration.ofNanos((long) (durationSeconds * 1e9)));
    long reported = 0;
    while (!finished.isDone() && !stop.await(TICK_NS)) {
      long seconds = (System.nanoTime() - startNs) / REPORT_PERIOD.toNanos();
      if (seconds != reported && seconds < durationSeconds) {
        reported = seconds;
        latest = collector.report();
        progress.update(
            () -> seconds + "/" + Math.round(durationSeconds) + " s: " + latest.summary());
      }
    }
    path.stop().join();
  }
}
