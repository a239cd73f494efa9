package io.queuescope.probe.passive.internal;

import io.queuescope.collector.Hints;
import io.queuescope.collector.OutcomeSink;
import io.queuescope.collector.PathSource;

/** Provides a sink for each path that is found. */
public interface PathSinks {
  /** No two open paths have the same name. The sink is told of {@code source} afterwards. */
  OutcomeSink open(String name, PathSource source);

  /** Opens a path and tells it of its source. */
  default OutcomeSink start(String name, PathSource source) {
    OutcomeSink sink = open(name, source);
    sink.onSource(source);
    return sink;
  }

  /** What the user already knows, for sources that estimate a link themselves. */
  default Hints hints() {
    return Hints.NONE;
  }

  /** Takes the name of a path that was let go: it was long silent, or a larger took its place. */
  default void retire(String name) {}
}
