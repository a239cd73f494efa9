package io.queuescope.collector;

import io.queuescope.collector.Estimate.Status;
import io.queuescope.collector.PathReport.Bottleneck;

/** Puts a path's state in one plain sentence. */
final class Verdict {
  private Verdict() {}

  static String of(Findings findings, PathReport.Delay delay) {
    Bottleneck found = findings.bottleneck();
    Estimate capacity = found.capacityBps();
    if (!capacity.known()
        && found.load().status() == Status.UNKNOWN
        && delay.queueingP99Seconds() == null) {
      return "nothing is known yet: " + Intervals.reason(found.load());
    }
    String link =
        switch (capacity.status()) {
          case ESTIMATED, GIVEN -> Quantities.bitRate(Intervals.value(capacity)) + " bottleneck";
          case LOWER_BOUND ->
              "bottleneck of at least " + Quantities.bitRate(Intervals.value(capacity));
          case UNKNOWN -> "bottleneck of unknown capacity";
        };
    Estimate load = found.load();
    String offered =
        load.status() == Status.UNKNOWN
            ? ""
            : ", offered "
                + (load.known() ? "" : "at least ")
                + Math.round(100 * Intervals.value(load))
                + " % of "
                + (capacity.known() ? "that" : "its capacity");
    return link + offered + "; " + queue(findings, delay);
  }

  /**
   * For a path from which nothing comes back. Where this host kept the probes from leaving, that is
   * said.
   */
  static String ofSilence(ProbeCounts counts) {
    if (counts.sizeErrors() > counts.lost() + counts.sendErrors()) {
      return "no probe leaves: they are too large for the path's MTU";
    }
    return counts.sendErrors() > counts.lost()
        ? "the path is down: this host cannot send to it"
        : "the path is down: probes get no answer";
  }

  private static String queue(Findings findings, PathReport.Delay delay) {
    Bottleneck found = findings.bottleneck();
    Estimate buffer = found.bufferSeconds();
    if (findings.overflowing()) {
      String size =
          buffer.status() == Status.UNKNOWN
              ? "its buffer"
              : buffer.known()
                  ? "its " + rounded(Intervals.value(buffer)) + " buffer"
                  : "its buffer of at least " + rounded(Intervals.value(buffer));
      boolean full = found.utilization().known() && Intervals.value(found.utilization()) > 0.95;
      return size + (full ? " is full" : " overflows at times");
    }
    Double wait = delay.queueingP99Seconds();
    return wait == null
        ? "its queue is unknown"
        : "no overflow, and 99 % of packets queue for " + rounded(wait) + " or less";
  }

  /** Whole milliseconds where there are enough of them. */
  private static String rounded(double seconds) {
    return seconds >= 0.01 && seconds < 1
        ? Math.round(1000 * seconds) + " ms"
        : Quantities.seconds(seconds);
  }
}
