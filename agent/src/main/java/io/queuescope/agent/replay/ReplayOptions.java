package io.queuescope.agent.replay;

import io.queuescope.collector.Hints;
import io.queuescope.probe.live.HostPort;
import io.queuescope.probe.passive.internal.TakenAt;
import io.queuescope.probe.replay.internal.CaptureAnalyzer;
import io.queuescope.probe.stamp.StampPacket;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * What the user asks of a replay or a live capture.
 *
 * @param window the span of each report along the way; null for no such reports
 * @param step the longest time between two samples in {@code openMetrics}
 */
public record ReplayOptions(
    Hints hints,
    CaptureAnalyzer.Settings probes,
    boolean json,
    @Nullable Duration window,
    @Nullable Path openMetrics,
    Duration step,
    @Nullable HostPort serve,
    boolean details) {
  public static final Duration DEFAULT_TIMEOUT = Duration.ofSeconds(2);
  public static final Duration DEFAULT_STEP = Duration.ofSeconds(10);

  /** Only the final report. */
  static ReplayOptions plain(Hints hints) {
    CaptureAnalyzer.Settings probes =
        new CaptureAnalyzer.Settings(
            Set.of(StampPacket.DEFAULT_PORT), DEFAULT_TIMEOUT.toNanos(), TakenAt.AUTO);
    return new ReplayOptions(hints, probes, false, null, null, DEFAULT_STEP, null, false);
  }
}
