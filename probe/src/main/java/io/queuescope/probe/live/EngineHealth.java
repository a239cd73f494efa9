package io.queuescope.probe.live;

import org.jspecify.annotations.Nullable;

/**
 * How well an engine keeps up. Counts run from its start and cover removed paths too.
 *
 * @param timestamps {@code kernel} or {@code user}
 * @param fallbackReason why kernel timestamps, though wanted, are not in use
 * @param instants the Poisson instants at which a probe or a train was due and tried
 * @param lateSends those tried more than 2 ms late
 * @param skippedInstants those left out because the process stood still for over 500 ms
 * @param latenessSeconds the lateness of all {@code instants}, added up
 * @param socketDrops replies that the senders' own sockets dropped
 * @param internalErrors exceptions caught on the packet thread, such as a sink's
 */
public record EngineHealth(
    String timestamps,
    @Nullable String fallbackReason,
    int paths,
    long instants,
    long lateSends,
    long skippedInstants,
    double latenessSeconds,
    long socketDrops,
    long internalErrors) {}
