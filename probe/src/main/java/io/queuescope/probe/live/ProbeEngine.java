package io.queuescope.probe.live;

import io.queuescope.collector.OutcomeSink;
import io.queuescope.probe.internal.net.Network;
import io.queuescope.probe.internal.net.Tally;
import io.queuescope.probe.internal.reflect.Responder;
import io.queuescope.probe.internal.send.Prober;
import io.queuescope.probe.internal.send.Shared;
import io.queuescope.probe.internal.send.Vital;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Runs any number of senders and reflectors on one thread. Any other thread may call it. Sinks are
 * called on the engine's thread, so they must be quick and must not call the engine.
 */
public final class ProbeEngine implements AutoCloseable {
  private static final long CLOSING_GRACE_NS = 500_000_000L;

  private final Network network;
  private final Shared shared;
  private final @Nullable String fallbackReason;

  // Only the engine's thread touches these.
  private final Set<Prober> probers = new HashSet<>();
  private final Set<Reflector> reflectors = new HashSet<>();
  private boolean closing;

  private ProbeEngine(Network network, Tally<Vital> vitals, @Nullable String fallbackReason) {
    this.network = network;
    this.fallbackReason = fallbackReason;
    shared = new Shared(network.transport(), network.timers(), vitals, this::forget);
    network.loop().terminationFuture().addListener(ended -> failPaths(ended.cause()));
  }

  /**
   * Starts an engine with no paths.
   *
   * @throws UncheckedIOException if {@code KERNEL} is asked for and cannot be had
   */
  public static ProbeEngine start(Timestamps timestamps) {
    Tally<Vital> vitals = new Tally<>(Vital.class);
    Consumer<RuntimeException> onFailure =
        failure -> {
          if (vitals.get(Vital.INTERNAL_ERRORS) == 0) {
            System.getLogger(ProbeEngine.class.getName())
                .log(System.Logger.Level.ERROR, "a path failed; repeats are only counted", failure);
          }
          vitals.add(Vital.INTERNAL_ERRORS, 1);
        };
    String fallbackReason = null;
    if (timestamps != Timestamps.USER) {
      try {
        return new ProbeEngine(Network.kernel(onFailure), vitals, null);
      } catch (IOException e) {
        fallbackReason = "no kernel timestamps: " + e.getMessage();
        if (timestamps == Timestamps.KERNEL) {
          throw new UncheckedIOException(fallbackReason, e);
        }
      }
    }
    return new ProbeEngine(Network.plain(onFailure), vitals, fallbackReason);
  }

  /**
   * Starts probing a path. If this host cannot send there, it keeps trying: see {@link
   * LivePath#problem}.
   */
  public LivePath add(PathSettings settings, OutcomeSink sink) {
    return call(
        () -> {
          requireOpen();
          Prober prober = new Prober(shared, settings, sink, new SplittableRandom(), 0);
          prober.start();
          probers.add(prober);
          shared.vitals().add(Vital.PATHS, 1);
          return new LivePath(this, prober, settings);
        });
  }

  /**
   * Starts a reflector.
   *
   * @throws IOException with one line that names the cause and the remedy, if it cannot listen
   */
  public Reflector reflect(ReflectorSettings settings) throws IOException {
    Responder responder = new Responder(settings, network.transport());
    try {
      return call(
          () -> {
            requireOpen();
            Reflector reflector =
                new Reflector(this, network.transport(), settings.listen(), responder);
            reflectors.add(reflector);
            return reflector;
          });
    } catch (UncheckedIOException e) {
      throw new IOException(e.getMessage(), e);
    }
  }

  /** False once it is closed, or an error has ended its thread. */
  public boolean running() {
    return !network.loop().isShuttingDown();
  }

  public EngineHealth health() {
    Tally<Vital> vitals = shared.vitals();
    return new EngineHealth(
        network.transport().kernel() ? "kernel" : "user",
        fallbackReason,
        (int) vitals.get(Vital.PATHS),
        vitals.get(Vital.INSTANTS),
        vitals.get(Vital.LATE_SENDS),
        vitals.get(Vital.SKIPPED_INSTANTS),
        vitals.get(Vital.LATENESS_NS) / 1e9,
        vitals.get(Vital.SOCKET_DROPS),
        vitals.get(Vital.INTERNAL_ERRORS));
  }

  /** Stops every path, with half a second's grace for probes in flight, and then the reflectors. */
  @Override
  public synchronized void close() {
    if (!running()) {
      return;
    }
    call(() -> {
          closing = true;
          probers.forEach(prober -> prober.stop(CLOSING_GRACE_NS));
          return CompletableFuture.allOf(
              probers.stream().map(Prober::stopped).toArray(CompletableFuture<?>[]::new));
        })
        .join();
    run(() -> List.copyOf(reflectors).forEach(Reflector::closeOnLoop));
    network.close();
  }

  /** Paths are left at the loop's end only if an error, such as lack of memory, has ended it. */
  private void failPaths(@Nullable Throwable cause) {
    IllegalStateException failure =
        new IllegalStateException("probing has failed: " + cause, cause);
    probers.forEach(prober -> prober.stopped().completeExceptionally(failure));
  }

  private void forget(Prober prober) {
    probers.remove(prober);
    shared.vitals().add(Vital.PATHS, -1);
  }

  void forget(Reflector reflector) {
    reflectors.remove(reflector);
  }

  /** Runs a task on the engine's thread, unless the engine has closed. */
  void run(Runnable task) {
    try {
      network.loop().execute(task);
    } catch (RejectedExecutionException closed) {
      // Everything has stopped, so there is nothing left for the task to change.
    }
  }

  void runAfter(Duration delay, Runnable task) {
    run(
        () -> {
          var unused = network.loop().schedule(task, delay.toNanos(), TimeUnit.NANOSECONDS);
        });
  }

  /** Like {@link #run}, but returns only when it is done. */
  void runAndWait(Runnable task) {
    try {
      network.loop().submit(task).syncUninterruptibly();
    } catch (RejectedExecutionException closed) {
      // As above.
    }
  }

  /** Waits until the loop has polled its sockets, which is when Java frees a closed one's port. */
  void awaitTurn() {
    try {
      // Scheduled from outside, the task could run in the turn that is under way.
      call(() -> network.loop().schedule(() -> {}, 1, TimeUnit.MILLISECONDS))
          .awaitUninterruptibly();
    } catch (IllegalStateException closed) {
      // Its end has freed every port.
    }
  }

  private <T> T call(Supplier<T> task) {
    try {
      return network.loop().submit(task::get).syncUninterruptibly().getNow();
    } catch (RejectedExecutionException e) {
      throw new IllegalStateException("the engine is closed", e);
    }
  }

  private void requireOpen() {
    if (closing) {
      throw new IllegalStateException("the engine is closed");
    }
  }
}
