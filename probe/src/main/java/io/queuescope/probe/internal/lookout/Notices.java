package io.queuescope.probe.internal.lookout;

import io.queuescope.collector.Finding;
import io.queuescope.collector.OutcomeSink;
import io.queuescope.collector.PathReport;
import io.queuescope.collector.Remarks;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * A path's remarks: one finding for each topic at most. The sink hears of them when they change.
 */
public final class Notices {
  /** The most important first. */
  enum Topic {
    CAUSE,
    RATE_LIMIT,
    PORT,
    INTERFACE,
    HOP_RANGE,
    ROUTE,
    DSCP
  }

  private final OutcomeSink sink;
  private final Map<Topic, Finding> findings = new EnumMap<>(Topic.class);
  private PathReport.@Nullable Hop hop;

  public Notices(OutcomeSink sink) {
    this.sink = sink;
  }

  /** Replaces a topic's finding; null withdraws it. */
  void set(Topic topic, @Nullable Finding finding) {
    if (!Objects.equals(findings.get(topic), finding)) {
      findings.compute(topic, (key, before) -> finding);
      publish();
    }
  }

  void setHop(PathReport.@Nullable Hop found) {
    if (!Objects.equals(hop, found)) {
      hop = found;
      publish();
    }
  }

  /** Withdraws all, those of an earlier sender to the same sink too. */
  void clear() {
    findings.clear();
    hop = null;
    publish();
  }

  private void publish() {
    sink.onRemarks(new Remarks(List.copyOf(findings.values()), hop));
  }
}
