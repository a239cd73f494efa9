package io.queuescope.collector;

import java.util.ArrayDeque;
import java.util.SplittableRandom;
import java.util.function.DoubleUnaryOperator;

/**
 * A drop-tail link with Poisson cross traffic, simulated packet by packet. It shares no code with
 * the estimators.
 */
final class SimulatedLink {
  /** The cross traffic's packets. */
  enum Sizes {
    FULL(1500),
    EXPONENTIAL(700),
    IMIX(361.5);

    final double meanBytes;

    Sizes(double meanBytes) {
      this.meanBytes = meanBytes;
    }

    int draw(SplittableRandom random) {
      int twelfth = random.nextInt(12);
      return switch (this) {
        case FULL -> 1500;
        case EXPONENTIAL -> 1 + (int) (meanBytes * random.nextExponential());
        case IMIX -> twelfth < 7 ? 64 : twelfth < 11 ? 590 : 1514;
      };
    }
  }

  private record Queued(double leavesAt, int bytes) {}

  DoubleUnaryOperator capacityBps;

  /** Cross traffic over capacity, by time. */
  DoubleUnaryOperator load;

  Sizes sizes = Sizes.FULL;
  int bufferPackets;
  double bufferBytes = Double.MAX_VALUE;

  /** Above 0, the link is a token bucket of this depth. */
  double burstBytes;

  /** Packets leave only at multiples of this, as from a timer. */
  double tickSeconds;

  /** The median lateness of a token bucket's timer. As in a virtual machine, its tail is long. */
  double timerLateSeconds;

  private final ArrayDeque<Queued> queue = new ArrayDeque<>();
  private double queuedBytes;
  private double busyUntil;
  private double nextCross;

  SimulatedLink(double capacityBps, double load, int bufferPackets) {
    this.capacityBps = time -> capacityBps;
    this.load = time -> load;
    this.bufferPackets = bufferPackets;
  }

  /**
   * When a packet that arrives at {@code time} leaves; NaN if it is dropped. Times must not fall.
   */
  double pass(double time, int bytes, SplittableRandom random) {
    // A fast link forgets its past long before the next probe, so only the last stretch is
    // simulated.
    double service = 8 * sizes.meanBytes / capacityBps.applyAsDouble(time);
    nextCross = Math.max(nextCross, time - 12 * Math.min(bufferPackets, 200) * service);
    while (nextCross < time) {
      double offered = load.applyAsDouble(nextCross);
      if (offered > 0) {
        admit(nextCross, sizes.draw(random), random);
      }
      nextCross += offered > 0 ? random.nextExponential() * service / offered : service;
    }
    return admit(time, bytes, random);
  }

  private double admit(double time, int bytes, SplittableRandom random) {
    while (!queue.isEmpty() && queue.peekFirst().leavesAt <= time) {
      queuedBytes -= queue.removeFirst().bytes;
    }
    if (queue.size() >= bufferPackets || queuedBytes + bytes > bufferBytes) {
      return Double.NaN;
    }
    double secondsPerByte = 8 / capacityBps.applyAsDouble(time);
    busyUntil = Math.max(busyUntil, time) + bytes * secondsPerByte;
    double leavesAt = Math.max(time, busyUntil - burstBytes * secondsPerByte);
    if (timerLateSeconds > 0) {
      double behindUntil = queue.isEmpty() ? time : queue.peekLast().leavesAt;
      leavesAt =
          leavesAt <= behindUntil
              ? behindUntil
              : leavesAt + timerLateSeconds * Math.exp(1.5 * random.nextGaussian());
      // Tokens that overflow the bucket meanwhile are lost.
      busyUntil = Math.max(busyUntil, leavesAt + bytes * secondsPerByte);
    }
    queue.addLast(new Queued(leavesAt, bytes));
    queuedBytes += bytes;
    return tickSeconds == 0 ? leavesAt : Math.ceil(leavesAt / tickSeconds) * tickSeconds;
  }
}
