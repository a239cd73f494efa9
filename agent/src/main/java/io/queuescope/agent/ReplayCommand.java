package io.queuescope.agent;

import io.queuescope.agent.replay.Replay;
import io.queuescope.agent.replay.Scenarios;
import io.queuescope.collector.PathReport;
import io.queuescope.probe.input.InputException;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@Command(
    name = "replay",
    description = "Reports on a capture, a trace or a recording as a live agent would have.",
    footer = {
      "%nExamples:",
      "  queuescope replay examples/congested.pcap.gz",
      "  queuescope replay incident.pcapng --window 60s --openmetrics incident.om"
    })
@SuppressWarnings("NullAway.Init") // picocli sets the fields.
final class ReplayCommand implements Callable<Integer> {
  @Spec CommandSpec spec;

  @Parameters(
      paramLabel = "FILE",
      description = "A pcap, pcapng, CSV trace or recording, plain or gzip; - for standard input.")
  Path file;

  @Mixin CaptureOptions options;

  @Option(
      names = "--model",
      paramLabel = "SCENARIO",
      description = "Solve a planning scenario on what was measured. May be repeated.")
  @Nullable List<Path> scenarioFiles;

  @Option(
      names = "--path",
      paramLabel = "NAME",
      description = "The path whose figures the scenarios take, where there are several.")
  @Nullable String pathName;

  @Override
  public Integer call() {
    if (pathName != null && scenarioFiles == null) {
      throw new InputException("--path needs --model");
    }
    Scenarios scenarios =
        new Scenarios(scenarioFiles == null ? List.of() : scenarioFiles, pathName);
    List<PathReport> paths =
        new Replay(file, options.options(), scenarios, spec.commandLine().getErr())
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
