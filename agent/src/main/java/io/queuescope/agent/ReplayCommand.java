package io.queuescope.agent;

import io.queuescope.agent.output.Json;
import io.queuescope.agent.output.PathSummary;
import io.queuescope.collector.PathCollector;
import io.queuescope.collector.PathReport;
import io.queuescope.probe.capture.SenderCapture;
import io.queuescope.probe.trace.TraceReader;
import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.zip.GZIPInputStream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@Command(name = "replay", description = "Reports on a capture or a trace.")
@SuppressWarnings("NullAway.Init")
final class ReplayCommand implements Callable<Integer> {
  @Spec CommandSpec spec;
  @Parameters Path file;
  @Mixin HintOptions hints;

  @Option(names = "--json")
  boolean json;

  @Override
  public Integer call() throws IOException {
    PathCollector path = PathCollector.wholeRun(file.toString(), hints.hints(), Runnable::run);
    try (InputStream raw = Files.newInputStream(file)) {
      InputStream in = new BufferedInputStream(raw);
      if (peek(in) == 0x1f) {
        in = new BufferedInputStream(new GZIPInputStream(in, 1 << 16));
      }
      if (peek(in) == 0xD4 || peek(in) == 0x4D) {
        SenderCapture.read(in, path);
      } else {
        TraceReader.read(in, path);
      }
    }
    PathReport report = path.report();
    spec.commandLine()
        .getOut()
        .println(json ? Json.pretty(Map.of("paths", List.of(report))) : PathSummary.render(report));
    return 0;
  }

  private static int peek(InputStream in) throws IOException {
    in.mark(1);
    int first = in.read();
    in.reset();
    return first;
  }
}
