package io.queuescope.agent.daemon;

import io.queuescope.probe.live.PathSettings;
import java.util.ArrayDeque;
import java.util.Collection;
import java.util.Deque;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;

/**
 * Estimates the paths in turn on one thread, resting between two so that estimating stays a small
 * part of what probing costs. A path that went up or down does not wait for its turn.
 */
final class Reporter implements Runnable {
  /** The share of a core is this for each probe a second, within the two bounds below. */
  private static final double SECONDS_PER_PROBE = 2e-6;

  private static final double LEAST_SHARE = 0.005;
  private static final double MOST_SHARE = 0.25;

  private static final double SHORTEST_CYCLE_SECONDS = 1;
  private static final double LONGEST_CYCLE_SECONDS = 60;

  /** A few paths stay fresh even while the code is cold and slow. */
  private static final double CYCLE_SECONDS_FOR_FEW = 2;

  private static final double CYCLE_SECONDS_PER_PATH = 0.5;
  private static final long WAIT_FOR_PATHS_MS = 250;

  private final Fleet fleet;
  private final Consumer<String> log;
  private final AtomicLong failures = new AtomicLong();
  private volatile double cycleSeconds = Double.NaN;

  Reporter(Fleet fleet, Consumer<String> log) {
    this.fleet = fleet;
    this.log = log;
  }

  /** Runs until interrupted. */
  @Override
  public void run() {
    try {
      while (true) {
        cycle();
      }
    } catch (InterruptedException closing) {
      Thread.currentThread().interrupt();
    }
  }

  /** The time that the last round of all paths took; NaN before the first. */
  double cycleSeconds() {
    return cycleSeconds;
  }

  long failures() {
    return failures.get();
  }

  /** The time from the start of one estimate to the next. Never is more than half of it work. */
  static double turnSeconds(double costSeconds, int paths, double probesPerSecond) {
    double share = Math.min(MOST_SHARE, Math.max(LEAST_SHARE, SECONDS_PER_PROBE * probesPerSecond));
    double longestCycle =
        Math.min(LONGEST_CYCLE_SECONDS, CYCLE_SECONDS_FOR_FEW + CYCLE_SECONDS_PER_PATH * paths);
    double paced =
        Math.min(
            longestCycle / paths, Math.max(SHORTEST_CYCLE_SECONDS / paths, costSeconds / share));
    return Math.max(paced, 2 * costSeconds);
  }

  private void cycle() throws InterruptedException {
    Deque<ManagedPath> waiting = new ArrayDeque<>(fleet.paths());
    if (waiting.isEmpty()) {
      cycleSeconds = Double.NaN;
      Thread.sleep(WAIT_FOR_PATHS_MS);
      return;
    }
    long startNs = System.nanoTime();
    double probesPerSecond = waiting.stream().mapToDouble(Reporter::rate).sum();
    while (!waiting.isEmpty()) {
      ManagedPath next = waiting.remove();
      if (next.equals(fleet.path(next.name()))) {
        takeTurn(next, probesPerSecond);
      }
    }
    cycleSeconds = (System.nanoTime() - startNs) / 1e9;
  }

  private void takeTurn(ManagedPath next, double probesPerSecond) throws InterruptedException {
    long startNs = System.nanoTime();
    Collection<ManagedPath> paths = fleet.paths();
    estimate(next);
    // One for each turn, so that flapping paths cannot starve the steady ones.
    paths.stream().filter(ManagedPath::flipped).findFirst().ifPresent(this::estimate);
    double costSeconds = (System.nanoTime() - startNs) / 1e9;
    double turn = turnSeconds(costSeconds, Math.max(1, paths.size()), probesPerSecond);
    TimeUnit.NANOSECONDS.sleep((long) (1e9 * (turn - costSeconds)));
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

  private static double rate(ManagedPath path) {
    PathSettings settings = path.settings();
    return settings == null ? 0 : settings.rate();
  }
}
