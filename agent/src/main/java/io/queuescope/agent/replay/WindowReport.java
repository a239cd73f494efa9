package io.queuescope.agent.replay;

import io.queuescope.collector.PathReport;
import io.queuescope.probe.traffic.TrafficProfile;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The paths that had probes in one window, with that window's counts, and its traffic. */
record WindowReport(
    double startSeconds,
    double endSeconds,
    List<PathReport> paths,
    @Nullable TrafficProfile capture) {}
