package io.queuescope.agent.model;

import io.queuescope.agent.input.Node;
import io.queuescope.models.Execution;

final class ProcessorSharingKind implements ModelKind {
  @Override
  public Answer solve(Node scenario, Execution execution) {
    throw scenario.get("model").error("this model is not available");
  }
}
