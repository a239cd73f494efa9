package io.queuescope.agent;

import io.queuescope.agent.input.ForgottenUnit;
import io.queuescope.collector.Hints;
import io.queuescope.probe.input.InputException;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** The options that say what the user already knows about a path. */
@SuppressWarnings("NullAway.Init") // picocli sets the fields.
final class HintOptions {
  @Spec CommandSpec spec;

  @Option(
      names = "--capacity",
      paramLabel = "RATE",
      converter = Converters.BitRate.class,
      description = "The bottleneck's capacity, if known, such as 10Mbit/s.")
  @Nullable Double capacityBps;

  @Option(
      names = "--packet-size",
      paramLabel = "SIZE",
      converter = Converters.Bytes.class,
      description = "The mean packet size at the bottleneck, if known, such as 1500B.")
  @Nullable Double packetSizeBytes;

  @Option(
      names = "--base-delay",
      paramLabel = "TIME",
      converter = Converters.Seconds.class,
      description =
          "The delay of the empty path, if known: the round trip, or one way in a one-way trace.")
  @Nullable Double baseDelaySeconds;

  Hints hints() {
    Hints hints;
    try {
      hints = new Hints(capacityBps, packetSizeBytes, baseDelaySeconds);
    } catch (IllegalArgumentException e) {
      throw new InputException(String.valueOf(e.getMessage()));
    }
    warn("--capacity", Optional.ofNullable(capacityBps).flatMap(ForgottenUnit::ofBitRate));
    warn("--base-delay", Optional.ofNullable(baseDelaySeconds).flatMap(ForgottenUnit::ofPathDelay));
    return hints;
  }

  private void warn(String option, Optional<String> doubt) {
    doubt.ifPresent(
        text ->
            spec.commandLine().getErr().println("queuescope: warning: " + option + ": " + text));
  }
}
