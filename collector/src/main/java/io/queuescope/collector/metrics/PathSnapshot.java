package io.queuescope.collector.metrics;

import io.queuescope.collector.PathCollector;
import io.queuescope.collector.PathReport;
import io.queuescope.collector.ProbeCounts;
import io.queuescope.collector.RttHistogram;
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
}
