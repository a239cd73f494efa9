package io.queuescope.agent.history;

import io.queuescope.agent.Staged;
import io.queuescope.collector.PathState;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** A history under a clock that the test advances. */
final class Bench implements AutoCloseable {
  /** A midnight, at which the periods of all tiers start. */
  static final double START = 1_767_225_600;

  final List<String> log = new ArrayList<>();
  final History history;
  double nowSeconds;

  Bench(Path folder, double nowSeconds) {
    this.nowSeconds = nowSeconds;
    history = new History(folder, Tier.AGENT, () -> this.nowSeconds, log::add);
  }

  /** Looks once a second. */
  void run(int seconds, Staged... paths) {
    run(seconds, 1, paths);
  }

  /** Each path sends ten probes a second, which it loses while it is down. */
  void run(int seconds, int secondsPerLook, Staged... paths) {
    for (int passed = 0; passed < seconds; passed += secondsPerLook) {
      nowSeconds += secondsPerLook;
      for (Staged path : paths) {
        path.lost += path.state == PathState.DOWN ? 10L * secondsPerLook : 0;
        path.received += path.state == PathState.DOWN ? 0 : 10L * secondsPerLook;
      }
      history.observe(Stream.of(paths).map(Staged::snapshot).toList(), nowSeconds, secondsPerLook);
    }
  }

  List<Event> events(String path) {
    return history.events(path, Range.ALWAYS, Integer.MAX_VALUE);
  }

  Point total(String path) {
    return history.totals(path, Range.ALWAYS).get(path);
  }

  static float figure(Point point, String key) {
    return point.get(Column.ALL.stream().filter(each -> each.key().equals(key)).findAny().get());
  }

  @Override
  public void close() {
    history.close();
  }
}
