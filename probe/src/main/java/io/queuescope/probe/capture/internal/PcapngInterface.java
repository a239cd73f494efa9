package io.queuescope.probe.capture.internal;

import io.queuescope.collector.ProbeOutcome;

/** What a pcapng file says about one interface, and how its ticks become times. */
final class PcapngInterface {
  /** The year 2106, where pcap ends too. Differences of such times fit a long in nanoseconds. */
  private static final long LAST_SECOND = 1L << 32;

  private static final long SECOND_NS = 1_000_000_000L;

  final int linkType;
  final long snapBytes;
  long offsetSeconds;

  /** The drops told so far: packet blocks count them one by one, statistics blocks in total. */
  long drops;

  long lastNs;

  /** Zero for a resolution so fine that a long cannot hold it. */
  private long ticksPerSecond = 1_000_000;

  PcapngInterface(int linkType, long snapBytes) {
    this.linkType = linkType;
    this.snapBytes = snapBytes;
  }

  /** Takes if_tsresol: a negative power of ten or, with the top bit set, of two. */
  void resolution(int code) {
    int base = (code & 0x80) == 0 ? 10 : 2;
    ticksPerSecond = 1;
    for (int power = code & 0x7F; power > 0; power--) {
      ticksPerSecond = ticksPerSecond > Long.MAX_VALUE / base ? 0 : ticksPerSecond * base;
    }
  }

  long timeNs(long ticks) {
    if (ticksPerSecond == 0) {
      return ProbeOutcome.NO_TIME;
    }
    long whole = ticks >= 0 ? ticks / ticksPerSecond : Long.divideUnsigned(ticks, ticksPerSecond);
    long seconds = whole + offsetSeconds;
    if (whole < 0 || seconds < 0 || seconds >= LAST_SECOND) {
      return ProbeOutcome.NO_TIME;
    }
    long rest = ticks - whole * ticksPerSecond;
    long nanos =
        ticksPerSecond <= SECOND_NS
            ? rest * SECOND_NS / ticksPerSecond
            : (long) (rest / (ticksPerSecond / 1e9));
    return seconds * SECOND_NS + nanos;
  }
}
