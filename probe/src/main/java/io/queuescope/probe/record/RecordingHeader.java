package io.queuescope.probe.record;

import io.queuescope.collector.Hints;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * What a replay needs, beside the outcomes, to give the live run's report.
 *
 * @param name the path's name
 * @param window the span of a report; null for the whole run
 */
public record RecordingHeader(String name, Hints hints, @Nullable Duration window) {}
