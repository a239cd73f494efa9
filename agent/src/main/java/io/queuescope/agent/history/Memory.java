package io.queuescope.agent.history;

import io.queuescope.collector.PathState;
import org.jspecify.annotations.Nullable;

/**
 * What a restarted agent should know of a path.
 *
 * @param state the one last told in an event
 */
record Memory(PathState state, @Nullable Floor floor) {
  static final Memory BLANK = new Memory(PathState.UNKNOWN, null);
}
