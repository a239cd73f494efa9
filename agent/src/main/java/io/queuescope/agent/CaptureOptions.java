package io.queuescope.agent;

import io.queuescope.agent.input.BarePort;
import io.queuescope.agent.replay.ReplayOptions;
import io.queuescope.agent.replay.Scenarios;
import io.queuescope.collector.Quantities;
import io.queuescope.probe.input.InputException;
import io.queuescope.probe.live.HostPort;
import io.queuescope.probe.passive.internal.TakenAt;
import io.queuescope.probe.replay.internal.CaptureAnalyzer;
import io.queuescope.probe.stamp.StampPacket;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The options that {@code replay} and {@code capture} share. */
@SuppressWarnings("NullAway.Init") // picocli sets the fields.
final class CaptureOptions {
  static final double YEAR_SECONDS = 365 * 86_400;

  private static final int HTTP_PORT = 9862;

  @Option(names = "--json", description = "Print the report as JSON.")
  boolean json;

  @Mixin ViewOptions view;

  @Option(
      names = "--window",
      paramLabel = "TIME",
      converter = Converters.Seconds.class,
      description = "Also report on each stretch of this length, such as 60s.")
  @Nullable Double windowSeconds;

  @Option(
      names = "--openmetrics",
      paramLabel = "FILE",
      description =
          "Write the agent's metrics at the packets' own times, for Prometheus to import.")
  @Nullable Path openMetrics;

  @Option(
      names = "--step",
      paramLabel = "TIME",
      converter = Converters.Seconds.class,
      description = "The time between two samples in that file. Default: 10s.")
  @Nullable Double stepSeconds;

  @Option(
      names = "--serve",
      paramLabel = "[ADDR:]PORT",
      description = "Offer the page, the metrics and the API here, such as 127.0.0.1:9862.")
  @Nullable String serve;

  @Option(
      names = "--port",
      paramLabel = "PORT",
      split = ",",
      description =
          "Take all on this UDP port for STAMP, even if it does not look it. May be repeated.")
  @Nullable List<Integer> ports;

  @Option(
      names = "--timeout",
      paramLabel = "TIME",
      converter = Converters.Seconds.class,
      description = "How long a captured probe may take before it is lost. Default: 2s.")
  @Nullable Double timeoutSeconds;

  @Option(
      names = "--taken-at",
      paramLabel = "END",
      description = "Where STAMP probes were captured: sender, reflector or auto (the default).")
  TakenAt takenAt = TakenAt.AUTO;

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

  @Mixin HintOptions hints;

  Scenarios scenarios() {
    if (pathName != null && scenarioFiles == null) {
      throw new InputException("--path needs --model");
    }
    return new Scenarios(scenarioFiles == null ? List.of() : scenarioFiles, pathName);
  }

  ReplayOptions options() {
    if (stepSeconds != null && openMetrics == null) {
      throw new InputException("--step needs --openmetrics");
    }
    Duration timeout =
        timeoutSeconds == null
            ? ReplayOptions.DEFAULT_TIMEOUT
            : span("--timeout", timeoutSeconds, 0.001, 60);
    return new ReplayOptions(
        hints.hints(),
        new CaptureAnalyzer.Settings(ports(), timeout.toNanos(), takenAt),
        json,
        windowSeconds == null ? null : span("--window", windowSeconds, 0.1, YEAR_SECONDS),
        openMetrics,
        stepSeconds == null
            ? ReplayOptions.DEFAULT_STEP
            : span("--step", stepSeconds, 0.1, YEAR_SECONDS),
        serve == null ? null : HostPort.parse(BarePort.onLoopback(serve), HTTP_PORT),
        view.details);
  }

  static Duration span(String option, double seconds, double least, double most) {
    if (seconds < least || seconds > most) {
      String longest = most == YEAR_SECONDS ? "a year" : Quantities.seconds(most);
      throw new InputException(
          option + " must be from " + Quantities.seconds(least) + " to " + longest);
    }
    return Duration.ofNanos(Math.round(seconds * 1e9));
  }

  private Set<Integer> ports() {
    Set<Integer> all = new HashSet<>(ports == null ? List.of() : ports);
    if (all.stream().anyMatch(port -> port < 1 || port > 65_535)) {
      throw new InputException("--port must be from 1 to 65535");
    }
    all.add(StampPacket.DEFAULT_PORT);
    return all;
  }
}
