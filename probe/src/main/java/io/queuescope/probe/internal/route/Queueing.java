package io.queuescope.probe.internal.route;

import io.queuescope.collector.Discipline;
import io.queuescope.collector.PathReport;
import io.queuescope.collector.PathState;
import org.jspecify.annotations.Nullable;

/**
 * What a path's report says of a queue on the way out.
 *
 * @param emptySeconds the round trip without queueing
 * @param outShare the part of the queueing that is on the way out
 */
record Queueing(double emptySeconds, double outShare) {
  /** Less cannot be told from the time that routers take to answer. */
  private static final double LEAST_QUEUE_SECONDS = 0.001;

  /** A link that is only busy is worth finding if it queues this long at times. */
  private static final double BUSY_QUEUE_SECONDS = 0.02;

  /** Null unless the way out has a queue that the probes wait in. */
  static @Nullable Queueing of(PathReport report) {
    PathReport.Direction out = report.forward() == null ? report.roundTrip() : report.forward();
    Double usual = report.delay().rttP50Seconds();
    Double least = report.delay().rttMinSeconds();
    if (out == null || usual == null || least == null || out.discipline() == Discipline.FAIR) {
      return null;
    }
    double outWorst = orZero(out.queueingP99Seconds());
    if (!(out.state() == PathState.CONGESTED && outWorst >= LEAST_QUEUE_SECONDS)
        && !(out.state() == PathState.BUSY && outWorst >= BUSY_QUEUE_SECONDS)) {
      return null;
    }
    PathReport.Direction back = report.reverse();
    double outUsual = orZero(out.queueingP50Seconds());
    double backUsual = back == null ? 0 : orZero(back.queueingP50Seconds());
    double backWorst = back == null ? 0 : orZero(back.queueingP99Seconds());
    // A queue that never empties is part of the least round trip, but the report may know of it.
    return new Queueing(
        Math.min(least, usual - outUsual - backUsual),
        outUsual >= LEAST_QUEUE_SECONDS
            ? outUsual / (outUsual + backUsual)
            : outWorst / (outWorst + backWorst));
  }

  private static double orZero(@Nullable Double seconds) {
    return seconds == null ? 0 : seconds;
  }
}
