package io.queuescope.agent;

import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;

/**
 * Turns Ctrl-C and SIGTERM into a request to stop, so that a command can still print its results.
 * Interrupting the waiting thread has the same effect.
 */
final class StopSignal implements AutoCloseable {
  private static final long PATIENCE_SECONDS = 15;

  private final CountDownLatch requested = new CountDownLatch(1);
  private final CountDownLatch closed = new CountDownLatch(1);
  private final Thread hook = new Thread(this::holdExit, "stop");
  private volatile boolean succeeded;
  private volatile int exitCode;

  StopSignal() {
    Runtime.getRuntime().addShutdownHook(hook);
  }

  /** Waits at most this long, and returns whether a stop has been asked for. */
  boolean await(long nanos) {
    try {
      return requested.await(nanos, TimeUnit.NANOSECONDS);
    } catch (InterruptedException e) {
      requested.countDown();
      return true;
    }
  }

  /** Declares the output complete and flushed, so that the exit code is 0 even after a signal. */
  int succeed() {
    return succeed(0);
  }

  /** As {@link #succeed()}, for a command whose exit code tells what it found. */
  int succeed(int code) {
    exitCode = code;
    succeeded = true;
    return code;
  }

  @Override
  public void close() {
    closed.countDown();
    try {
      Runtime.getRuntime().removeShutdownHook(hook);
    } catch (IllegalStateException alreadyRunning) {
      // The hook ends the process.
    }
  }

  private void holdExit() {
    requested.countDown();
    try {
      if (closed.await(PATIENCE_SECONDS, TimeUnit.SECONDS) && succeeded) {
        Runtime.getRuntime().halt(exitCode);
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }
}
