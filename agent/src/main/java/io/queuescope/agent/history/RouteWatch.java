package io.queuescope.agent.history;

import io.queuescope.collector.Finding;
import io.queuescope.collector.PathReport;
import io.queuescope.collector.Quantities;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Puts a path's route changes into words. Those of a flapping route are summed up. */
final class RouteWatch {
  /** The sender's own findings on the route, which name a hop or a port where the delay cannot. */
  private static final Set<String> CODES = Set.of("route_changed", "port_changed");

  private final Map<String, String> toldTexts = new HashMap<>();
  private final Allowance allowance = new Allowance();
  private long told;
  private @Nullable Double leastBeforeSeconds;

  /** Takes the report of the last {@code seconds}; gives the event's text if one is due. */
  @Nullable String advance(PathReport report, double seconds) {
    allowance.pass(seconds);
    for (Finding finding : report.findings()) {
      if (CODES.contains(finding.code())
          && !finding.text().equals(toldTexts.get(finding.code()))
          && allowance.take()) {
        toldTexts.put(finding.code(), finding.text());
        return finding.text();
      }
    }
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
