package io.queuescope.probe.replay.internal;

import io.queuescope.probe.replay.internal.ReplayListener.Step;
import io.queuescope.probe.traffic.TrafficProfile;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Cuts the input's time into steps and windows, counted from its first packet. A step that has
 * ended waits in a queue until the fates of its probes can be known.
 */
final class Timeline {
  /** Time that goes back further than this belongs to another capture, joined to the first. */
  private static final long LONGEST_DISORDER_NS = 60_000_000_000L;

  private final Pace pace;
  private final Supplier<@Nullable CaptureCounts> counts;
  private final Supplier<@Nullable TrafficProfile> endOfWindow;
  private final Deque<Step> ended = new ArrayDeque<>();
  private boolean started;
  private long windowStartNs;
  private long stepStartNs;
  private long latestNs;

  Timeline(
      Pace pace,
      Supplier<@Nullable CaptureCounts> counts,
      Supplier<@Nullable TrafficProfile> endOfWindow) {
    this.pace = pace;
    this.counts = counts;
    this.endOfWindow = endOfWindow;
  }

  /** Takes the time of what comes next. Returns whether time has started, or started again. */
  boolean advance(long timeNs) {
    if (pace.stepNs() == 0) {
      return false;
    }
    boolean restarts = !started || timeNs < stepStartNs - LONGEST_DISORDER_NS;
    if (restarts) {
      finish();
      started = true;
      windowStartNs = timeNs;
      stepStartNs = timeNs;
      latestNs = timeNs;
    } else if (timeNs - stepStartNs >= pace.stepNs()) {
      long windowsOn = (timeNs - windowStartNs) / pace.windowNs();
      end(stepStartNs + pace.stepNs(), windowStartNs + pace.windowNs(), windowsOn > 0);
      windowStartNs += windowsOn * pace.windowNs();
      stepStartNs = timeNs - (timeNs - windowStartNs) % pace.stepNs();
    }
    latestNs = Math.max(latestNs, timeNs);
    return restarts;
  }

  /** Ends the current step and window at the latest time seen. */
  void finish() {
    if (started) {
      end(latestNs, latestNs, true);
      started = false;
    }
  }

  /** The end of the earliest step that has not been taken. */
  long nextEndNs() {
    if (!ended.isEmpty()) {
      return ended.getFirst().endNs();
    }
    return started ? stepStartNs + pace.stepNs() : Long.MAX_VALUE;
  }

  /** Takes the earliest step, if it ended by {@code timeNs}. */
  @Nullable Step takeEndedBy(long timeNs) {
    return ended.isEmpty() || ended.getFirst().endNs() > timeNs ? null : ended.removeFirst();
  }

  private void end(long endNs, long windowEndNs, boolean endsWindow) {
    TrafficProfile traffic = endsWindow ? endOfWindow.get() : null;
    ended.add(
        new Step(
            stepStartNs, endNs, windowStartNs, windowEndNs, endsWindow, counts.get(), traffic));
  }
}
