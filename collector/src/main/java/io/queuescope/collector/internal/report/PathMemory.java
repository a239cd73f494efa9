package io.queuescope.collector.internal.report;

import io.queuescope.collector.internal.plan.TrainMemory;
import io.queuescope.collector.internal.timeline.Outages;
import io.queuescope.collector.internal.timeline.Timeline;
import io.queuescope.collector.internal.timeline.Way;
import io.queuescope.collector.internal.window.Probes;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * What outlives a window: the empty path's round trip, which no clock error touches, the changes
 * seen so far, and what the trains have shown.
 *
 * @param baseDelaySeconds NaN until an empty queue is seen on the current route
 * @param baseDelaySeenNs when it last was
 */
record PathMemory(
    double baseDelaySeconds,
    long baseDelaySeenNs,
    Events steps,
    Events routeChanges,
    Events outages,
    Map<Way, TrainMemory> trains) {
  static final PathMemory NONE =
      new PathMemory(Double.NaN, 0, Events.NONE, Events.NONE, Events.NONE, Map.of());

  /** Nearly any link is idle at some time of a day; if not, the route has probably changed. */
  private static final long KEPT_NS = Duration.ofHours(24).toNanos();

  /** A count of events, and the time up to which they have been counted. */
  record Events(long count, long untilNs) {
    static final Events NONE = new Events(0, Long.MIN_VALUE);

    /** With an event from {@code fromNs} to {@code toNs}, unless it continues a counted one. */
    Events with(long fromNs, long toNs) {
      return new Events(fromNs > untilNs ? count + 1 : count, Math.max(untilNs, toNs));
    }
  }

  /** The one seen, if recent; else {@code given}, which holds for the first route only. */
  @Nullable Double baseDelay(@Nullable Double given, long nowNs) {
    if (!Double.isNaN(baseDelaySeconds) && nowNs - baseDelaySeenNs < KEPT_NS) {
      return baseDelaySeconds;
    }
    return routeChanges.count == 0 ? given : null;
  }

  TrainMemory trains(Way way) {
    return trains.getOrDefault(way, TrainMemory.NONE);
  }

  PathMemory withBaseDelay(double seconds, long seenNs) {
    return new PathMemory(seconds, seenNs, steps, routeChanges, outages, trains);
  }

  PathMemory withTrains(Map<Way, TrainMemory> newTrains) {
    return new PathMemory(
        baseDelaySeconds, baseDelaySeenNs, steps, routeChanges, outages, newTrains);
  }

  PathMemory withRouteChange(Probes probes, int index) {
    Events changes = routeChanges.with(probes.timeNs(index), settledNs(probes, index));
    boolean forgotten = changes.count > routeChanges.count;
    return new PathMemory(
        forgotten ? Double.NaN : baseDelaySeconds,
        baseDelaySeenNs,
        steps,
        changes,
        outages,
        forgotten ? Map.of() : trains);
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
    return new PathMemory(
        baseDelaySeconds, baseDelaySeenNs, allSteps, routeChanges, allOutages, trains);
  }

  private static long settledNs(Probes probes, int index) {
    return probes.timeNs(Math.min(probes.count - 1, index + Timeline.PLACING_ERROR_PROBES));
  }
}
