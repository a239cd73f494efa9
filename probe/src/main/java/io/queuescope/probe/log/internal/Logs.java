package io.queuescope.probe.log.internal;

import io.queuescope.probe.input.TextEncoding;
import io.queuescope.probe.passive.internal.PathSinks;
import java.io.BufferedInputStream;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.Reader;
import java.io.StringWriter;
import java.util.List;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/** Reads what other tools have logged: ping's output, irtt's JSON and flent's data files. */
public final class Logs {
  /** No round trip or interval is longer, and sums of such times fit a long. */
  static final long LONGEST_DELAY_NS = 3_600_000_000_000L;

  /** The year 2106, where captures end too. */
  static final long LAST_SECOND = 1L << 32;

  /** Lost echoes are made from gaps in numbers, so a short file must not make unbounded work. */
  static final long MOST_SKIPPED_AT_START = 2_000_000;

  static final int MOST_SKIPPED_PER_ENTRY = 16;

  /** Ping's 56 bytes of data under the ICMP, IPv4 and Ethernet headers. */
  static final int USUAL_PING_BYTES = 98;

  static final int IPV6_EXTRA_BYTES = 20;

  /** Ethernet, IPv4, and UDP or ICMP. */
  static final int HEADER_BYTES = 42;

  private static final int HEAD_BYTES = 1 << 15;

  private Logs() {}

  /**
   * Opens the log's paths, feeds them and returns any warnings. If this is no log, it returns null
   * and leaves {@code in} as it was.
   *
   * @param cutOff tells, at the end of the input, whether that came early
   */
  public static @Nullable List<String> read(
      String name, BufferedInputStream in, BooleanSupplier cutOff, PathSinks sinks)
      throws IOException {
    String head = head(in);
    if (JsonLog.recognises(head)) {
      JsonLog.read(name, TextEncoding.open(in), sinks);
      return List.of();
    }
    return PingLine.occursIn(head)
        ? PingLog.read(name, TextEncoding.open(in), cutOff, sinks)
        : null;
  }

  private static String head(InputStream in) throws IOException {
    in.mark(HEAD_BYTES);
    byte[] bytes = in.readNBytes(HEAD_BYTES);
    in.reset();
    StringWriter text = new StringWriter();
    try (Reader reader = TextEncoding.open(new ByteArrayInputStream(bytes))) {
      reader.transferTo(text);
    }
    return text.toString();
  }
}
