package io.queuescope.probe.live;

/**
 * What a path's sender may change when {@link LivePath#adaptTo} gives it a report.
 *
 * @param trains whether the trains take the lengths and sizes that the report's plan asks for
 * @param backOff whether probing slows down to fit a small capacity
 * @param hops whether probes with a short TTL trace the route and look for the hop that queues
 */
public record Adaptation(boolean trains, boolean backOff, boolean hops) {}
