package io.queuescope.agent.daemon;

import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;

/** Estimates the paths on one thread, as the {@link Rota} says. */
final class Reporter implements Runnable {
  private final Fleet fleet;
  private final Consumer<String> log;
  private final Rota<ManagedPath> rota = new Rota<>();
  private final AtomicLong failures = new AtomicLong();
  private final long startNs = System.nanoTime();

  Reporter(Fleet fleet, Consumer<String> log) {
    this.fleet = fleet;
    this.log = log;
  }

  /** Runs until interrupted. */
  @Override
  public void run() {
    try {
      while (!Thread.currentThread().isInterrupted()) {
        ManagedPath path = rota.next(fleet.paths(), nowSeconds());
        if (path != null) {
          double startSeconds = nowSeconds();
          estimate(path);
          rota.done(path, startSeconds, nowSeconds());
        }
        TimeUnit.NANOSECONDS.sleep((long) Math.ceil(1e9 * (rota.wakeSeconds() - nowSeconds())));
      }
    } catch (InterruptedException closing) {
      Thread.currentThread().interrupt();
    }
  }

  /** The time between two estimates of a steady path; NaN without paths. */
  double cycleSeconds() {
    return rota.cycleSeconds();
  }

  long failures() {
    return failures.get();
  }

  private void estimate(ManagedPath path) {
    try {
      path.estimate();
    } catch (RuntimeException e) {
      if (failures.getAndIncrement() == 0) {
        log.accept(
            "path "
                + path.name()
                + ": estimating failed, and further failures are only counted: "
                + e);
      }
    }
  }

  private double nowSeconds() {
    return (System.nanoTime() - startNs) / 1e9;
  }
}
