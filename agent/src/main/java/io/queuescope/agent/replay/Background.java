package io.queuescope.agent.replay;

import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.Executor;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;

/**
 * Estimates on a second thread while the first reads on. The reader is held back before a collector
 * would have to leave probes out, so the report is the one that a single thread would make. Only
 * the reader may call it.
 */
final class Background implements Executor {
  /**
   * The reader leads by at most twice this. That carries it over the first, slow estimates, and is
   * half of what a collector keeps for them.
   */
  private static final int OUTCOMES_IN_A_LAP = 1 << 18;

  // Its thread ends when idle, so there is nothing to close.
  private final Executor worker =
      new ThreadPoolExecutor(
          0, 1, 1, TimeUnit.SECONDS, new LinkedBlockingQueue<>(), Background::thread);

  private CompletableFuture<?> all = CompletableFuture.completedFuture(null);
  private CompletableFuture<?> lastLap = all;
  private int outcomes;

  @Override
  public void execute(Runnable work) {
    all = all.thenRunAsync(work, worker);
  }

  /** Takes note of an outcome of any path. */
  void onOutcome() {
    if (++outcomes == OUTCOMES_IN_A_LAP) {
      outcomes = 0;
      await(lastLap);
      lastLap = all;
    }
  }

  /** Waits for all work so far, and throws what it threw. */
  void catchUp() {
    await(all);
  }

  private static void await(CompletableFuture<?> work) {
    try {
      work.join();
    } catch (CompletionException wrapped) {
      if (wrapped.getCause() instanceof Error error) {
        throw error;
      }
      throw wrapped.getCause() instanceof RuntimeException failure ? failure : wrapped;
    }
  }

  private static Thread thread(Runnable work) {
    Thread thread = new Thread(work, "replay-estimates");
    thread.setDaemon(true);
    return thread;
  }
}
