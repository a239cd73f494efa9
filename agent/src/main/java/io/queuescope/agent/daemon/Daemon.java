package io.queuescope.agent.daemon;

import io.netty.util.concurrent.DefaultThreadFactory;
import io.queuescope.agent.config.Config;
import io.queuescope.agent.config.Shard;
import io.queuescope.agent.history.Event;
import io.queuescope.agent.history.History;
import io.queuescope.agent.history.Observer;
import io.queuescope.agent.history.Tier;
import io.queuescope.agent.http.Site;
import io.queuescope.agent.model.live.LiveModels;
import io.queuescope.agent.model.measured.Measurements;
import io.queuescope.collector.metrics.Metrics;
import io.queuescope.collector.metrics.PathSnapshot;
import io.queuescope.probe.live.ProbeEngine;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.Semaphore;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The running agent. The thread that makes it and calls {@link #run} is the control thread, which
 * alone changes the set of paths. Probing, lookups, estimating, history, models and HTTP each have
 * theirs.
 */
public final class Daemon implements AutoCloseable {
  private static final long TICK_MS = 500;

  /** How exact the times of events and the time in each state are. */
  private static final Duration LOOK_PERIOD = Duration.ofSeconds(1);

  private static final long STUCK_NS = TimeUnit.SECONDS.toNanos(60);
  private static final long RECORDINGS_CLOSE_SECONDS = 2;

  /** Lookups block, and names that time out must leave threads for the others. */
  private static final int LOOKUP_THREADS = 16;

  private final Consumer<String> log;
  private final ConfigWatch watch;
  private final History history;
  private final Observer observer;
  private final ProbeEngine engine;
  private final ThreadPoolExecutor lookups =
      new ThreadPoolExecutor(
          LOOKUP_THREADS,
          LOOKUP_THREADS,
          5,
          TimeUnit.SECONDS,
          new LinkedBlockingQueue<>(),
          new DefaultThreadFactory("lookup", true));
  private final ExecutorService background = new Summariser();
  private final Fleet fleet;
  private final Thread reporting;
  private final LiveModels models;
  private final Listeners listeners;

  private volatile long tickedNs = System.nanoTime();
  private volatile boolean ready;

  /** What other threads ask of the control thread. It may be asked before the daemon exists. */
  public static final class Requests {
    private final Semaphore wake = new Semaphore(0);
    private final AtomicBoolean reload = new AtomicBoolean();
    private volatile boolean stop;

    public void reload() {
      reload.set(true);
      wake.release();
    }

    public void stop() {
      stop = true;
      wake.release();
    }
  }

  /**
   * Reads the configuration, opens the ports and starts probing.
   *
   * @param shard takes the place of the file's {@code shard}
   * @param log takes lines from any thread
   */
  public Daemon(Path configFile, @Nullable Shard shard, Consumer<String> log) {
    this(configFile, shard, log, Resolver.SYSTEM);
  }

  Daemon(Path configFile, @Nullable Shard shard, Consumer<String> log, Resolver resolver) {
    this.log = log;
    watch = new ConfigWatch(configFile, shard);
    history = new History(watch.config().stateDir(), Tier.AGENT, History::wallSeconds, log);
    engine = ProbeEngine.start(watch.config().timestamps());
    lookups.allowCoreThreadTimeOut(true);
    fleet = new Fleet(new Fleet.Services(engine, resolver, lookups, background, history, log));
    Reporter reporter = new Reporter(fleet, log);
    reporting = new DefaultThreadFactory("reporter", true).newThread(reporter);
    Metrics metrics = new Metrics(fleet::snapshots);
    metrics.registry().getPrometheusRegistry().register(new TargetSeries(fleet));
    HealthMeters health = new HealthMeters(metrics.registry());
    health.watch(watch);
    health.watch(fleet, reporter);
    health.watch(engine);
    health.watch(history);
    health.watchProcess();
    models = new LiveModels(metrics.registry(), this::measurements);
    listeners =
        new Listeners(
            watch.config().timestamps(),
            new Site(metrics, models::reports, Optional::empty, this::healthy, () -> ready)
                .with(history),
            log);
    observer =
        new Observer(
            history,
            fleet::snapshots,
            LOOK_PERIOD,
            () -> fleet.paths().forEach(ManagedPath::rememberFloor));
    reporting.start();
    try {
      apply(watch.config());
    } catch (RuntimeException e) {
      close();
      throw e;
    }

    ready = true;
    announce();
  }

  /** Keeps the agent in step with its files and with DNS, until asked to stop. */
  public void run(Requests requests) throws InterruptedException {
    while (!requests.stop) {
      if (!threadsAlive()) {
        // An exit gets the agent restarted, where stale figures would go unnoticed.
        throw new IllegalStateException(
            "a thread has died; if for lack of memory, allow more with QUEUESCOPE_JAVA_OPTS=-Xmx2g");
      }
      if (requests.reload.getAndSet(false)) {
        reload();
      }
      tick(System.nanoTime());
      if (requests.wake.tryAcquire(TICK_MS, TimeUnit.MILLISECONDS)) {
        requests.wake.drainPermits();
      }
    }
    log.accept("stopping");
  }

  /** Lets the probes in flight come back, completes the recordings and closes the ports. */
  @Override
  public void close() {
    ready = false;
    observer.close();
    reporting.interrupt();
    lookups.shutdownNow();
    models.close();
    engine.close();
    Fleet.finishRecordings(fleet.paths())
        .completeOnTimeout(null, RECORDINGS_CLOSE_SECONDS, TimeUnit.SECONDS)
        .join();
    background.shutdownNow();
    listeners.close();
  }

  void tick(long nowNs) {
    if (watch.changed()) {
      reload();
    }
    fleet.tick(nowNs);
    listeners.logRejections();
    tickedNs = System.nanoTime();
  }

  void reload() {
    watch.reload(this::apply, outcome -> history.note(Event.RELOAD, outcome));
  }

  public String url() {
    return listeners.url();
  }

  /** Only the ports can still fail, so they go first. */
  private void apply(Config config) {
    listeners.configure(config);
    config.warnings().forEach(log);
    fleet.configure(config, System.nanoTime());
    models.configure(config.models());
  }

  private void announce() {
    String reflector = listeners.reflectorAddress();
    history.note(
        Event.START,
        "started: "
            + watch.config().summary()
            + "; serving "
            + url()
            + (reflector == null ? "" : ", reflecting on " + reflector));
    String fallback = engine.health().fallbackReason();
    if (fallback != null) {
      log.accept(fallback + "; pauses of this process will read as delay");
    }
  }

  private boolean healthy() {
    return !ready || (engine.running() && System.nanoTime() - tickedNs < STUCK_NS);
  }

  private boolean threadsAlive() {
    return reporting.isAlive() && observer.running() && engine.running() && listeners.running();
  }

  private Measurements measurements(String name) {
    ManagedPath path = fleet.path(name);
    if (path == null) {
      return Measurements.none("there is no path '" + name + "' at present");
    }
    PathSnapshot snapshot = path.snapshot();
    return snapshot.current()
        ? Measurements.of(snapshot.report(), null)
        : Measurements.none("the path does not answer");
  }
}
