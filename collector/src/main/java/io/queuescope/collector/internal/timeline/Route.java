package io.queuescope.collector.internal.timeline;

import io.queuescope.collector.internal.stats.FloorMass;
import java.util.Map;

/**
 * What crossed the path between two changes of route.
 *
 * @param first the index of its first probe
 * @param segments one for each direction that is seen
 * @param floors the floor of each direction's samples, where it shows
 * @param levelledSeconds what the directions' delays together lack of the round trip
 */
public record Route(
    int first, Map<Way, Segment> segments, Map<Way, FloorMass> floors, double levelledSeconds) {}
