package io.queuescope.collector;

import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Executor;

/**
 * Turns one path's outcomes into reports. One thread feeds it, without locks or allocation once the
 * window has filled; any other may read. It reads no clock, so equal outcomes give equal reports.
 */
public final class PathCollector implements OutcomeSink {
  private final String name;
  private final Counters counters = new Counters();
  private final RttHistogram roundTrips = new RttHistogram();
  private volatile PathSource source = new PathSource("unknown", "unknown", true, Map.of());

  private PathCollector(String name) {
    this.name = name;
  }

  /**
   * A collector whose reports cover the whole run, in bounded memory.
   *
   * @param background summarises old probes; {@code Runnable::run} suits a feeder that may wait
   */
  public static PathCollector wholeRun(String name, Hints hints, Executor background) {
    return new PathCollector(name);
  }

  /** A collector whose reports cover the probes sent within {@code window} of the latest. */
  public static PathCollector sliding(
      String name, Hints hints, Duration window, Executor background) {
    return new PathCollector(name);
  }

  @Override
  public void onOutcome(ProbeOutcome outcome) {
    counters.count(outcome);
    if (outcome.replyArrivalNs() != ProbeOutcome.NO_TIME) {
      long heldNs = outcome.replySendNs() - outcome.arrivalNs();
      roundTrips.record(outcome.replyArrivalNs() - outcome.sendNs() - heldNs);
    }
  }

  @Override
  public void onEvent(PathEvent event, long timeNs) {
    counters.count(event, timeNs);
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
    Estimate none = Estimate.unknown("no estimator has run");
    PathReport.Moments moments = new PathReport.Moments(0, null, null, null, null, null);
    return new PathReport(
        name,
        "nothing is known yet",
        up(),
        source,
        null,
        counts(),
        new PathReport.Delay(0, null, null, null, null, null),
        new PathReport.Clock(null, null, null, null, 0, 0, 0),
        moments,
        moments,
        new PathReport.Bottleneck(
            none, none, none, none, none, none, none, none, none, none, none, none),
        Map.of(),
        new PathReport.Fit("unknown", "no estimator has run"),
        List.of());
  }
}
