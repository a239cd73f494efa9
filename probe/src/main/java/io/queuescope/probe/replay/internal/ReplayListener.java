package io.queuescope.probe.replay.internal;

import io.queuescope.probe.passive.internal.PathSinks;
import io.queuescope.probe.traffic.TrafficProfile;
import org.jspecify.annotations.Nullable;

/** Takes the paths of a replay, and is told when they have been fed up to the end of a step. */
public interface ReplayListener extends PathSinks {
  /**
   * A stretch of the input's own time, in nanoseconds since 1970. Steps without a packet are
   * skipped, and the last one ends with the input.
   *
   * @param endsWindow whether it is the last step of the window that began at {@code windowStartNs}
   * @param counts those of a capture, up to the step's end
   * @param traffic the profile of that window, at its end and for a capture
   */
  record Step(
      long startNs,
      long endNs,
      long windowStartNs,
      long windowEndNs,
      boolean endsWindow,
      @Nullable CaptureCounts counts,
      @Nullable TrafficProfile traffic) {}

  void onStep(Step step);
}
