package io.queuescope.agent.daemon;

import io.queuescope.agent.config.Target;
import io.queuescope.agent.history.History;
import io.queuescope.collector.OutcomeSink;
import io.queuescope.collector.PathCollector;
import io.queuescope.collector.PathEvent;
import io.queuescope.collector.PathReport;
import io.queuescope.collector.PathState;
import io.queuescope.collector.metrics.PathSnapshot;
import io.queuescope.probe.live.HostPort;
import io.queuescope.probe.live.LivePath;
import io.queuescope.probe.live.PathSettings;
import io.queuescope.probe.live.ProbeEngine;
import io.queuescope.probe.record.Recorder;
import io.queuescope.probe.record.RecordingHeader;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * One path of the agent: its collector, which outlives changes of address and settings, and the
 * sender that feeds it. The control thread steers it; the reporter and scrapes read it.
 */
final class ManagedPath implements Rota.Subject {
  private final ProbeEngine engine;
  private final Lookup lookup;
  private final Consumer<String> log;
  private final PathCollector collector;
  private final LatestReport report;
  private final FloorKeeper floor;
  private final @Nullable Recorder recorder;
  private final OutcomeSink sink;
  private @Nullable PathSettings running;
  private @Nullable CompletableFuture<Void> stopping;
  private @Nullable PathSettings stopped;
  private boolean cannotSend;
  private volatile @Nullable PathSettings wanted;
  private volatile @Nullable LivePath live;
  private volatile Map<String, String> labels;

  ManagedPath(String name, Target target, Lookup lookup, Fleet.Services services) {
    this.lookup = lookup;
    engine = services.engine();
    log = line -> services.log().accept("path " + name + ": " + line);
    labels = target.labels();

    collector = PathCollector.sliding(name, target.hints(), target.window(), services.background());
    report = new LatestReport(collector);
    floor = new FloorKeeper(collector, services.history());
    PathSettings probing = target.probing();
    recorder =
        target.recording() == null
            ? null
            : Recorder.resume(
                target.recording(),
                new RecordingHeader(name, target.hints(), target.window()),
                probing.outcomesPerSecond(),
                collector,
                log);
    sink = recorder == null ? collector : recorder;
  }

  /** Sets what {@link #steer} works toward; null settings while there is no address. */
  void want(@Nullable PathSettings settings, Map<String, String> newLabels) {
    if (recorder != null && settings != null) {
      recorder.expect(settings.outcomesPerSecond());
    }
    if (settings != null) {
      floor.follow(settings.route(), History.wallSeconds());
    }
    wanted = settings;
    labels = newLabels;
  }

  /** Takes the next step toward the wanted settings, without waiting for the network. */
  @SuppressWarnings("ReferenceEquality") // Comparing every setting twice a second would add up.
  void steer() {
    PathSettings next = wanted;
    LivePath sender = live;
    if (next == null || (stopping != null && !stopping.isDone())) {
      return;
    }
    if (sender == null || running == null) {
      start(next);
    } else if (running == next) {
      watch(sender, next);
    } else if (!running.with(next.address(), next.rate(), next.trainRate()).equals(next)
        || zoneMoved(running.address(), next.address())) {
      // The probes in flight get their fate before another sender feeds the collector.
      stopping = sender.stop();
      stopped = running;
      running = null;
    } else {
      if (!running.address().equals(next.address())) {
        log.accept("now at " + HostPort.format(next.address()));
        sender.changeAddress(next.address());
      }
      if (running.rate() != next.rate() || running.trainRate() != next.trainRate()) {
        sender.changeRates(next.rate(), next.trainRate());
      }
      running = next;
      watch(sender, next);
    }
  }

  private void watch(LivePath sender, PathSettings settings) {
    logProblemOnce(sender.problem());
    if (sender.addressDead()) {
      lookup.moveOnFrom(settings.address());
    }
  }

  /** Stops at once. The future completes when the socket is closed. */
  CompletableFuture<Void> stop() {
    LivePath sender = live;
    return sender == null ? CompletableFuture.completedFuture(null) : sender.stop(Duration.ZERO);
  }

  /** Makes a new report, and fits the probing to it. Only the reporter calls it. */
  void estimate() {
    PathReport fresh = report.renew(collector::report);
    LivePath sender = live;
    if (sender != null) {
      sender.adaptTo(fresh);
    }
  }

  @Override
  public boolean flipped() {
    return collector.up() != report.get().up();
  }

  @Override
  public boolean moved() {
    return collector.moved();
  }

  @Override
  public boolean troubled() {
    PathState state = report.get().state();
    return state == PathState.CONGESTED || state == PathState.LOSSY;
  }

  @Override
  public boolean adapts() {
    PathSettings settings = wanted;
    return settings != null && settings.adaptation().trains();
  }

  @Override
  public double probesPerSecond() {
    PathSettings settings = wanted;
    return settings == null ? 0 : settings.rate();
  }

  void rememberFloor() {
    floor.remember(report.get());
  }

  PathSnapshot snapshot() {
    PathSnapshot snapshot = PathSnapshot.of(collector, report.get(), labels);
    String problem = snapshot.up() ? null : problem();
    return problem == null ? snapshot : snapshot.notProbed(problem);
  }

  String name() {
    return collector.name();
  }

  Map<String, String> labels() {
    return labels;
  }

  Lookup lookup() {
    return lookup;
  }

  @Nullable Recorder recorder() {
    return recorder;
  }

  @Nullable PathSettings settings() {
    return wanted;
  }

  /** The load of its probes now, after the cap and any back-off. */
  double bitsPerSecond() {
    LivePath sender = live;
    return sender == null ? 0 : sender.bitsPerSecond();
  }

  private @Nullable String problem() {
    LivePath sender = live;
    return sender == null ? lookup.problem() : sender.problem();
  }

  private void start(PathSettings settings) {
    if (stopped != null && !stopped.sameRoute(settings)) {
      sink.onEvent(
          PathEvent.PATH_CHANGED, TimeUnit.MILLISECONDS.toNanos(System.currentTimeMillis()));
    }
    live = engine.add(settings, sink);
    running = settings;
    stopping = null;
  }

  private void logProblemOnce(@Nullable String problem) {
    if (cannotSend != (problem != null)) {
      cannotSend = problem != null;
      log.accept(problem == null ? "sending again" : problem);
    }
  }

  /** An interface that is made anew keeps its link-local peers, under another index. */
  private static boolean zoneMoved(InetSocketAddress from, InetSocketAddress to) {
    return from.getAddress().isLinkLocalAddress()
        && from.equals(to)
        && !HostPort.format(from).equals(HostPort.format(to));
  }
}
