package io.queuescope.models.queue;

import org.jspecify.annotations.Nullable;

/**
 * What Poisson probes saw at a queue. Null stands for a figure that is not known.
 *
 * @param responseSeconds the mean time in the queue of admitted probes, service included
 */
public record Observation(
    @Nullable Double loss,
    @Nullable Double utilization,
    @Nullable Double responseSeconds,
    @Nullable Double lossAfterLoss,
    @Nullable Double successAfterSuccess,
    double probeRatePps,
    @Nullable Double serviceRatePps) {}
