package io.queuescope.probe.internal.schedule;

/** The bits sent in the last minute, counted in whole seconds so that none is forgotten early. */
final class MinuteLoad {
  private static final int SLOTS = 61;
  private static final long SECOND_NS = 1_000_000_000L;

  private final long[] bitsBySecond = new long[SLOTS];
  private long second;
  private long total;

  long bits(long nowNs) {
    long now = nowNs / SECOND_NS;
    for (second = Math.max(second, now - SLOTS); second < now; ) {
      int slot = (int) (++second % SLOTS);
      total -= bitsBySecond[slot];
      bitsBySecond[slot] = 0;
    }
    return total;
  }

  void add(long bits, long nowNs) {
    total = bits(nowNs) + bits;
    bitsBySecond[(int) (second % SLOTS)] += bits;
  }
}
