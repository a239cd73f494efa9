package io.queuescope.probe.replay.internal;

import io.queuescope.collector.OutcomeSink;
import io.queuescope.collector.PathEvent;
import io.queuescope.collector.PathSource;
import io.queuescope.collector.ProbeOutcome;
import io.queuescope.probe.replay.internal.ReplayListener.Step;
import java.util.Map;

/** The one path of a trace or a recording, whose steps follow the probes' send times. */
public final class PacedSink implements OutcomeSink {
  private final ReplayListener listener;
  private final OutcomeSink path;
  private final Timeline timeline;

  public PacedSink(String name, Pace pace, ReplayListener listener) {
    this.listener = listener;
    path = listener.open(name, new PathSource("unknown", "unknown", true, Map.of()));
    timeline = new Timeline(pace, () -> null, () -> null);
  }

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
  public void onSource(PathSource source) {
    path.onSource(source);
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
