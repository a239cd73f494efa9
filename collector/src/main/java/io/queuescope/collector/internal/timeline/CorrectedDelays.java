package io.queuescope.collector.internal.timeline;

import java.util.List;

/**
 * The delays of all probes, without the far clock's skew, steps and wander.
 *
 * @param out on the way out, or the round trips where those are all there is
 * @param back on the way back; NaN where it is not seen
 * @param steps the indexes of the first probes after each clock step
 * @param routeChanges those of the first probes on each new route
 * @param skew what the far clock gains in a second; NaN if no floor showed it
 * @param skewError the half-width of its interval
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared, and too long to box.
record CorrectedDelays(
    double[] out,
    double[] back,
    List<Integer> steps,
    List<Integer> routeChanges,
    double skew,
    double skewError) {}
