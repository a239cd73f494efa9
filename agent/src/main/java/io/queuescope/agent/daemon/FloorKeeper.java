package io.queuescope.agent.daemon;

import io.queuescope.agent.history.Floor;
import io.queuescope.agent.history.History;
import io.queuescope.collector.PathCollector;
import io.queuescope.collector.PathReport;
import org.jspecify.annotations.Nullable;

/** Carries a path's floor from one run to the next, but never from one route to another. */
final class FloorKeeper {
  /** The sender takes a moment to follow new settings. */
  private static final double SETTLING_SECONDS = 1;

  private record Route(String key, double sinceSeconds) {}

  private final PathCollector collector;
  private final History history;
  private volatile @Nullable Route route;

  FloorKeeper(PathCollector collector, History history) {
    this.collector = collector;
    this.history = history;
  }

  /** Takes the route that the probes are to follow. The first gets the floor remembered for it. */
  void follow(String key, double nowSeconds) {
    Route before = route;
    Floor floor = history.floor(collector.name());
    if (before == null && floor != null && floor.route().equals(key)) {
      collector.restoreFloor(floor.seconds());
    }
    if (before == null || !before.key().equals(key)) {
      route = new Route(key, nowSeconds);
    }
  }

  /** Remembers the floor behind the latest report. For the thread that feeds the history. */
  void remember(PathReport latest) {
    Route present = route;
    PathReport.Window window = latest.window();
    if (present != null
        && latest.up()
        && window != null
        && window.endSeconds() > present.sinceSeconds() + SETTLING_SECONDS) {
      Double seconds = collector.floorSeconds();
      history.rememberFloor(
          collector.name(), seconds == null ? null : new Floor(present.key(), seconds));
    }
  }
}
