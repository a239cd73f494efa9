package io.queuescope.probe.live;

import io.queuescope.collector.PathReport;
import io.queuescope.collector.ProbePlan;
import io.queuescope.probe.internal.send.Prober;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** A path that is being probed, made by {@link ProbeEngine#add}. Any thread may use it. */
public final class LivePath {
  /** Longer than any timeout. */
  private static final Duration WHOLE_GRACE = Duration.ofMinutes(2);

  private final ProbeEngine engine;
  private final Prober prober;
  private PathSettings settings;

  LivePath(ProbeEngine engine, Prober prober, PathSettings settings) {
    this.engine = engine;
    this.prober = prober;
    this.settings = settings;
  }

  /**
   * Probes another address from now on. The sink gets {@code PATH_CHANGED} between the outcomes of
   * the two, and the probes in flight to the old one are still awaited.
   *
   * @throws io.queuescope.probe.input.InputException if the address does not suit the settings
   */
  public synchronized void changeAddress(InetSocketAddress address) {
    change(settings.with(address, settings.rate(), settings.trainRate()));
  }

  /** Changes the rates, within the limits of {@link PathSettings}. */
  public synchronized void changeRates(double rate, double trainRate) {
    change(settings.with(settings.address(), rate, trainRate));
  }

  /**
   * Follows the plan of this path's latest report, as far as the settings' {@link Adaptation}
   * allows: sends its trains, and keeps the probes under 5 % of its capacity. Trains back off
   * first, then the rate. If the report shows a queue on the way out, looks for its hop.
   */
  public void adaptTo(PathReport report) {
    engine.run(() -> prober.adaptTo(report));
  }

  void follow(ProbePlan plan) {
    engine.run(() -> prober.follow(plan));
  }

  /**
   * Whether the address has been silent for so long that another of the same name is worth trying:
   * a few seconds if it never answered, and a minute if it did.
   */
  public boolean addressDead() {
    return prober.addressDead();
  }

  /** The mean load that the probes now put on the link toward the target, headers included. */
  public double bitsPerSecond() {
    return prober.bitsPerSecond();
  }

  /** Why this host cannot send the probes at present, in one line; null if it can. */
  public @Nullable String problem() {
    return prober.problem();
  }

  /**
   * Stops sending. The future completes when every probe is answered or has timed out and the
   * socket is closed; the sink is not called after that.
   */
  public CompletableFuture<Void> stop() {
    return stop(WHOLE_GRACE);
  }

  /** Like {@link #stop()}, once {@code delay} has passed. */
  public CompletableFuture<Void> stopAfter(Duration delay) {
    engine.runAfter(delay, () -> prober.stop(WHOLE_GRACE.toNanos()));
    return prober.stopped().copy();
  }

  /** Like {@link #stop()}, but probes still in flight after {@code grace} get no outcome. */
  public CompletableFuture<Void> stop(Duration grace) {
    engine.run(
        () -> prober.stop((grace.compareTo(WHOLE_GRACE) < 0 ? grace : WHOLE_GRACE).toNanos()));
    return prober.stopped().copy();
  }

  private void change(PathSettings changed) {
    settings = changed;
    engine.runAndWait(() -> prober.change(changed));
  }
}
