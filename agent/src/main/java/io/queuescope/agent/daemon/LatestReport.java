package io.queuescope.agent.daemon;

import io.queuescope.collector.Estimate;
import io.queuescope.collector.Figure;
import io.queuescope.collector.Hints;
import io.queuescope.collector.PathCollector;
import io.queuescope.collector.PathReport;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;

/**
 * The report that a path is served with. When estimating fails, a report that says so takes its
 * place, since the old figures would pass for present ones. One thread renews it; any may read.
 */
final class LatestReport {
  /** Of a path without probes, so all its figures are unknown. */
  private static final PathReport BLANK =
      PathCollector.wholeRun("", Hints.NONE, Runnable::run).report();

  private final PathCollector collector;
  private volatile PathReport report;

  LatestReport(PathCollector collector) {
    this.collector = collector;
    report = collector.report();
  }

  PathReport get() {
    return report;
  }

  /** Passes on the estimator's exception, after withdrawing the old figures. */
  PathReport renew(Supplier<PathReport> estimator) {
    try {
      report = estimator.get();
      return report;
    } catch (RuntimeException e) {
      report = failed(e);
      throw e;
    }
  }

  private PathReport failed(RuntimeException failure) {
    String reason = "estimating failed (" + failure.getClass().getSimpleName() + ")";
    PathReport.Clock clock = report.clock();
    return new PathReport(
        collector.name(),
        "Nothing is known: " + reason + ".",
        collector.up(),
        report.source(),
        null,
        collector.counts(),
        BLANK.delay(),
        // Its counts are published as counters, which must not fall.
        new PathReport.Clock(
            null, null, null, null, clock.steps(), clock.routeChanges(), clock.outages()),
        BLANK.moments(),
        BLANK.runMoments(),
        Figure.bottleneck(figure -> Estimate.unknown(reason)),
        Map.of(),
        BLANK.fit(),
        List.of());
  }
}
