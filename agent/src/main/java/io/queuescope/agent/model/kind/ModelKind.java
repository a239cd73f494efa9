package io.queuescope.agent.model.kind;

import io.queuescope.agent.input.Node;
import io.queuescope.models.Execution;

/** Connects one planning model to scenario files. Implementations hold no state. */
public interface ModelKind {
  /** Reads the scenario's top-level map, its {@code model} key included, and solves it. */
  Answer solve(Node scenario, Execution execution);
}
