package io.queuescope.probe.internal.route;

import io.queuescope.collector.Finding;
import io.queuescope.collector.PathReport;
import io.queuescope.probe.internal.net.Timers;
import org.jspecify.annotations.Nullable;

/**
 * Traces one path's route when it comes up and when it seems to have changed, and looks for the hop
 * that queues while there is a queue. At other times it sends nothing. For the packet thread.
 */
public final class RouteWatch extends Timers.Timer {
  /** Stands for a token that an answer does not quote. */
  public static final int NO_TOKEN = HopProbes.NO_TOKEN;

  private static final long SECOND_NS = 1_000_000_000L;
  private static final long BETWEEN_PROBES_NS = SECOND_NS / 5;

  /** Near enough to a probe to meet the same queue, yet not to compete with it for a last place. */
  private static final long AFTER_PROBE_NS = 2_000_000;

  private static final int TRACE_ROUNDS = 3;
  private static final int SEARCH_ROUNDS = 24;
  private static final int LONG_SEARCH_ROUNDS = 60;
  private static final long BETWEEN_SWEEPS_NS = 60 * SECOND_NS;

  /** A state that wavers does not end a search. */
  private static final long QUEUE_GONE_NS = 10 * SECOND_NS;

  /** How long a change of route stays among the findings. */
  private static final long CHANGE_SHOWN_NS = 600 * SECOND_NS;

  /** The path's socket. */
  public interface Sender {
    /** Whether the host can spare a probe with a short TTL now. */
    boolean mayProbeHop(long nowNs);

    /** A 16-bit token that no packet under way has. */
    int newHopToken();

    /** Sends one from the path's own port. A near router's answer may come before this returns. */
    void probeHop(int ttl, int token);
  }

  /** Hears of the results. */
  public interface Listener {
    /** Takes what is known now, in place of the earlier. */
    void onRoute(PathReport.@Nullable Hop hop, @Nullable Finding range, @Nullable Finding change);
  }

  private final Timers timers;
  private final Sender sender;
  private final Listener listener;
  private final String target;
  private final boolean targetAnswersHopProbes;
  private final HopProbes probes = new HopProbes();

  private Route route = Route.UNKNOWN;
  private int toldDistance;
  private boolean traceWanted = true;
  private long routeChanges;
  private @Nullable Sweep sweep;
  private long nextProbeNs = Long.MIN_VALUE;
  private long answersUntilNs = Long.MIN_VALUE;
  private long nextTraceNs = Long.MIN_VALUE;
  private long nextSearchNs = Long.MIN_VALUE;
  private long queueSeenNs;
  private Queueing queueing = new Queueing(0, 1);
  private Sweep.Place place = Sweep.Place.ANYWHERE;
  private Sweep.Place lastRoundsPlace = Sweep.Place.ANYWHERE;
  private @Nullable Finding change;
  private long changeNs;

  /**
   * A watch that is idle until its first report.
   *
   * @param targetAnswersHopProbes whether one that reaches the target comes back, as an echo does
   */
  public RouteWatch(
      Timers timers,
      String target,
      boolean targetAnswersHopProbes,
      Sender sender,
      Listener listener) {
    this.timers = timers;
    this.target = target;
    this.targetAnswersHopProbes = targetAnswersHopProbes;
    this.sender = sender;
    this.listener = listener;
  }

  /** Starts or ends a sweep, as the report calls for. */
  public void onReport(PathReport report, long nowNs) {
    onReport(report.up(), report.clock().routeChanges(), Queueing.of(report), nowNs);
  }

  void onReport(boolean up, long routeChangesSoFar, @Nullable Queueing found, long nowNs) {
    traceWanted |= routeChangesSoFar > routeChanges;
    routeChanges = routeChangesSoFar;
    boolean queues = up && found != null;
    if (up && found != null) {
      queueing = found;
      queueSeenNs = nowNs;
    } else if (nowNs - queueSeenNs > QUEUE_GONE_NS) {
      place = Sweep.Place.ANYWHERE;
      nextSearchNs = Long.MIN_VALUE;
      if (sweep != null && sweep.findsQueue()) {
        stop();
      }
    }
    boolean traceable = up && (toldDistance > 0 || targetAnswersHopProbes);
    if (queues && nowNs >= nextSearchNs && (sweep == null || !sweep.findsQueue())) {
      begin(true);
    } else if (traceWanted && traceable && nowNs >= nextTraceNs && sweep == null) {
      begin(false);
    }
    change = nowNs - changeNs > CHANGE_SHOWN_NS ? null : change;
    listener.onRoute(place.hop(), place.range(), change);
  }

