package io.queuescope.collector.internal.report;

import io.queuescope.collector.PathSource;
import io.queuescope.collector.ProbeCounts;
import io.queuescope.collector.Remarks;
import java.util.Set;

/** What a report says of its path beside the estimates, as of one moment. */
public record PathStatus(
    String name, boolean up, ProbeCounts counts, PathSource source, Remarks remarks) {

  /** Why nothing comes back. Where this host kept the probes from leaving, that is said. */
  String whySilent() {
    if (counts.sizeErrors() > counts.lost() + counts.sendErrors()) {
      return "no probe leaves, since they are too large for the path's MTU";
    }
    return counts.sendErrors() > counts.lost()
        ? "this host cannot send to it"
        : "probes get no answer";
  }

  /** Whether anything has failed yet, so that silence means more than a run that just began. */
  boolean failed() {
    return counts.lost() + counts.sendErrors() + counts.sizeErrors() > 0;
  }

  /** Whether the probes are our own, so that a window's end is the present or was once. */
  boolean probed() {
    return Set.of("kernel", "user", "unknown").contains(source.timestamps());
  }
}
