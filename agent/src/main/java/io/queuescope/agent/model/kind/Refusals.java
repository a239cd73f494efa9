package io.queuescope.agent.model.kind;

import io.queuescope.agent.input.Node;
import io.queuescope.models.RefusedException;
import java.util.function.Supplier;

/** Gives a model's refusal of one part of a scenario that part's line and key. */
public final class Refusals {
  private Refusals() {}

  public static <T> T at(Node part, Supplier<T> construction) {
    try {
      return construction.get();
    } catch (RefusedException e) {
      throw part.error(String.valueOf(e.getMessage()));
    }
  }
}
