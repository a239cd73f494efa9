package io.queuescope.probe.capture.internal;

import io.queuescope.collector.Finding;
import io.queuescope.collector.Quantities;
import java.util.Optional;

/** What the packets' times show of the clock that stamped them. */
public final class CaptureClock {
  private static final int FEWEST_TIES = 16;

  /** Shorter steps between batches are those of any busy link under a microsecond clock. */
  private static final long NOTEWORTHY_STEP_NS = 200_000;

  /** A step this long passes for a queue, unless the delay is many times longer. */
  private static final long MISLEADING_STEP_NS = 4_000_000;

  private static final int STEPS_IN_A_USABLE_DELAY = 10;

  /** A fine clock has short steps among its long ones, so the shortest quarter stands for all. */
  private static final int SHORT_STEP_ONE_IN = 4;

  /** No clock in use has longer ticks; a longer common divisor is the traffic's own period. */
  private static final long COARSEST_RESOLUTION_NS = 10_000_000;

  // The packets, by the number of bits in the nanoseconds of the step before their batch.
  private final long[] packetsByBits = new long[Long.SIZE + 1];
  private final double[] sumNsByBits = new double[Long.SIZE + 1];
  private long lastNs;
  private long latestStepNs;
  private long packetsAfterStep;
  private long steps;
  private long ties;
  private long resolutionNs = COARSEST_RESOLUTION_NS;

  public void onPacket(long timeNs) {
    if (timeNs == lastNs) {
      ties++;
    } else if (lastNs != 0) {
      steps++;
      latestStepNs = Math.abs(timeNs - lastNs);
      while (resolutionNs > 1 && latestStepNs % resolutionNs != 0) {
        resolutionNs /= 10;
      }
    }
    lastNs = timeNs;
    if (steps > 0) {
      int bits = Long.SIZE - Long.numberOfLeadingZeros(latestStepNs);
      packetsByBits[bits]++;
      sumNsByBits[bits] += (double) latestStepNs;
      packetsAfterStep++;
    }
  }

  /** The shortest time that the stamps so far can tell apart. */
  public long tickNs() {
    return Math.max(resolutionNs, batchStepNs());
  }

  /** Whether the stamps would make queues up in delays of about {@code delayNs}; 0 if unknown. */
  public boolean blurs(long delayNs) {
    long stepNs = batchStepNs();
    return stepNs >= MISLEADING_STEP_NS && stepNs > delayNs / STEPS_IN_A_USABLE_DELAY;
  }

  public Optional<Finding> finding() {
    long stepNs = batchStepNs();
    if (stepNs < NOTEWORTHY_STEP_NS) {
      return Optional.empty();
    }
    return Optional.of(
        new Finding(
            "coarse_clock",
            "the capture's times come in batches: "
                + (ties + steps + 1)
                + " packets share "
                + (steps + 1)
                + " timestamps, mostly "
                + Quantities.seconds(stepNs / 1e9)
                + " or more apart, so "
                + (blurs(0)
                    ? "delays that this would distort are left out"
                    : "delays are no finer than that")));
  }

  /** A short step between batches; 0 unless most packets share their time with the one before. */
  private long batchStepNs() {
    if (ties < FEWEST_TIES || ties < steps || steps == 0) {
      return 0;
    }
    int bits = 0;
    for (long shorter = packetsByBits[0]; shorter * SHORT_STEP_ONE_IN < packetsAfterStep; ) {
      shorter += packetsByBits[++bits];
    }
    return Math.round(sumNsByBits[bits] / packetsByBits[bits]);
  }
}
