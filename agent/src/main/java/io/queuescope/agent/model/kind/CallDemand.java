package io.queuescope.agent.model.kind;

import io.queuescope.agent.input.Node;
import io.queuescope.agent.input.Unit;

/** How many calls of a class would be in progress if none were refused. */
public final class CallDemand {
  private CallDemand() {}

  /** Reads {@code load}, or {@code arrival_rate} and {@code holding_time}. */
  public static double erlangs(Node calls) {
    if (calls.has("load") == (calls.has("arrival_rate") || calls.has("holding_time"))) {
      throw calls.error("give either load, or arrival_rate and holding_time");
    }
    return calls.has("load")
        ? calls.get("load").nonNegative(Unit.NUMBER)
        : calls.get("arrival_rate").nonNegative(Unit.PER_SECOND)
            * calls.get("holding_time").nonNegative(Unit.SECONDS);
  }
}
