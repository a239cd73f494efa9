package io.queuescope.collector;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What outlives a window: the empty path's round trip, which no clock error touches, and the
 * changes seen so far.
 *
 * @param baseDelaySeconds NaN until an empty queue is seen on the current route
 * @param baseDelaySeenNs when it last was
 */
record PathMemory(
    double baseDelaySeconds,
    long baseDelaySeenNs,
    Events steps,
    Events routeChanges,
    Events outages) {
  static final PathMemory NONE =
      new PathMemory(Double.NaN, 0, Events.NONE, Events.NONE, Events.NONE);

  private static final long KEPT_NS = 24 * 3600 * 1_000_000_000L;

  /** Overlapping stretches find one change twice, and may place it this many probes apart. */
  private static final int SAME_CHANGE_PROBES = 2 * FloorLevels.BLOCK;

  /** A count of events, and the time up to which they have been counted. */
  record Events(long count, long untilNs) {
    static final Events NONE = new Events(0, Long.MIN_VALUE);

    /**
     * With an event that lasts from {@code fromNs} to {@code toNs}, unless it continues a counted
     * one.
     */
    Events with(long fromNs, long toNs) {
      return new Events(fromNs > untilNs ? count + 1 : count, Math.max(untilNs, toNs));
    }
  }

  /** The one seen, if recent; else the one given, which holds for the first route only. */
  @Nullable Double baseDelay(Hints hints, long nowNs) {
    if (!Double.isNaN(baseDelaySeconds) && nowNs - baseDelaySeenNs < KEPT_NS) {
      return baseDelaySeconds;
    }
    return routeChanges.count == 0 ? hints.baseDelaySeconds() : null;
  }

  PathMemory withBaseDelay(double seconds, long seenNs) {
    return new PathMemory(seconds, seenNs, steps, routeChanges, outages);
  }

  PathMemory withRouteChange(Probes probes, int index) {
    Events changes = routeChanges.with(probes.timeNs(index), settledNs(probes, index));
    boolean forgotten = changes.count > routeChanges.count;
    return new PathMemory(
        forgotten ? Double.NaN : baseDelaySeconds, baseDelaySeenNs, steps, changes, outages);
  }

  PathMemory withEvents(Probes probes, List<Integer> newSteps, List<Outages.Outage> newOutages) {
    Events allSteps = steps;
    for (int step : newSteps) {
      allSteps = allSteps.with(probes.timeNs(step), settledNs(probes, step));
    }
    Events allOutages = outages;
    for (Outages.Outage outage : newOutages) {
      allOutages = allOutages.with(probes.timeNs(outage.from()), probes.timeNs(outage.to() - 1));
    }
    return new PathMemory(baseDelaySeconds, baseDelaySeenNs, allSteps, routeChanges, allOutages);
  }

  private static long settledNs(Probes probes, int index) {
    return probes.timeNs(Math.min(probes.count - 1, index + SAME_CHANGE_PROBES));
  }
}
