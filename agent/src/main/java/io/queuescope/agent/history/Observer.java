package io.queuescope.agent.history;

import io.netty.util.concurrent.DefaultThreadFactory;
import io.queuescope.collector.metrics.PathSnapshot;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import java.util.stream.Collectors;

/** Shows live paths to a history at a steady pace, on a thread that alone waits for the disk. */
public final class Observer implements AutoCloseable {
  /** If the process stood still for longer, nobody knows what the paths did meanwhile. */
  private static final double LONGEST_LOOK_SECONDS = 15;

  /** A disk that hangs must not keep the agent from ending. */
  private static final long CLOSE_WITHIN_MS = 2000;

  private final History history;
  private final Supplier<List<PathSnapshot>> paths;
  private final long periodMs;
  private final Runnable afterEachLook;
  private final CountDownLatch closing = new CountDownLatch(1);
  private final Thread thread = new DefaultThreadFactory("history", true).newThread(this::run);

  /** Starts observing. From here on the history is closed by {@link #close}. */
  public Observer(
      History history,
      Supplier<List<PathSnapshot>> paths,
      Duration period,
      Runnable afterEachLook) {
    this.history = history;
    this.paths = paths;
    this.afterEachLook = afterEachLook;
    periodMs = period.toMillis();
    thread.start();
  }

  public boolean running() {
    return thread.isAlive();
  }

  @Override
  public void close() {
    closing.countDown();
    try {
      thread.join(CLOSE_WITHIN_MS);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  private void run() {
    try (history) {
      long lookedNs = System.nanoTime();
      // In step with the clock, so that no look straddles two periods.
      while (!closing.await(
          periodMs - System.currentTimeMillis() % periodMs, TimeUnit.MILLISECONDS)) {
        long nowNs = System.nanoTime();
        look(Math.min(LONGEST_LOOK_SECONDS, (nowNs - lookedNs) / 1e9));
        lookedNs = nowNs;
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  private void look(double seconds) {
    List<PathSnapshot> present = paths.get();
    history.retain(present.stream().map(PathSnapshot::name).collect(Collectors.toSet()));
    history.observe(present, History.wallSeconds(), seconds);
    afterEachLook.run();
  }
}
