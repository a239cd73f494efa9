package io.queuescope.models.diffserv;

import java.util.List;

/**
 * The flow method's answer. Lists follow the groups.
 *
 * @param throughputsBps of one flow
 * @param levels empty under per-packet marking
 * @param converged false if the TCP groups keep changing level; this is then a state that recurs
 */
public record FlowShares(
    double utilization, List<Double> throughputsBps, List<Integer> levels, boolean converged) {}
