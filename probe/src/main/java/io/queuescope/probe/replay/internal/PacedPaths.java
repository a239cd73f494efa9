package io.queuescope.probe.replay.internal;

import io.queuescope.collector.OutcomeSink;
import io.queuescope.collector.PathEvent;
import io.queuescope.collector.PathSource;
import io.queuescope.collector.ProbeOutcome;
import io.queuescope.collector.Remarks;
import io.queuescope.probe.passive.internal.PathSinks;
import io.queuescope.probe.replay.internal.ReplayListener.Step;
import java.util.Map;

/** The paths of a trace, a log or a recording, whose steps follow the probes' send times. */
public final class PacedPaths implements PathSinks {
  private final ReplayListener listener;
  private final Timeline timeline;

  public PacedPaths(Pace pace, ReplayListener listener) {
    this.listener = listener;
    timeline = new Timeline(pace, () -> null, () -> null);
  }

  /** For a path that will tell of its source itself. */
  public OutcomeSink open(String name) {
    return open(name, new PathSource("unknown", "unknown", true, Map.of()));
  }

  @Override
  public OutcomeSink open(String name, PathSource source) {
    OutcomeSink path = listener.open(name, source);
    return new OutcomeSink() {
      @Override
      public void onOutcome(ProbeOutcome outcome) {
        timeline.advance(outcome.sendNs());
        deliverSteps();
        path.onOutcome(outcome);
      }

      @Override
      public void onEvent(PathEvent event, long timeNs) {
        path.onEvent(event, timeNs);
      }

      @Override
      public void onSource(PathSource told) {
        path.onSource(told);
      }

      @Override
      public void onRemarks(Remarks remarks) {
        path.onRemarks(remarks);
      }
    };
  }

  public void finish() {
    timeline.finish();
    deliverSteps();
  }

  private void deliverSteps() {
    for (Step step; (step = timeline.takeEndedBy(Long.MAX_VALUE)) != null; ) {
      listener.onStep(step);
    }
  }
}
