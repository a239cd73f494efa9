package io.queuescope.agent.demo;

import java.util.SplittableRandom;

/**
 * A link behind a tail-drop queue, shared with Poisson cross traffic. That traffic is not sent
 * anywhere: its arrivals since the last real packet are played through when the next one comes.
 */
final class FiniteQueue {
  static final long DROPPED = Long.MIN_VALUE;

  private final double capacityBps;
  private final double crossGapNs;
  private final int crossBytes;
  private final SplittableRandom random;

  /** When each of the last packets admitted leaves; the oldest is at {@code admitted}. */
  private final long[] departuresNs;

  private boolean started;
  private long startNs;
  private long latestNs;
  private long nextCrossNs;
  private long idleFromNs;
  private long admitted;
  private long admittedBytes;
  private long crossOfferedBytes;
  private long realOfferedBytes;

  FiniteQueue(
      double capacityBps,
      int bufferPackets,
      double crossBps,
      int crossBytes,
      SplittableRandom random) {
    this.capacityBps = capacityBps;
    this.crossBytes = crossBytes;
    this.random = random;
    crossGapNs = 8e9 * crossBytes / crossBps;
    departuresNs = new long[bufferPackets];
  }

  /** Offers a real packet, and returns when its last bit leaves, or {@link #DROPPED}. */
  synchronized long offer(long nowNs, int bytes) {
    if (!started) {
      started = true;
      startNs = idleFromNs = nowNs;
      nextCrossNs = nowNs + crossGap();
    }
    for (; nextCrossNs - nowNs < 0; nextCrossNs += crossGap()) {
      crossOfferedBytes += crossBytes;
      admit(nextCrossNs, crossBytes);
    }
    latestNs = nowNs;
    realOfferedBytes += bytes;
    return admit(nowNs, bytes);
  }

  synchronized Truth truth() {
    double seconds = Math.max(1, latestNs - startNs) / 1e9;
    double meanBytes = admitted == 0 ? crossBytes : (double) admittedBytes / admitted;
    return new Truth(
        capacityBps,
        8 * crossOfferedBytes / seconds,
        8 * (crossOfferedBytes + realOfferedBytes) / seconds / capacityBps,
        8 * meanBytes * departuresNs.length / capacityBps,
        departuresNs.length);
  }

  private long admit(long arrivalNs, int bytes) {
    int oldest = (int) (admitted % departuresNs.length);
    if (admitted >= departuresNs.length && departuresNs[oldest] - arrivalNs > 0) {
      return DROPPED;
    }
    idleFromNs =
        arrivalNs + Math.max(0, idleFromNs - arrivalNs) + Math.round(8e9 * bytes / capacityBps);
    departuresNs[oldest] = idleFromNs;
    admitted++;
    admittedBytes += bytes;
    return idleFromNs;
  }

  private long crossGap() {
    return Math.round(-Math.log(1 - random.nextDouble()) * crossGapNs);
  }
}
