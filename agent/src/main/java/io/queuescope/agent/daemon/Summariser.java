package io.queuescope.agent.daemon;

import io.netty.util.concurrent.DefaultThreadFactory;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/**
 * Does the collectors' background work on one thread. A thousand paths ask for hundreds of small
 * chores a second, and waking for one costs more than doing it, so they gather between rounds.
 */
final class Summariser extends ThreadPoolExecutor {
  private static final long PAUSE_NS = 100_000_000;

  Summariser() {
    super(
        1,
        1,
        0,
        TimeUnit.SECONDS,
        new LinkedBlockingQueue<>(),
        new DefaultThreadFactory("summariser", true));
  }

  @Override
  protected void afterExecute(Runnable chore, @Nullable Throwable failure) {
    if (getQueue().isEmpty()) {
      // Whoever queues a chore meanwhile has nobody to wake.
      LockSupport.parkNanos(PAUSE_NS);
    }
  }
}
