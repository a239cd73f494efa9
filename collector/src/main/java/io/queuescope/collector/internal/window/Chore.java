package io.queuescope.collector.internal.window;

import java.util.concurrent.Executor;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.atomic.AtomicBoolean;

/** Background work that the feeding thread asks for. It is queued at most once at a time. */
public final class Chore {
  private final Executor background;
  private final AtomicBoolean queued = new AtomicBoolean();
  private final Runnable task;

  public Chore(Executor background, Runnable work) {
    this.background = background;
    task =
        () -> {
          queued.set(false);
          work.run();
        };
  }

  public void request() {
    if (!queued.get() && queued.compareAndSet(false, true)) {
      try {
        background.execute(task);
      } catch (RejectedExecutionException shuttingDown) {
        // Whoever needs the result does the work instead.
        queued.set(false);
      }
    }
  }
}
