package io.queuescope.models.internal.sampling;

import io.queuescope.models.Execution;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.DoubleConsumer;
import java.util.function.IntConsumer;

/** Runs numbered, independent tasks on several threads, of which the caller's is one. */
public final class Workers {
  private final int tasks;
  private final IntConsumer task;
  private final AtomicInteger next = new AtomicInteger();
  private final AtomicReference<Throwable> failure = new AtomicReference<>();
  private final List<Thread> threads = new ArrayList<>();

  private Workers(int tasks, IntConsumer task) {
    this.tasks = tasks;
    this.task = task;
  }

  /**
   * Runs tasks 0 to {@code tasks - 1}, and leaves no thread behind. The first failure, or an
   * interrupt of the caller, interrupts the other threads and is thrown here.
   */
  public static void run(int tasks, Execution execution, IntConsumer task) {
    Workers workers = new Workers(tasks, task);
    for (int i = 1; i < Math.min(tasks, execution.threads()); i++) {
      Thread thread = new Thread(() -> workers.work(done -> {}), "queuescope-model-" + i);
      thread.setDaemon(true);
      workers.threads.add(thread);
    }
    workers.threads.forEach(Thread::start);
    workers.work(execution::advance);
    workers.finish();
  }

  private void work(DoubleConsumer progress) {
    try {
      for (int i = next.getAndIncrement(); i < tasks; i = next.getAndIncrement()) {
        Execution.checkCancelled();
        task.accept(i);
        progress.accept((i + 1.0) / tasks);
      }
    } catch (RuntimeException | Error e) {
      fail(e);
    }
  }

  private void fail(Throwable cause) {
    failure.compareAndSet(null, cause);
    next.set(tasks);
    threads.forEach(Thread::interrupt);
  }

  private void finish() {
    boolean interrupted = false;
    for (Thread thread : threads) {
      while (thread.isAlive()) {
        try {
          thread.join();
        } catch (InterruptedException e) {
          interrupted = true;
          fail(new CancellationException("the computation was cancelled"));
        }
      }
    }
    if (interrupted) {
      Thread.currentThread().interrupt();
    }
    if (failure.get() instanceof RuntimeException e) {
      throw e;
    }
    if (failure.get() instanceof Error e) {
      throw e;
    }
  }
}
