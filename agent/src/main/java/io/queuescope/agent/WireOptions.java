package io.queuescope.agent;

import io.queuescope.probe.input.InputException;
import io.queuescope.probe.live.HostPort;
import io.queuescope.probe.live.ProbeEngine;
import io.queuescope.probe.live.Timestamps;
import io.queuescope.probe.stamp.StampKey;
import java.io.PrintWriter;
import java.net.InetSocketAddress;
import java.net.UnknownHostException;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options that both ends of a path have. */
final class WireOptions {
  @Option(
      names = "--key-file",
      paramLabel = "FILE",
      description = "Use authenticated mode, with the hexadecimal key that both ends share.")
  @Nullable Path keyFile;

  @Option(
      names = "--timestamps",
      paramLabel = "SOURCE",
      description = "Who times the packets: kernel, user, or auto (the default).")
  Timestamps timestamps = Timestamps.AUTO;

  @Nullable StampKey key() {
    return keyFile == null ? null : StampKey.read(keyFile);
  }

  /** Starts an engine, with a warning if it had to do without kernel timestamps. */
  ProbeEngine startEngine(PrintWriter err) {
    ProbeEngine engine = ProbeEngine.start(timestamps);
    String reason = engine.health().fallbackReason();
    if (reason != null) {
      err.println("queuescope: " + reason);
    }
    return engine;
  }

  /** The addresses that a user's text stands for, IPv4 first. */
  static List<InetSocketAddress> resolve(String text, int defaultPort) {
    try {
      return HostPort.parse(text, defaultPort).resolveAll();
    } catch (UnknownHostException e) {
      throw new InputException(String.valueOf(e.getMessage()));
    }
  }
}
