package io.queuescope.probe.replay.internal;

/** What a capture has held so far; {@code dropped} is what the capturing host missed. */
public record CaptureCounts(long packets, long wireBytes, long dropped) {}