  private void begin(boolean findsQueue) {
    probes.clear();
    sweep = new Sweep(findsQueue, toldDistance);
    lastRoundsPlace = Sweep.Place.ANYWHERE;
    traceWanted = false;
  }

  /** Ends any sweep without a result. */
  public void stop() {
    timers.cancel(this);
    probes.clear();
    sweep = null;
  }

  /** Notes that the path has a new source port, with which it may take another route. */
  public void onNewFlow() {
    stop();
    traceWanted = true;
  }

  /** Takes the TTL that reaches the target, as a reply tells it. */
  public void onDistance(int distance) {
    if (distance != toldDistance && toldDistance != 0) {
      onNewFlow();
    }
    toldDistance = distance;
  }

  /** Notes that a single probe has left, which a probe with a short TTL may follow. */
  public void afterSingle(long nowNs) {
    if (sweep != null && nowNs >= nextProbeNs && sender.mayProbeHop(nowNs)) {
      nextProbeNs = nowNs + BETWEEN_PROBES_NS;
      timers.set(this, nowNs + AFTER_PROBE_NS, nowNs + AFTER_PROBE_NS);
    }
  }

  /** Takes the delays of a single probe, in seconds. Without the far end's times, back is 0. */
  public void onSingle(long sendNs, double roundTrip, double out, double back) {
    probes.onPath(sendNs, roundTrip, out, back);
  }

  /**
   * Takes what may be the answer to a probe with a short TTL.
   *
   * @param router null if it came from the target
   */
  public void onAnswer(int token, @Nullable String router, long arrivalNs) {
    HopProbes.Sent probe = probes.onAnswer(token, arrivalNs);
    if (probe == null || sweep == null) {
      return;
    }
    if (router == null) {
      sweep.onTarget(probe.ttl);
    } else {
      sweep.onRouter(probe.ttl, router);
    }
  }

  /** Whether a router may still answer a probe with a short TTL, even of a sweep that has ended. */
  public boolean awaitsRouters(long nowNs) {
    return nowNs < answersUntilNs;
  }

  /** Whether the delays of single probes are wanted. */
  public boolean sweeping() {
    return sweep != null;
  }

  @Override
  protected void fire(long nowNs) {
    Sweep current = sweep;
    if (current == null) {
      return;
    }
    probes.handOver(current, nowNs);
    int rounds = current.rounds();
    int ttl = current.next(nowNs);
    if (ttl != Sweep.NONE) {
      int token = sender.newHopToken();
      probes.add(ttl, token, nowNs);
      answersUntilNs = nowNs + HopProbes.TIMEOUT_NS;
      sender.probeHop(ttl, token);
    } else if (current.rounds() > rounds) {
      nextProbeNs = nowNs;
      judge(current, nowNs);
    }
  }

  private void judge(Sweep current, long nowNs) {
    if (!current.findsQueue()) {
      if (current.everyRouterKnown() || current.rounds() >= TRACE_ROUNDS) {
        finish(current, nowNs);
      }
      return;
    }
    Sweep.Place found = current.place(queueing, target);
    int mostRounds = current.lacksSamples() ? LONG_SEARCH_ROUNDS : SEARCH_ROUNDS;
    // One round may pass a test by chance.
    boolean confirmed = found.equals(lastRoundsPlace);
    lastRoundsPlace = found;
    if ((confirmed && found.hop() != null) || current.rounds() >= mostRounds) {
      place = confirmed ? found : Sweep.Place.ANYWHERE;
      nextSearchNs = nowNs + BETWEEN_SWEEPS_NS;
      finish(current, nowNs);
    } else if (confirmed && place.hop() == null && found.range() != null) {
      place = found;
      listener.onRoute(null, place.range(), change);
    }
  }

  private void finish(Sweep current, long nowNs) {
    Route seen = current.route(toldDistance > 0);
    String changed = route.changeTo(seen);
    route = changed == null ? route.completedBy(seen) : seen;
    if (changed != null) {
      change = new Finding("route_changed", changed);
      changeNs = nowNs;
      place = current.findsQueue() ? place : Sweep.Place.ANYWHERE;
      nextTraceNs = nowNs + BETWEEN_SWEEPS_NS;
    } else {
      nextTraceNs = nowNs + BETWEEN_SWEEPS_NS / 6;
    }
    stop();
    listener.onRoute(place.hop(), place.range(), change);
  }
}
