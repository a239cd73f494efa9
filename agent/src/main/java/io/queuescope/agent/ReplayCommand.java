package io.queuescope.agent;

import io.queuescope.agent.replay.Replay;
import io.queuescope.collector.PathReport;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@Command(
    name = "replay",
    description =
        "Says why the traffic in a capture was slow, or reports on a log, a trace or a recording.",
    footer = {
      "%nExamples:",
      "  queuescope replay examples/slow-download.pcap.gz",
      "  queuescope replay incident.pcapng --window 60s --openmetrics incident.om"
    })
@SuppressWarnings("NullAway.Init") // picocli sets the fields.
final class ReplayCommand implements Callable<Integer> {
  @Spec CommandSpec spec;

  @Parameters(
      paramLabel = "FILE",
      description =
          "A pcap or pcapng, a log of ping, irtt or flent, a CSV trace or a recording, plain or gzip; - for standard input.")
  Path file;

  @Mixin CaptureOptions options;

  @Override
  public Integer call() {
    List<PathReport> paths =
        new Replay(file, options.options(), options.scenarios(), spec.commandLine().getErr())
            .run(spec.commandLine().getOut(), ReplayCommand::awaitStop);
    return options.view.exitCode(paths);
  }

  private static void awaitStop() {
    try (StopSignal stop = new StopSignal()) {
      stop.await(Long.MAX_VALUE);
      stop.succeed();
    }
  }
}
