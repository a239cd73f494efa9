package io.queuescope.collector;

/**
 * A path's counts since its start. None ever falls but {@code inFlight}, and {@code sent = received
 * + lost + inFlight}. The part of {@code lost} in neither direction nor local is of unknown
 * direction.
 */
public record ProbeCounts(
    long sent,
    long received,
    long lost,
    long lostForward,
    long lostReverse,
    long lostLocal,
    long inFlight,
    long late,
    long duplicates,
    long reordered,
    long strays,
    long badTimestamps,
    long socketDrops,
    long sendErrors,
    long sizeErrors,
    long lateSends,
    long sentBytes) {}
