package io.queuescope.collector.metrics;

import io.queuescope.collector.Estimate;
import io.queuescope.collector.PathCollector;
import io.queuescope.collector.PathReport;
import io.queuescope.collector.PathState;
import io.queuescope.collector.ProbeCounts;
import io.queuescope.collector.RttHistogram;
import java.util.List;
import java.util.Map;

/**
 * A path as it is published: its counts of this moment beside its latest report, which is costly to
 * make and so may be older.
 *
 * @param labels the user's labels, with names that {@link PathLabels#check} accepts
 */
public record PathSnapshot(
    PathReport report,
    Map<String, String> labels,
    boolean up,
    ProbeCounts counts,
    RttHistogram roundTrips) {
  private static final String SILENT = "the path has stopped answering";

  /** Reads the counts now. Cheap. */
  public static PathSnapshot of(
      PathCollector collector, PathReport report, Map<String, String> labels) {
    return new PathSnapshot(
        report, labels, collector.up(), collector.counts(), collector.roundTrips());
  }

  public String name() {
    return report.name();
  }

  /** Whether the report's figures describe the path as it is: not during or across an outage. */
  public boolean current() {
    return up && report.up();
  }

  /** The report with this moment's counts, and without estimates from before it went up or down. */
  public PathReport latest() {
    boolean fellSilent = !up && counts.received() > 0 && report.state() == PathState.UNKNOWN;
    if (up == report.up() && !fellSilent) {
      return report.withProbes(counts);
    }
    String reason = up ? "the path has only just begun to answer" : SILENT;
    return withoutEstimates("Nothing is known: " + reason + ".", reason);
  }

  /** This snapshot, of a path that cannot be probed for the reason given. */
  public PathSnapshot notProbed(String reason) {
    return new PathSnapshot(
        withoutEstimates("Not probed: " + reason + ".", reason), labels, up, counts, roundTrips);
  }

  /** This snapshot, of a path that has stopped answering, whatever its report's window held. */
  public PathSnapshot silent() {
    return new PathSnapshot(
        withoutEstimates("Nothing is known: " + SILENT + ".", SILENT),
        labels,
        up,
        counts,
        roundTrips);
  }

  private PathReport withoutEstimates(String summary, String reason) {
    Estimate none = Estimate.unknown(reason);
    return new PathReport(
        name(),
        summary,
        up,
        report.source(),
        report.window(),
        counts,
        report.delay(),
        report.clock(),
        report.moments(),
        report.runMoments(),
        new PathReport.Bottleneck(
            none, none, none, none, none, none, none, none, none, none, none, none),
        Map.of(),
        report.fit(),
        report.notes(),
        up ? PathState.UNKNOWN : PathState.DOWN,
        up == report.up() ? report.findings() : List.of(),
        null,
        null,
        null,
        null,
        report.plan());
  }
}
