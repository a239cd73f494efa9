package io.queuescope.agent.replay;

import io.queuescope.agent.model.ModelReport;
import io.queuescope.collector.PathReport;
import io.queuescope.probe.traffic.TrafficProfile;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The report on a whole input.
 *
 * @param capture null for a trace or a recording
 * @param models null unless scenarios were given
 * @param notes what is missing from a trace or a recording, if anything; a capture has its own
 */
public record ReplayReport(
    List<PathReport> paths,
    @Nullable TrafficProfile capture,
    @Nullable List<ModelReport> models,
    @Nullable List<String> notes) {}
