package io.queuescope.agent;

import io.queuescope.collector.Hints;
import io.queuescope.probe.input.InputException;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options that say what the user already knows about a path. */
final class HintOptions {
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
    try {
      return new Hints(capacityBps, packetSizeBytes, baseDelaySeconds);
    } catch (IllegalArgumentException e) {
      throw new InputException(String.valueOf(e.getMessage()));
    }
  }
}
