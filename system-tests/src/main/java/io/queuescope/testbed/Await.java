package io.queuescope.testbed;

import java.time.Duration;
import java.util.function.BooleanSupplier;
import java.util.function.Predicate;
import java.util.function.Supplier;

/** Waiting for conditions. Deadlines are generous: only a failing test ever pays for them. */
public final class Await {
  /** Ample for anything that takes a few seconds on an idle machine. */
  public static final Duration PATIENCE = Duration.ofMinutes(2);

  private static final long FIRST_PAUSE_MILLIS = 50;
  private static final long LONGEST_PAUSE_MILLIS = 1000;

  private Await() {}

  public static void until(String what, BooleanSupplier condition) {
    value(what, condition::getAsBoolean, holds -> holds);
  }

  /** Reads until the reading is accepted, and returns it. A failure shows the last reading. */
  public static <T> T value(String what, Supplier<T> read, Predicate<T> accept) {
    long deadlineNs = System.nanoTime() + PATIENCE.toNanos();
    for (long millis = FIRST_PAUSE_MILLIS; ; millis = Math.min(2 * millis, LONGEST_PAUSE_MILLIS)) {
      T reading = read.get();
      if (accept.test(reading)) {
        return reading;
      }
      if (System.nanoTime() - deadlineNs > 0) {
        throw new AssertionError("gave up waiting for " + what + "; last saw " + reading);
      }
      pause(Duration.ofMillis(millis));
    }
  }

  /** Lets time pass, for a measurement that needs it. */
  public static void pause(Duration duration) {
    try {
      Thread.sleep(Math.max(0, duration.toMillis()));
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new IllegalStateException("interrupted", e);
    }
  }
}
