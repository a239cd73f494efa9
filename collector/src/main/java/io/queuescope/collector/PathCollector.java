package io.queuescope.collector;

import io.queuescope.collector.ProbeOutcome.Role;
import io.queuescope.collector.internal.report.PathStatus;
import io.queuescope.collector.internal.report.Reporter;
import io.queuescope.collector.internal.window.Chore;
import io.queuescope.collector.internal.window.Counters;
import io.queuescope.collector.internal.window.Movement;
import io.queuescope.collector.internal.window.ProbeRing;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.Executor;
import org.jspecify.annotations.Nullable;

/**
 * Turns one path's outcomes into reports. One thread feeds it, without locks, and without
 * allocation while the background work keeps up; any other may read. It reads no clock, so equal
 * outcomes give equal reports.
 */
public final class PathCollector implements OutcomeSink {
  /** Stamps from two cores may be out of order by less than this; more is a step of the clock. */
  private static final long LEAST_STEP_BACK_NS = 1_000_000;

  /** A stalled sender reports many instants at once, which must not mark minutes of probes. */
  private static final int MOST_PENDING_LATE_SENDS = 256;

  private final String name;

  private final Counters counters = new Counters();
  private final RttHistogram roundTrips = new RttHistogram();
  private final Movement movement = new Movement();
  private final ProbeRing ring;
  private final Reporter reporter;
  private final Chore folding;

  private volatile PathSource source = new PathSource("unknown", "unknown", true, Map.of());
  private volatile Remarks remarks = Remarks.NONE;

  // The feeding thread's own.
  private long lastTimeNs;
  private long stepsBackNs;

  private int pendingLateSends;
  private boolean pathChanged;

  private PathCollector(String name, Hints hints, long windowNs, Executor background) {
    this.name = name;
    ring = new ProbeRing(background);
    reporter = new Reporter(ring, hints, windowNs);
    folding = new Chore(background, () -> reporter.fold(source));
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
    long roundTripNs = ProbeRing.roundTripNs(outcome);
    if (roundTripNs >= 0 && outcome.role() != Role.EXTRA_REPLY) {
      roundTrips.record(roundTripNs);
    }
    boolean instant = outcome.role() == Role.PROBE && outcome.trainPosition() <= 0;
    if (instant) {
      movement.record(outcome.fate(), roundTripNs);
    }
    long timeNs = steadyTimeNs(outcome.sendNs());
    if (ring.full()) {
      ring.dropBefore(reporter.firstNeeded(timeNs));
    }
    boolean late = instant && pendingLateSends > 0;
    pendingLateSends -= late ? 1 : 0;
    ring.append(outcome, timeNs, pathChanged, late);
    pathChanged = false;
    counters.count(outcome);
    if (reporter.foldIsDue(timeNs)) {
      folding.request();
    }
  }

  @Override
  public void onEvent(PathEvent event, long timeNs) {
    counters.count(event, timeNs);
    pathChanged |= event == PathEvent.PATH_CHANGED && ring.written() > 0;
    if (event == PathEvent.LATE_SEND && pendingLateSends < MOST_PENDING_LATE_SENDS) {
      pendingLateSends++;
    }
  }

  @Override
  public void onSource(PathSource source) {
    this.source = source;
  }

  @Override
  public void onRemarks(Remarks remarks) {
    this.remarks = remarks;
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

  /** Whether the round trip or the loss has moved so far that a new report is due. Cheap. */
  public boolean moved() {
    return movement.moved();
  }

  /** The round trip of the empty path, as of the latest report; null if it is not known. Cheap. */
  public @Nullable Double floorSeconds() {
    return reporter.floorSeconds();
  }

  /**
   * Takes the {@link #floorSeconds} of an earlier run. It stands in for a base delay that was not
   * given, until the queue is seen empty or the route changes.
   */
  public void restoreFloor(double seconds) {
    reporter.restoreFloor(seconds);
  }

  /** Estimates and solves, in time that grows with the window. Never call it on a packet thread. */
  public PathReport report() {
    movement.mark();
    return reporter.report(new PathStatus(name, up(), counts(), source, remarks));
  }

  /**
   * The send time on a timeline that goes on when the sender's clock, as in a capture, steps back.
   */
  private long steadyTimeNs(long sendNs) {
    long behindNs = lastTimeNs - sendNs - stepsBackNs;
    if (ring.written() > 0 && behindNs > 0) {
      stepsBackNs += behindNs > LEAST_STEP_BACK_NS ? behindNs : 0;
      return lastTimeNs;
    }
    lastTimeNs = sendNs + stepsBackNs;
    return lastTimeNs;
  }
}
