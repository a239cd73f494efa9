package io.queuescope.agent.history;

import io.queuescope.agent.output.Way;
import io.queuescope.collector.PathReport;
import io.queuescope.collector.PathState;
import io.queuescope.collector.ProbeCounts;
import io.queuescope.collector.metrics.PathSnapshot;
import java.util.EnumMap;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Follows one path: adds up its point of the present period, and finds its events. */
final class Track {
  /** A path goes down before its next report can say why, which is worth a short wait. */
  private static final double WAIT_FOR_CAUSE_SECONDS = 2.5;

  private final String name;
  private final Point point = new Point();
  private final StateWatch state;
  private final RouteWatch route = new RouteWatch();
  private final Map<Way, CapacityWatch> capacities = new EnumMap<>(Way.class);
  private long received;
  private long lost;
  private double unexplainedSeconds;

  /** A report stays current for many looks, so its figures are read once, for all of that time. */
  private @Nullable PathReport unread;

  private double unreadSeconds;

  Track(String name, PathState beforeRestart) {
    this.name = name;
    state = new StateWatch(beforeRestart);
  }

  /** Takes the path as it was for {@code seconds} up to {@code nowSeconds}. */
  @SuppressWarnings("ReferenceEquality") // It asks whether there is a new report, not an equal one.
  void observe(PathSnapshot path, double nowSeconds, double seconds, Consumer<Event> events) {
    PathReport report = path.latest();
    point.add(Column.secondsIn(report.state()), (float) seconds, seconds);
    count(path.counts(), seconds);
    if (path.current()) {
      if (path.report() != unread) {
        read();
        unread = path.report();
      }
      unreadSeconds += seconds;
    }

    String rerouted = route.advance(report, seconds);
    if (rerouted != null) {
      events.accept(new Event(nowSeconds, name, Event.ROUTE, null, rerouted));
    }
    unexplainedSeconds = path.up() == path.report().up() ? 0 : unexplainedSeconds + seconds;
    boolean awaitsReport = unexplainedSeconds > 0 && unexplainedSeconds < WAIT_FOR_CAUSE_SECONDS;
    String why = awaitsReport ? null : state.advance(report.state(), report.summary(), seconds);
    if (why != null) {
      events.accept(new Event(nowSeconds, name, Event.STATE, report.state().toString(), why));
    }
    for (Way way : Way.values()) {
      PathReport.Direction direction = way.of(report);
      String change =
          direction == null
              ? null
              : capacities
                  .computeIfAbsent(way, first -> new CapacityWatch())
                  .advance(direction.bottleneck().capacityBps(), seconds);
      if (change != null) {
        String whose = way == Way.ROUND_TRIP ? "" : " of the " + way.label();
        String text = "the capacity" + whose + " changed " + change;
        events.accept(new Event(nowSeconds, name, Event.CAPACITY, null, text));
      }
    }
  }

  /** The present period so far. */
  Point point() {
    read();
    return point;
  }

  void startPeriod() {
    read();
    point.clear();
  }

  PathState toldState() {
    return state.told();
  }

  private void read() {
    if (unread != null) {
      point.add(unread, unreadSeconds);
    }
    unread = null;
    unreadSeconds = 0;
  }

  private void count(ProbeCounts counts, double seconds) {
    if (counts.received() < received || counts.lost() < lost) {
      // A reload has started the path afresh.
      received = 0;
      lost = 0;
    }
    point.add(Column.RECEIVED, (float) (counts.received() - received), seconds);
    point.add(Column.LOST, (float) (counts.lost() - lost), seconds);
    received = counts.received();
    lost = counts.lost();
  }
}
