package io.queuescope.probe.internal.reflect;

import io.queuescope.probe.internal.net.Request;

/**
 * A reflector's limits for each source and in all. Each is a token bucket that holds one second's
 * packets, kept as the time at which it will be full again.
 */
final class RateLimits {
  private static final long SECOND_NS = 1_000_000_000L;
  private static final int SOURCES = 16_384;

  private final SlotTable sources = new SlotTable(SOURCES, Long.MAX_VALUE);
  private final long[] sourceFullNs = new long[SOURCES];
  private final long sourceCostNs;
  private final long totalCostNs;
  private long totalFullNs;

  // The source and the time of the last request.
  private int slot;
  private long nowNs;

  RateLimits(double sourceRate, double totalRate) {
    sourceCostNs = (long) (SECOND_NS / sourceRate);
    totalCostNs = (long) (SECOND_NS / totalRate);
  }

  /** Whether the request is within both limits. One that is not uses up neither. */
  boolean admit(Request request) {
    nowNs = request.arrivalNs;
    // A host can take any address of its IPv6 /64, so that is one source.
    long low = Request.isIpv4(request.sourceHigh, request.sourceLow) ? request.sourceLow : 0;
    slot = sources.slotOf(request.sourceHigh, low, 0, 0, nowNs);
    if (sources.fresh()) {
      sourceFullNs[slot] = nowNs;
    }
    if (!haveRoomFor(1)) {
      return false;
    }
    charge(1);
    return true;
  }

  /** Whether the last request's source may have this many more replies. */
  boolean haveRoomFor(int replies) {
    return Math.max(sourceFullAfter(replies), totalFullAfter(replies)) - nowNs <= SECOND_NS;
  }

  void charge(int replies) {
    sourceFullNs[slot] = sourceFullAfter(replies);
    totalFullNs = totalFullAfter(replies);
  }

  private long sourceFullAfter(int replies) {
    return Math.max(sourceFullNs[slot], nowNs) + replies * sourceCostNs;
  }

  private long totalFullAfter(int replies) {
    return Math.max(totalFullNs, nowNs) + replies * totalCostNs;
  }
}
