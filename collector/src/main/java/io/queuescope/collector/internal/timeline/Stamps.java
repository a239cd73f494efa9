package io.queuescope.collector.internal.timeline;

/**
 * How good a series' timestamps are. All times are in seconds.
 *
 * @param leastNoise the finest difference of delays that they show
 * @param noise the best figure for their noise that needs no floor in this direction
 * @param tick the step of the coarser of the two clocks; 0 if both are fine
 * @param arrivalTick that of the clock that stamps the arrivals
 * @param readLate whether arrivals are stamped only when a busy program gets round to them
 */
public record Stamps(
    double leastNoise, double noise, double tick, double arrivalTick, boolean readLate) {}
