package io.queuescope.agent.output;

import java.io.PrintWriter;
import java.util.function.Supplier;

/**
 * Shows progress on standard error: one line rewritten in place on a terminal, an occasional line
 * in a log. Work that ends within the first second shows nothing.
 */
public final class ProgressLine implements AutoCloseable {
  private static final long FIRST_AFTER_NS = 1_000_000_000L;
  private static final long TERMINAL_PERIOD_NS = 250_000_000L;
  private static final long LOG_PERIOD_NS = 5_000_000_000L;

  private static final String ERASE_LINE = "\r\u001b[K";

  private final PrintWriter err;

  /** Java can only tell whether input and output are a terminal; the launcher asks about errors. */
  @SuppressWarnings("SystemConsoleNull")
  private final boolean terminal =
      Boolean.parseBoolean(
          System.getProperty("queuescope.terminal", String.valueOf(System.console() != null)));

  private long nextNs = System.nanoTime() + FIRST_AFTER_NS;
  private boolean shown;

  public ProgressLine(PrintWriter err) {
    this.err = err;
  }

  /** Shows the text if it is time to; it is not built otherwise. */
  public synchronized void update(Supplier<String> text) {
    long nowNs = System.nanoTime();
    if (nowNs - nextNs < 0) {
      return;
    }
    nextNs = nowNs + (terminal ? TERMINAL_PERIOD_NS : LOG_PERIOD_NS);
    String line = Terminal.printable(text.get());
    // A line that wraps cannot be rewritten.
    err.print(
        terminal
            ? ERASE_LINE + line.substring(0, Math.min(line.length(), Terminal.COLUMNS))
            : line + "\n");
    err.flush();
    shown = true;
  }

  @Override
  public synchronized void close() {
    if (shown && terminal) {
      err.print(ERASE_LINE);
      err.flush();
    }
    shown = false;
  }
}
