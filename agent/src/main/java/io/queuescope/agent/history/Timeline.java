package io.queuescope.agent.history;

import java.util.SortedMap;

/**
 * One path's points over a range. A period in which the path was not watched has none.
 *
 * @param points by the start of their periods, in seconds since 1970
 */
public record Timeline(long stepSeconds, SortedMap<Long, Point> points) {}
