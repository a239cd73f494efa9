package io.queuescope.collector;

import java.time.Duration;
import java.util.Map;
import java.util.concurrent.Executor;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.atomic.AtomicBoolean;

/**
 * Turns one path's outcomes into reports. One thread feeds it, without locks or allocation once the
 * window has filled; any other may read. It reads no clock, so equal outcomes give equal reports.
 */
public final class PathCollector implements OutcomeSink {
  /**
   * If the background work falls this far behind, the oldest probes are left out of the run's
   * moments.
   */
  private static final int MOST_KEPT_PROBES = 2 * Reporter.MOST_WINDOW_PROBES;

  private static final int PROBES_BETWEEN_FOLDS = Reporter.CHUNK_PROBES / 8;
  private static final int FOLDS_IN_A_WINDOW = 4;

  private final String name;
  private final long windowNs;
  private final Executor background;
  private final Counters counters = new Counters();
  private final RttHistogram roundTrips = new RttHistogram();
  private final ProbeRing ring = new ProbeRing(MOST_KEPT_PROBES);
  private final Reporter reporter;
  private final AtomicBoolean foldQueued = new AtomicBoolean();
  private final Runnable foldTask = this::fold;
  private volatile PathSource source = new PathSource("unknown", "unknown", true, Map.of());

  // The feeding thread's own.
  private long lastTimeNs;
  private long stepsBackNs;
  private long lastFoldNs;
  private int sinceFold;
  private boolean pathChanged;

  private PathCollector(String name, Hints hints, long windowNs, Executor background) {
    this.name = name;
    this.windowNs = windowNs;
    this.background = background;
    reporter = new Reporter(ring, hints, windowNs);
  }

  /**
   * A collector whose reports cover the whole run, in bounded memory.
   *
   * @param background summarises old probes; {@code Runnable::run} suits a feeder that may wait
   */
  public static PathCollector wholeRun(String name, Hints hints, Executor background) {
    return new PathCollector(name, hints, 0, background);
  }

  /** A collector whose reports cover the probes sent within {@code window} of the latest. */
  public static PathCollector sliding(
      String name, Hints hints, Duration window, Executor background) {
    if (window.isNegative() || window.isZero() || window.toDays() > 366) {
      throw new IllegalArgumentException("the window must be above 0 and at most a year");
    }
    return new PathCollector(name, hints, window.toNanos(), background);
  }

  @Override
  public void onOutcome(ProbeOutcome outcome) {
    long roundTripNs = roundTripNs(outcome);
    if (roundTripNs >= 0) {
      roundTrips.record(roundTripNs);
    }
    long timeNs = steadyTimeNs(outcome.sendNs());
    if (ring.full() && oldestIsNeeded(timeNs)) {
      ring.grow();
    }
    ring.append(outcome, timeNs, roundTripNs, pathChanged);
    pathChanged = false;
    counters.count(outcome);
    if (++sinceFold >= PROBES_BETWEEN_FOLDS
        || (windowNs > 0 && timeNs - lastFoldNs >= windowNs / FOLDS_IN_A_WINDOW)) {
      sinceFold = 0;
      lastFoldNs = timeNs;
      requestFold();
    }
  }

  @Override
  public void onEvent(PathEvent event, long timeNs) {
    counters.count(event, timeNs);
    pathChanged |= event == PathEvent.PATH_CHANGED && ring.written() > 0;
  }

  @Override
  public void onSource(PathSource source) {
    this.source = source;
  }

  public String name() {
    return name;
  }

  /** Whether the path answers: false until the first reply, and after 2 s and 5 probes without. */
  public boolean up() {
    return counters.up();
  }

  /** The counts as of now. Cheap. */
  public ProbeCounts counts() {
    return counters.snapshot();
  }

  public RttHistogram roundTrips() {
    return roundTrips;
  }

  /** Estimates and solves, in time that grows with the window. Never call it on a packet thread. */
  public PathReport report() {
    return reporter.report(this, source);
  }

  /** The round trip less the time that the reflector held the probe; negative if there is none. */
  private static long roundTripNs(ProbeOutcome outcome) {
    if (outcome.replyArrivalNs() == ProbeOutcome.NO_TIME) {
      return -1;
    }
    long wholeNs = outcome.replyArrivalNs() - outcome.sendNs();
    boolean held =
        outcome.arrivalNs() != ProbeOutcome.NO_TIME
            && outcome.replySendNs() != ProbeOutcome.NO_TIME;
    long heldNs = held ? outcome.replySendNs() - outcome.arrivalNs() : 0;
    return heldNs < 0 ? -1 : wholeNs - heldNs;
  }

  /**
   * The send time on a timeline that goes on when the sender's clock, as in a capture, steps back.
   */
  private long steadyTimeNs(long sendNs) {
    if (ring.written() > 0 && sendNs + stepsBackNs < lastTimeNs) {
      // Stamps from two cores may be a little out of order; that must not add up.
      stepsBackNs +=
          lastTimeNs - sendNs - stepsBackNs > 1_000_000 ? lastTimeNs - sendNs - stepsBackNs : 0;
      return lastTimeNs;
    }
    lastTimeNs = sendNs + stepsBackNs;
    return lastTimeNs;
  }

  private boolean oldestIsNeeded(long nowNs) {
    long led = ring.oldest() + Reporter.LEAD_PROBES + 1;
    return led >= reporter.folded()
        || (windowNs > 0
            && ring.written() - led < Reporter.MOST_WINDOW_PROBES
            && nowNs - ring.timeNs(led) <= windowNs);
  }

  private void requestFold() {
    if (foldQueued.compareAndSet(false, true)) {
      try {
        background.execute(foldTask);
      } catch (RejectedExecutionException shuttingDown) {
        // The next report folds instead.
        foldQueued.set(false);
      }
    }
  }

  private void fold() {
    foldQueued.set(false);
    reporter.fold(source.poisson());
  }
}
