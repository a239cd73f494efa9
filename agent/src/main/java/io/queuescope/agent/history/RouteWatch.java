package io.queuescope.agent.history;

import io.queuescope.collector.PathReport;
import io.queuescope.collector.Quantities;
import org.jspecify.annotations.Nullable;

/** Puts a path's route changes into words. Those of a flapping route are summed up. */
final class RouteWatch {
  private final Allowance allowance = new Allowance();
  private long told;
  private @Nullable Double leastBeforeSeconds;

  /** Takes the report of the last {@code seconds}; gives the event's text if one is due. */
  @Nullable String advance(PathReport report, double seconds) {
    allowance.pass(seconds);
    long changes = report.clock().routeChanges() - told;
    Double leastSeconds = report.delay().rttMinSeconds();
    if (changes > 0 && !allowance.take()) {
      return null;
    }
    String text = changes > 0 ? describe(changes, leastSeconds) : null;
    // The count also falls, when a reload starts the path afresh.
    told += changes;
    leastBeforeSeconds = leastSeconds == null ? leastBeforeSeconds : leastSeconds;
    return text;
  }

  private String describe(long changes, @Nullable Double leastSeconds) {
    String text = "the route changed" + (changes > 1 ? " " + changes + " times" : "");
    if (leastBeforeSeconds == null || leastSeconds == null) {
      return text;
    }
    String before = Quantities.seconds(leastBeforeSeconds);
    String now = Quantities.seconds(leastSeconds);
    return before.equals(now)
        ? text
        : text + ": the least round trip went from " + before + " to " + now;
  }
}
