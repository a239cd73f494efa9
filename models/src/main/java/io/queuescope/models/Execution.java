package io.queuescope.models;

import java.util.concurrent.CancellationException;
import java.util.function.DoubleConsumer;

/**
 * How a long computation may run. Interrupting the calling thread cancels it.
 *
 * @param threads how many threads it may use; results never depend on this
 * @param progress told the share of the work done, from 0 to 1, on the calling thread
 */
public record Execution(int threads, DoubleConsumer progress) {
  public Execution {
    if (threads < 1) {
      throw new IllegalArgumentException("threads must be at least 1");
    }
  }

  /** All cores, and no progress reports. */
  public static Execution quiet() {
    return new Execution(Runtime.getRuntime().availableProcessors(), done -> {});
  }

  /** Reports progress, and ends the computation if its thread was interrupted. */
  public void advance(double shareDone) {
    checkCancelled();
    progress.accept(Math.max(0, Math.min(1, shareDone)));
  }

  /** Ends the computation if its thread was interrupted. Cheap enough for an outer loop. */
  public static void checkCancelled() {
    if (Thread.currentThread().isInterrupted()) {
      throw new CancellationException("the computation was cancelled");
    }
  }
}
