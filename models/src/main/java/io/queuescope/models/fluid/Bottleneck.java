package io.queuescope.models.fluid;

import java.util.Optional;

/**
 * A last buffer that can fill. Rates are in bytes per second and twists per byte.
 *
 * @param feedCapacity that of the link before it; infinite if there is none or it never queues
 * @param twist the best twist for sampling an overflow
 * @param decay the rate at which the logarithm of the loss falls with a large buffer
 */
record Bottleneck(
    Traffic traffic, double feedCapacity, double capacity, double twist, double decay) {

  /** Empty if the input never exceeds the capacity. */
  static Optional<Bottleneck> of(Traffic traffic, double firstCapacity, double capacity) {
    // A peak that equals a capacity may come out a rounding error above it.
    double peak = traffic.peakRate() * (1 - 1e-14);
    if (Math.min(peak, firstCapacity) <= capacity) {
      return Optional.empty();
    }
    double decay = traffic.decayAt(capacity);
    if (firstCapacity >= peak) {
      return Optional.of(new Bottleneck(traffic, Double.POSITIVE_INFINITY, capacity, decay, decay));
    }
    // Past the twist that fills the first link, its output cannot be made any faster.
    double filling = traffic.twistFilling(firstCapacity);
    if (filling < decay) {
      double spare = firstCapacity - traffic.effectiveBandwidth(filling);
      decay = filling * spare / (firstCapacity - capacity);
    }
    return Optional.of(
        new Bottleneck(traffic, firstCapacity, capacity, Math.min(filling, decay), decay));
  }

  boolean isTandem() {
    return feedCapacity < Double.POSITIVE_INFINITY;
  }
}
