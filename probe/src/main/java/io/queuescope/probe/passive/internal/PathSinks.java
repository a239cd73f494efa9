package io.queuescope.probe.passive.internal;

import io.queuescope.collector.OutcomeSink;
import io.queuescope.collector.PathSource;

/** Provides a sink for each path that is found. */
public interface PathSinks {
  /** No two open paths have the same name. The sink is told of {@code source} afterwards. */
  OutcomeSink open(String name, PathSource source);

  /** Takes the name of a path that a live capture has not seen for long, and has let go. */
  default void retire(String name) {}
}
