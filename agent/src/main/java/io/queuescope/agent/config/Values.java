package io.queuescope.agent.config;

import io.queuescope.agent.input.Node;
import io.queuescope.agent.input.Unit;
import io.queuescope.collector.Quantities;
import io.queuescope.probe.input.InputException;
import io.queuescope.probe.live.HostPort;
import java.net.InetSocketAddress;
import java.net.UnknownHostException;
import java.time.Duration;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;

/** Kinds of value that several sections of the configuration have. */
final class Values {
  private static final int LONGEST_NAME = 255;

  private Values() {}

  /** Runs code that knows no file or line, and places its refusal at {@code node}. */
  static <T> T at(Node node, Supplier<T> reading) {
    try {
      return reading.get();
    } catch (InputException | IllegalArgumentException e) {
      throw node.error(String.valueOf(e.getMessage()));
    }
  }

  static String name(Node node) {
    String name = node.text();
    if (name.isBlank() || name.length() > LONGEST_NAME) {
      throw node.error("a name has 1 to " + LONGEST_NAME + " characters");
    }
    return name;
  }

  static HostPort hostPort(Node node, int defaultPort) {
    if (node.isList()) {
      throw node.error("put an IPv6 address in quotes, such as \"[::1]:862\"");
    }
    String text = node.text();
    return at(node, () -> HostPort.parse(text, defaultPort));
  }

  /** An address to listen on; {@code withHost} completes a bare port. */
  static InetSocketAddress listening(Node node, int defaultPort, UnaryOperator<String> withHost) {
    String text = node.isScalar() ? node.text() : "";
    String whole = withHost.apply(text);
    return whole.equals(text)
        ? local(node, defaultPort)
        : resolve(node, at(node, () -> HostPort.parse(whole, defaultPort)));
  }

  /** An address of this host. */
  static InetSocketAddress local(Node node, int defaultPort) {
    return resolve(node, hostPort(node, defaultPort));
  }

  private static InetSocketAddress resolve(Node node, HostPort address) {
    try {
      return address.resolve();
    } catch (UnknownHostException e) {
      throw node.error(String.valueOf(e.getMessage()));
    }
  }

  static Duration duration(Node node, double leastSeconds, double mostSeconds) {
    double seconds = node.quantity(Unit.SECONDS);
    if (seconds < leastSeconds || seconds > mostSeconds) {
      throw node.error(
          "must be from "
              + Quantities.seconds(leastSeconds)
              + " to "
              + Quantities.number(mostSeconds)
              + " s");
    }
    return Duration.ofNanos(Math.round(seconds * 1e9));
  }

  static int wholeBytes(Node node) {
    double bytes = node.positive(Unit.BYTES);
    if (bytes != Math.rint(bytes) || bytes > 65_535) {
      throw node.error("must be a whole number of bytes that fits a datagram");
    }
    return (int) bytes;
  }
}
