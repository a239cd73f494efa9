package io.queuescope.agent.history;

import io.queuescope.collector.PathState;
import org.jspecify.annotations.Nullable;

/** Decides which changes of a path's state are told, so that a flapping path causes no flood. */
final class StateWatch {
  /** A path passes through "unknown" after each outage; only a longer stay is news. */
  private static final double LASTING_UNKNOWN_SECONDS = 60;

  /**
   * An outage reads as loss until it is long enough to be recognised, which takes less than this.
   */
  private static final double LASTING_LOSS_SECONDS = 2.5;

  /** An outage of this length is told even of a flapping path, and so is its end. */
  private static final double LASTING_OUTAGE_SECONDS = 60;

  private final Allowance allowance = new Allowance();
  private PathState told;
  private PathState present;
  private PathState seen = PathState.UNKNOWN;
  private double seenForSeconds;
  private int untoldChanges;
  private boolean inLastingOutage;

  /** Only a path that was clear before a restart and still is needs no word after it. */
  StateWatch(PathState beforeRestart) {
    told = beforeRestart == PathState.CLEAR ? PathState.CLEAR : PathState.UNKNOWN;
    present = told;
  }

  /** The state last told. */
  PathState told() {
    return told;
  }

  /** Takes the state of the last {@code seconds}; gives the event's text if one is due. */
  @Nullable String advance(PathState state, String why, double seconds) {
    allowance.pass(seconds);
    seenForSeconds = state == seen ? seenForSeconds + seconds : 0;
    seen = state;
    if ((state == PathState.UNKNOWN && seenForSeconds < LASTING_UNKNOWN_SECONDS)
        || (state == PathState.LOSSY && seenForSeconds < LASTING_LOSS_SECONDS)) {
      return null;
    }
    if (state != present) {
      present = state;
      untoldChanges++;
    }
    boolean wasInLastingOutage = inLastingOutage;
    inLastingOutage = state == PathState.DOWN && seenForSeconds >= LASTING_OUTAGE_SECONDS;
    if (untoldChanges == 0 || !(allowance.take() || inLastingOutage || wasInLastingOutage)) {
      return null;
    }
    int changes = untoldChanges;
    untoldChanges = 0;
    told = state;
    if (changes > 1) {
      return why + " (flapping: " + changes + " changes of state since the last event)";
    }
    return allowance.spent() ? why + " (flapping: further changes are summed up)" : why;
  }
}
