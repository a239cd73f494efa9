package io.queuescope.agent.replay;

import io.queuescope.agent.history.History;
import io.queuescope.agent.history.Range;
import io.queuescope.collector.PathState;
import io.queuescope.collector.metrics.PathSnapshot;
import io.queuescope.probe.replay.internal.ReplayListener.Step;
import java.time.Duration;
import java.util.List;
import java.util.Optional;

/** Gives a served replay its history and events, at the file's own times. */
final class FileTimeline {
  static final Duration STEP = Duration.ofSeconds(1);

  /** Many captures last less than a minute, which the agent's window would blur into one state. */
  static final Duration WINDOW = Duration.ofSeconds(10);

  /** Later steps share one estimate for each window, which costs a long file one more pass. */
  private static final int STEPS_WITH_OWN_ESTIMATES = 300;

  private final History history;
  private long steps;
  private double fromSeconds = Double.POSITIVE_INFINITY;
  private double toSeconds = Double.NEGATIVE_INFINITY;

  FileTimeline(History history) {
    this.history = history;
  }

  /** Takes the paths that had probes in the window that ends with this step. */
  void add(Step step, List<ReplayedPath> paths) {
    double startSeconds = step.startNs() / 1e9;
    double endSeconds = step.endNs() / 1e9;
    boolean estimate = ++steps <= STEPS_WITH_OWN_ESTIMATES || step.endsWindow();
    List<PathSnapshot> snapshots =
        paths.stream()
            .map(path -> estimate ? path.recent() : path.lastEstimated())
            .map(FileTimeline::atItsEnd)
            .toList();
    history.observe(snapshots, endSeconds, (step.endNs() - step.startNs()) / 1e9);
    fromSeconds = Math.min(fromSeconds, startSeconds);
    toSeconds = Math.max(toSeconds, endSeconds);
  }

  /** A report judges its whole window, but a timeline shows an outage from its start, as live. */
  private static PathSnapshot atItsEnd(PathSnapshot path) {
    boolean silent = !path.up() && path.counts().received() > 0;
    return silent && path.latest().state() != PathState.DOWN ? path.silent() : path;
  }

  /** Completes the history, and gives the file's span if it had any packet. */
  Optional<Range> finish() {
    history.flush();
    return steps == 0 ? Optional.empty() : Optional.of(new Range(fromSeconds, toSeconds));
  }
}
