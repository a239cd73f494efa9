package io.queuescope.agent;

import io.queuescope.collector.Discipline;
import io.queuescope.collector.Estimate;
import io.queuescope.collector.Finding;
import io.queuescope.collector.Hints;
import io.queuescope.collector.PathCollector;
import io.queuescope.collector.PathReport;
import io.queuescope.collector.PathReport.Bottleneck;
import io.queuescope.collector.PathReport.Direction;
import io.queuescope.collector.PathState;
import io.queuescope.collector.ProbeCounts;
import io.queuescope.collector.metrics.PathSnapshot;
import java.util.List;
import java.util.Map;

/** A path whose figures a test sets, for states that real paths do not take on cue. */
public final class Staged {
  private static final PathCollector IDLE = PathCollector.wholeRun("", Hints.NONE, Runnable::run);
  private static final PathReport BLANK = IDLE.report();

  public final String name;
  public PathState state = PathState.CLEAR;
  public double rttSeconds = 0.02;
  public long received;
  public long lost;
  public long routeChanges;
  public Estimate capacity = Estimate.estimated(10e6, 9.8e6, 10.2e6);
  public Estimate reverseCapacity = Estimate.lowerBound(40e6, "the way out spaces the replies");
  public List<Finding> findings = List.of();
  public PathReport.Fit fit = BLANK.fit();
  public Map<String, PathReport.Scheme> schemes = Map.of();

  public Estimate buffer = Estimate.estimated(0.06, 0.055, 0.065);
  public Discipline discipline = Discipline.FIFO;
  public PathReport.Hop hop;

  public Staged(String name) {
    this.name = name;
  }

  public PathReport report() {
    Direction forward = direction(state, capacity, 0.0125);
    return new PathReport(
        name,
        "it is " + state,
        state != PathState.DOWN,
        BLANK.source(),
        null,
        counts(),
        new PathReport.Delay(1, rttSeconds / 2, rttSeconds, 2 * rttSeconds, 0.001, 0.004),
        new PathReport.Clock(0.5, 0.01, null, null, 0, routeChanges, 0),
        BLANK.moments(),
        BLANK.runMoments(),
        forward.bottleneck(),
        schemes,
        fit,
        List.of(),
        state,
        findings,
        forward,
        direction(PathState.CLEAR, reverseCapacity, 0),
        null,
        null,
        BLANK.plan());
  }

  public PathSnapshot snapshot() {
    return new PathSnapshot(
        report(), Map.of(), state != PathState.DOWN, counts(), IDLE.roundTrips());
  }

  private ProbeCounts counts() {
    return new ProbeCounts(
        received + lost, received, lost, lost, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0);
  }

  private Direction direction(PathState state, Estimate capacity, double loss) {
    Estimate half = Estimate.estimated(0.5, 0.45, 0.55);
    Estimate rate = Estimate.estimated(5e6, 4.5e6, 5.5e6);
    Estimate packets = Estimate.estimated(400, 380, 420);
    Estimate slots = Estimate.estimated(50, 45, 55);
    Estimate bytes = Estimate.estimated(1500, 1400, 1600);
    Bottleneck link =
        new Bottleneck(
            capacity, rate, rate, half, half, buffer, bytes, slots, packets, bytes, bytes, buffer);
    PathReport.Hop queue = state == PathState.CLEAR ? null : hop;
    return new Direction(state, loss, 0.001, 0.004, 0.0005, discipline, queue, link);
  }
}
