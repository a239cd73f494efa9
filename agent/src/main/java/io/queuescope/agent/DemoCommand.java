package io.queuescope.agent;

import io.queuescope.agent.demo.DemoModels;
import io.queuescope.agent.demo.DemoPath;
import io.queuescope.agent.demo.DemoView;
import io.queuescope.agent.demo.Truth;
import io.queuescope.agent.http.Access;
import io.queuescope.agent.http.Site;
import io.queuescope.agent.http.WebServer;
import io.queuescope.agent.model.ModelReport;
import io.queuescope.agent.model.live.LiveModels;
import io.queuescope.agent.model.measured.Measurements;
import io.queuescope.agent.output.Json;
import io.queuescope.agent.output.PathSummary;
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
  private static final long SECOND_NS = 1_000_000_000;

  /** The rows thin out as the figures settle: each comes this much later than the last. */
  private static final double ROW_GROWTH = 1.4;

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
      paramLabel = "ADDR:PORT",
      description = "Where the page is served meanwhile (a free port on 127.0.0.1).")
  String http = "127.0.0.1:0";

  @Option(names = "--json", description = "Print the report, the truth and the models as JSON.")
  boolean json;

  private final PathCollector collector =
      PathCollector.wholeRun(NAME, Hints.NONE, ForkJoinPool.commonPool());
  private volatile PathReport latest;

  @Override
  public Integer call() throws IOException {
    if (durationSeconds <= 0) {
      throw new InputException("--duration must be above 0");
    }
    InetSocketAddress page = WireOptions.resolve(http, 0).get(0);
    PrintWriter out = spec.commandLine().getOut();
    PrintWriter progress = json ? spec.commandLine().getErr() : out;
    latest = collector.report();
    Metrics metrics = new Metrics(() -> List.of(PathSnapshot.of(collector, latest, Map.of())));
    try (StopSignal stop = new StopSignal()) {
      Truth truth;
      try (LiveModels models =
              new LiveModels(metrics.registry(), path -> Measurements.of(latest, null));
          WebServer server = new WebServer(page, Access.OPEN, new Site(metrics, models::reports));
          ProbeEngine engine = ProbeEngine.start(Timestamps.AUTO);
          DemoPath bottleneck = new DemoPath(engine)) {
        models.configure(DemoModels.bindings(NAME));
        progress.println("Probing a built-in bottleneck, about which the sender is told nothing.");
        progress.println("Watch it at " + server.url() + "\n\n" + DemoView.heading());
        progress.flush();
        watch(bottleneck, stop, progress);
        truth = bottleneck.truth();
      }
      PathReport report = collector.report();
      Result result = new Result(List.of(report), truth, DemoModels.solve(report));
      out.print(json ? Json.pretty(result) + "\n" : text(result));
      out.flush();
      return stop.succeed();
    }
  }

  private void watch(DemoPath bottleneck, StopSignal stop, PrintWriter progress) {
    LivePath path = bottleneck.probe(collector);
    long startNs = System.nanoTime();
    CompletableFuture<Void> finished =
        path.stopAfter(Duration.ofNanos((long) (durationSeconds * 1e9)));
    long reported = 0;
    long nextRow = 2;
    while (!finished.isDone() && !stop.await(TICK_NS)) {
      long seconds = (System.nanoTime() - startNs) / SECOND_NS;
      if (seconds == reported || seconds >= durationSeconds) {
        continue;
      }
      reported = seconds;
      latest = collector.report();
      if (seconds >= nextRow) {
        nextRow = (long) Math.ceil(seconds * ROW_GROWTH);
        progress.println(
            DemoView.progress((double) seconds, latest.bottleneck(), bottleneck.truth()));
        progress.flush();
      }
    }
    path.stop().join();
  }

  private static String text(Result result) {
    PathReport report = result.paths().get(0);
    StringBuilder text = new StringBuilder("\n").append(PathSummary.render(report));
    result.models().forEach(model -> text.append('\n').append(model.text()));
    text.append("\nBeside what the bottleneck counted\n");
    return text.append(DemoView.comparison(report.bottleneck(), result.truth())).toString();
  }
}
