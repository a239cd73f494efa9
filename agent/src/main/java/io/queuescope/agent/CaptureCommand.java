package io.queuescope.agent;

import io.queuescope.agent.replay.InterfaceWatch;
import io.queuescope.collector.PathReport;
import io.queuescope.probe.capture.internal.LiveCapture;
import io.queuescope.probe.input.InputException;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

@Command(
    name = "capture",
    description =
        "Watches an interface, and reports on the transfers, probes and calls that pass it.",
    footer = {"%nExample:", "  sudo queuescope capture --interface eth0 --serve 127.0.0.1:9862"})
@SuppressWarnings("NullAway.Init") // picocli sets the fields.
final class CaptureCommand implements Callable<Integer> {
  @Spec CommandSpec spec;

  @Option(
      names = "--interface",
      required = true,
      paramLabel = "NAME",
      description = "The interface to watch, or any for all of them.")
  String name;

  @Option(
      names = "--filter",
      paramLabel = "BPF",
      description = "Take only the packets that match, in the language of tcpdump.")
  @Nullable String filter;

  @Option(
      names = "--duration",
      paramLabel = "TIME",
      converter = Converters.Seconds.class,
      description = "Stop after this long. Default: at Ctrl-C.")
  @Nullable Double durationSeconds;

  @Option(
      names = "--buffer",
      paramLabel = "SIZE",
      converter = Converters.Bytes.class,
      description = "The kernel's room for packets not yet read. Default: 32MB.")
  double bufferBytes = 32e6;

  @Mixin CaptureOptions options;

  @Override
  public Integer call() {
    if (name.isBlank()) {
      throw new InputException("--interface needs a name; 'ip link' lists them");
    }
    if (bufferBytes < 1e6 || bufferBytes > 2e9) {
      throw new InputException("--buffer must be from 1MB to 2GB");
    }
    Duration duration =
        durationSeconds == null
            ? null
            : CaptureOptions.span("--duration", durationSeconds, 0.1, CaptureOptions.YEAR_SECONDS);
    InterfaceWatch watch =
        new InterfaceWatch(
            name, options.options(), options.scenarios(), duration, spec.commandLine().getErr());
    try (LiveCapture capture = new LiveCapture(name, filter, (int) bufferBytes);
        StopSignal stop = new StopSignal()) {
      List<PathReport> paths = watch.run(capture, spec.commandLine().getOut(), () -> stop.await(0));
      return stop.succeed(options.view.exitCode(paths));
    }
  }
}
