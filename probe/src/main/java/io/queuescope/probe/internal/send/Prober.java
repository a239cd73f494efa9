package io.queuescope.probe.internal.send;

import io.queuescope.collector.OutcomeSink;
import io.queuescope.collector.PathEvent;
import io.queuescope.collector.PathReport;
import io.queuescope.collector.ProbePlan;
import io.queuescope.probe.internal.net.HostClock;
import io.queuescope.probe.internal.net.Tally;
import io.queuescope.probe.internal.net.Timers;
import io.queuescope.probe.internal.net.Transport;
import io.queuescope.probe.internal.protocol.Ssids;
import io.queuescope.probe.internal.schedule.Pattern;
import io.queuescope.probe.internal.schedule.Schedule;
import io.queuescope.probe.live.PathSettings;
import java.util.SplittableRandom;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The sender of one path: when it sends, reads and stops. It lives on the packet thread. */
public final class Prober extends Timers.Timer {
  private static final long MILLISECOND_NS = 1_000_000;
  private static final long LATE_NS = 2 * MILLISECOND_NS;

  /** Instants further behind are left out. */
  private static final long CATCH_UP_NS = 500 * MILLISECOND_NS;

  /** Each counts as a late send, but a machine that slept for hours must not flood the sink. */
  private static final long MOST_SKIPPED_REPORTED = 256;

  private static final long READ_WHILE_STOPPING_NS = 10 * MILLISECOND_NS;

  private static final long NEVER = Long.MAX_VALUE;

  private final Transport transport;
  private final HostClock clock;
  private final Timers timers;
  private final Tally<Vital> vitals;
  private final Consumer<Prober> onStopped;
  private final OutcomeSink sink;
  private final Schedule schedule;
  private final ReadPace reads;
  private final Exchange exchange;
  private final CompletableFuture<Void> stopped = new CompletableFuture<>();

  private PathSettings settings;
  private ProbePlan plan = ProbePlan.USUAL;
  private Pattern.Limits limits = Pattern.Limits.MIRRORED;
  private double mostRate = Double.POSITIVE_INFINITY;
  private long stopByNs = NEVER;
  private volatile double bitsPerSecond;

  public Prober(
      Shared shared,
      PathSettings settings,
      OutcomeSink sink,
      SplittableRandom random,
      long firstSequence) {
    this.settings = settings;
    this.sink = sink;
    transport = shared.transport();
    clock = transport.clock();
    timers = shared.timers();
    vitals = shared.vitals();
    onStopped = shared.onStopped();
    schedule = new Schedule(random, transport.kernel(), shared.longTrains());
    reads = new ReadPace(clock.nowNs());
    int ssid = random.nextInt(1, Ssids.HIGHEST + 1);
    exchange = new Exchange(shared, settings, sink, schedule.trains(), ssid, firstSequence);
  }

  public void start() {
    sink.onSource(Conditions.of(settings, transport.kernel()));
    exchange.start(clock.nowNs());
    replan();
  }

  /** Takes a new address or new rates. */
  public void change(PathSettings changed) {
    if (stopByNs != NEVER || changed.equals(settings)) {
      return;
    }
    if (!changed.address().equals(settings.address())) {
      plan = ProbePlan.USUAL;
    }
    settings = changed;
    exchange.change(changed, clock.nowNs());
    replan();
    sink.onSource(Conditions.of(settings, transport.kernel()));
  }

  public void adaptTo(PathReport report) {
    follow(report.plan());
    if (stopByNs == NEVER) {
      exchange.lookout().onReport(report, clock.nowNs());
    }
  }

  public void follow(ProbePlan newPlan) {
    if (stopByNs == NEVER && !newPlan.equals(plan)) {
      plan = newPlan;
      replan();
    }
  }

  /** Sends no more, and ends once all probes are settled or the grace is over. */
  public void stop(long graceNs) {
    long nowNs = clock.nowNs();
    stopByNs = Math.min(stopByNs, nowNs + graceNs);
    if (!stopped.isDone()) {
      timers.set(this, nowNs, nowNs);
    }
  }

  public CompletableFuture<Void> stopped() {
    return stopped;
  }

  public @Nullable String problem() {
    return exchange.problem();
  }

  public boolean addressDead() {
    return exchange.lookout().dead();
  }

  public double bitsPerSecond() {
    return bitsPerSecond;
  }

  @Override
  protected void fire(long nowNs) {
    if (stopByNs != NEVER) {
      windDown(nowNs);
      return;
    }
    try {
      if (nowNs >= schedule.earliestNs()) {
        probe(nowNs);
      }
      if (reads.isDue(nowNs, schedule.serveNs())) {
        read(nowNs);
        exchange.renewIfStale(nowNs);
      }
      if (exchange.takeNews()
          && (!exchange.hasLimits(limits) || exchange.lookout().mostRate() != mostRate)) {
        replan();
      }
    } finally {
      arm();
    }
  }

  private void arm() {
    long wakeNs = schedule.serveNs();
    if (schedule.wakeful()) {
      timers.setExact(this, wakeNs);
      return;
    }
    if (!exchange.settled()) {
      wakeNs = Math.min(wakeNs, reads.latestNs());
    }
    timers.set(this, Math.min(wakeNs, schedule.earliestNs()), wakeNs + schedule.slackNs());
  }

  private void probe(long nowNs) {
    long latenessNs = Math.max(0, nowNs - schedule.dueNs());
    if (latenessNs > CATCH_UP_NS) {
      long skipped = schedule.skipTo(nowNs);
      vitals.add(Vital.SKIPPED_INSTANTS, skipped);
      for (long i = Math.min(skipped, MOST_SKIPPED_REPORTED); i > 0; i--) {
        sink.onEvent(PathEvent.LATE_SEND, nowNs);
      }
      return;
    }
    try {
      reads.expect(exchange.send(schedule.trains().pick(nowNs), nowNs));
    } finally {
      schedule.served(nowNs);
    }
    vitals.add(Vital.INSTANTS, 1);
    vitals.add(Vital.LATENESS_NS, latenessNs);
    if (latenessNs > LATE_NS) {
      vitals.add(Vital.LATE_SENDS, 1);
      sink.onEvent(PathEvent.LATE_SEND, nowNs);
    }
  }

  private void read(long nowNs) {
    exchange.read(nowNs, stopByNs != NEVER);
    reads.onRead(nowNs, vitals.get(Vital.PATHS), exchange.untilTimeoutNs(nowNs));
  }

  private void replan() {
    exchange.prepareFor(settings.adaptation().trains() ? plan : ProbePlan.USUAL, clock.nowNs());
    limits = exchange.limits();
    mostRate = exchange.lookout().mostRate();
    PathSettings allowed =
        Double.isInfinite(mostRate)
            ? settings
            : settings.with(settings.address(), Math.min(mostRate, settings.rate()), 0);
    schedule.plan(allowed, plan, limits, clock.nowNs());
    exchange.lookout().onRate(schedule.rate(), clock.nowNs());
    bitsPerSecond = schedule.trains().bitsPerSecond();
    arm();
  }

  private void windDown(long nowNs) {
    boolean over = nowNs >= stopByNs;
    try {
      read(nowNs);
      if (over) {
        exchange.abandon(nowNs);
      }
    } finally {
      if (over || exchange.settled()) {
        exchange.close();
        bitsPerSecond = 0;
        onStopped.accept(this);
        stopped.complete(null);
      } else {
        timers.set(this, nowNs + READ_WHILE_STOPPING_NS / 2, nowNs + READ_WHILE_STOPPING_NS);
      }
    }
  }
}
