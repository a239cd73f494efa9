package io.queuescope.probe.simulation;

import java.util.ArrayList;
import java.util.List;
import java.util.function.DoubleSupplier;
import java.util.function.ToDoubleFunction;

/** Holds packets and hands them over together, as radio links and network cards do. */
public final class Batcher implements Element {
  /** A host takes this long over each packet of a batch. */
  private static final double HANDLING_SECONDS = 1e-6;

  private final Clock clock;
  private final DoubleSupplier releaseTime;
  private final List<Packet> held = new ArrayList<>();
  private double lastRelease = Double.NEGATIVE_INFINITY;
  private double nextSlot;
  private double handledAt;

  private Batcher(Clock clock, ToDoubleFunction<Batcher> releaseTime) {
    this.clock = clock;
    this.releaseTime = () -> releaseTime.applyAsDouble(this);
  }

  /** A card that interrupts {@code seconds} after the first packet of a batch. */
  public static Batcher timer(Clock clock, double seconds) {
    return new Batcher(clock, card -> clock.now() + seconds);
  }

  /** A card that interrupts at once, but never twice within {@code seconds}. */
  public static Batcher throttle(Clock clock, double seconds) {
    return new Batcher(clock, card -> card.lastRelease + seconds);
  }

  /** A radio whose turns come at random, whether or not it has anything to send. */
  public static Batcher slots(Clock clock, double leastSeconds, double mostSeconds) {
    return new Batcher(
        clock,
        radio -> {
          while (radio.nextSlot <= clock.now()) {
            radio.nextSlot += clock.random().nextDouble(leastSeconds, mostSeconds);
          }
          return radio.nextSlot;
        });
  }

  @Override
  public void take(Packet packet) {
    held.add(packet);
    if (held.size() == 1) {
      clock.at(releaseTime.getAsDouble(), this::release);
    }
  }

  private void release() {
    lastRelease = clock.now();
    for (Packet packet : held) {
      handledAt = Math.max(handledAt, clock.now()) + HANDLING_SECONDS;
      clock.at(handledAt, packet.passed());
    }
    held.clear();
  }
}
