package io.queuescope.agent.history;

/** A span of time, in seconds since 1970. */
public record Range(double fromSeconds, double toSeconds) {
  public static final Range ALWAYS = new Range(-Double.MAX_VALUE, Double.MAX_VALUE);
}
