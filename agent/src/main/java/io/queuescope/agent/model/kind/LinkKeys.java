package io.queuescope.agent.model.kind;

import io.queuescope.agent.input.Node;
import io.queuescope.agent.input.Unit;
import org.jspecify.annotations.Nullable;

/**
 * A link's speed, which a scenario gives as {@code capacity} with {@code packet_size}, or as {@code
 * service_rate}.
 *
 * @param packetBits null if the packet size is not given
 */
public record LinkKeys(double serviceRatePps, @Nullable Double packetBits) {
  public static boolean given(Node scenario) {
    return scenario.has("service_rate") || scenario.has("capacity");
  }

  public static LinkKeys read(Node scenario) {
    Double packetBits = packetBits(scenario);
    if (scenario.has("service_rate")) {
      if (scenario.has("capacity")) {
        throw scenario.get("capacity").error("give either capacity or service_rate, not both");
      }
      return new LinkKeys(scenario.get("service_rate").positive(Unit.PER_SECOND), packetBits);
    }
    if (!scenario.has("capacity")) {
      throw scenario.error("'capacity' with 'packet_size', or 'service_rate', is missing");
    }
    Node capacity = scenario.get("capacity");
    if (packetBits == null) {
      throw capacity.error("needs 'packet_size' to give a service rate");
    }
    return new LinkKeys(capacity.positive(Unit.BITS_PER_SECOND) / packetBits, packetBits);
  }

  public static @Nullable Double packetBits(Node scenario) {
    return scenario.find("packet_size").map(size -> 8 * size.positive(Unit.BYTES)).orElse(null);
  }
}
