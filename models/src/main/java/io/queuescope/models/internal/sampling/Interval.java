package io.queuescope.models.internal.sampling;

/** A simulated quantity that cannot be negative, with its 95 % confidence interval. */
public record Interval(double value, double low, double high) {}
