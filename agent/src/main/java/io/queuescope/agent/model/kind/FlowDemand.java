package io.queuescope.agent.model.kind;

import io.queuescope.agent.input.Node;
import io.queuescope.agent.input.Unit;

/** How often the flows of a class arrive, and how large they are. */
public record FlowDemand(double arrivalsPerSecond, double meanBytes) {
  /** Reads {@code mean_size}, and {@code arrival_rate} or {@code traffic}. */
  public static FlowDemand read(Node flowClass) {
    return read(flowClass, flowClass.get("mean_size").positive(Unit.BYTES));
  }

  /** Reads {@code arrival_rate} or {@code traffic} for flows of a known mean size. */
  public static FlowDemand read(Node flowClass, double meanBytes) {
    if (flowClass.has("arrival_rate") == flowClass.has("traffic")) {
      throw flowClass.error("give exactly one of 'arrival_rate' and 'traffic'");
    }
    return new FlowDemand(
        flowClass.has("traffic")
            ? flowClass.get("traffic").positive(Unit.BITS_PER_SECOND) / (8 * meanBytes)
            : flowClass.get("arrival_rate").positive(Unit.PER_SECOND),
        meanBytes);
  }
}
