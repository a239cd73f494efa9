package io.queuescope.agent.model.live;

import static java.util.concurrent.TimeUnit.NANOSECONDS;

import io.micrometer.core.instrument.MeterRegistry;
import io.netty.util.concurrent.DefaultThreadFactory;
import io.queuescope.agent.model.ModelReport;
import io.queuescope.agent.model.ModelReport.Status;
import io.queuescope.agent.model.Scenario;
import io.queuescope.agent.model.measured.Measurements;
import io.queuescope.models.Execution;
import io.queuescope.probe.input.InputException;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Re-runs models on live measurements, one at a time, and publishes their answers. A thread of its
 * own keeps the time limit, so a run that hangs holds up no other. Any thread may call it.
 */
public final class LiveModels implements AutoCloseable {
  public static final int MOST_MODELS = 256;

  private static final Duration PERIOD = Duration.ofSeconds(2);
  private static final Duration TIME_LIMIT = Duration.ofSeconds(10);

  /** A model rests this many times as long as it ran, which bounds its share of a core. */
  private static final int REST_FACTOR = 4;

  /** One solves; the others are for runs that are slow to heed their cancellation. */
  private static final int MOST_WORKERS = 4;

  /**
   * A scenario under a name, and the path whose figures it uses.
   *
   * @param path empty if it uses none
   */
  public record Binding(String name, Scenario scenario, String path) {}

  private static final class Entry {
    final Binding binding;
    volatile ModelReport report;
    @Nullable Future<?> turn;
    volatile boolean running;

    Entry(Binding binding) {
      this.binding = binding;
      report = ModelReport.waiting(binding.name, binding.path, binding.scenario);
    }
  }

  private final ModelGauges gauges;
  private final Function<String, Measurements> measurements;
  private final long periodNs;
  private final long timeLimitNs;
  private final ScheduledThreadPoolExecutor scheduler =
      new ScheduledThreadPoolExecutor(1, new DefaultThreadFactory("model-scheduler", true));
  private final ThreadPoolExecutor workers =
      new ThreadPoolExecutor(
          MOST_WORKERS,
          MOST_WORKERS,
          1,
          TimeUnit.MINUTES,
          new LinkedBlockingQueue<>(),
          new DefaultThreadFactory("model", true, Thread.MIN_PRIORITY));
  private Map<String, Entry> entries = Map.of();

  /** Will ask {@code measurements}, on a thread of its own, for the latest figures of a path. */
  public LiveModels(MeterRegistry registry, Function<String, Measurements> measurements) {
    this(registry, measurements, PERIOD, TIME_LIMIT);
  }

  LiveModels(
      MeterRegistry registry,
      Function<String, Measurements> measurements,
      Duration period,
      Duration timeLimit) {
    gauges = new ModelGauges(registry);
    this.measurements = measurements;
    periodNs = period.toNanos();
    timeLimitNs = timeLimit.toNanos();
    scheduler.setRemoveOnCancelPolicy(true);
    workers.allowCoreThreadTimeOut(true);
  }

  /**
   * Runs these models from now on. One that is unchanged keeps its answer; one left out vanishes.
   */
  public synchronized void configure(List<Binding> bindings) {
    if (bindings.size() > MOST_MODELS
        || bindings.stream().map(Binding::name).distinct().count() < bindings.size()) {
      throw new InputException("models need different names, and are limited to " + MOST_MODELS);
    }
    Map<String, Entry> before = entries;
    entries = new LinkedHashMap<>();
    for (Binding binding : bindings) {
      Entry entry = before.get(binding.name);
      if (entry == null || !entry.binding.equals(binding)) {
        entry = new Entry(binding);
        gauges.publish(entry.report);
        schedule(entry, 0);
      }
      entries.put(binding.name, entry);
    }
    for (Entry old : before.values()) {
      if (!isCurrent(old) && old.turn != null) {
        old.turn.cancel(true);
      }
      if (!entries.containsKey(old.binding.name)) {
        gauges.remove(old.binding.name);
      }
    }
  }

  /** The latest state of each model, in the order configured. */
  public synchronized List<ModelReport> reports() {
    return entries.values().stream().map(entry -> entry.report).toList();
  }

  @Override
  public synchronized void close() {
    configure(List.of());
    scheduler.shutdownNow();
    workers.shutdownNow();
  }

  private boolean isCurrent(Entry entry) {
    return entry.equals(entries.get(entry.binding.name));
  }

  private void schedule(Entry entry, long delayNs) {
    entry.turn = scheduler.schedule(() -> takeTurn(entry), delayNs, NANOSECONDS);
  }

  private void takeTurn(Entry entry) {
    long startNs = System.nanoTime();
    ModelReport report;
    try {
      report = runWithinLimit(entry);
    } catch (InterruptedException e) {
      return; // The model was removed.
    }
    synchronized (this) {
      if (isCurrent(entry)) {
        schedule(entry, Math.max(periodNs, REST_FACTOR * (System.nanoTime() - startNs)));
        if (report != null) {
          entry.report = report;
          gauges.publish(report);
        }
      }
    }
  }

  /** The new report; null if the last one stands. */
  private @Nullable ModelReport runWithinLimit(Entry entry) throws InterruptedException {
    if (entry.running) {
      return null;
    }
    CompletableFuture<@Nullable ModelReport> run = new CompletableFuture<>();
    Future<?> work = workers.submit(() -> solveInto(run, entry));
    try {
      try {
        return run.get(timeLimitNs, NANOSECONDS);
      } catch (TimeoutException e) {
        // Cancelled among the ends of the intervals, a run still gives its central answer.
        work.cancel(true);
        return run.get(timeLimitNs / 10, NANOSECONDS);
      }
    } catch (TimeoutException e) {
      return entry.report.failed("not solved within the time limit");
    } catch (ExecutionException e) {
      return entry.report.failed(String.valueOf(e.getCause()));
    } finally {
      if (!run.isDone()) {
        work.cancel(true);
        workers.purge();
      }
    }
  }

  private void solveInto(CompletableFuture<@Nullable ModelReport> run, Entry entry) {
    entry.running = true;
    try {
      Binding binding = entry.binding;
      Measurements latest = measurements.apply(binding.path);
      run.complete(
          stands(entry, latest)
              ? null
              : ModelReport.solve(
                  binding.name,
                  binding.path,
                  binding.scenario,
                  latest,
                  new Execution(1, done -> {})));
    } catch (RuntimeException | Error e) {
      run.completeExceptionally(e);
    } finally {
      entry.running = false;
    }
  }

  /** Whether the last run had these very inputs, and would end the same way again. */
  private static boolean stands(Entry entry, Measurements latest) {
    ModelReport last = entry.report;
    try {
      return (last.status() == Status.OK || last.status() == Status.REFUSED)
          && last.inputs().equals(entry.binding.scenario.inputs(latest));
    } catch (InputException unmeasured) {
      return false;
    }
  }
}
