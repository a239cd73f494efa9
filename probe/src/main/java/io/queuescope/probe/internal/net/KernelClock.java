package io.queuescope.probe.internal.net;

import io.queuescope.probe.stamp.StampTime;
import java.nio.ByteBuffer;
import java.util.function.LongSupplier;

/** The wall clock of Linux and its state of synchronisation, read without allocation. */
final class KernelClock implements LongSupplier {
  private static final long REFRESH_NS = 60_000_000_000L;
  private static final int TIMEX_BYTES = 208;
  private static final int TIMEX_ESTIMATED_ERROR = 32;
  private static final int TIME_ERROR = 5;

  private final ByteBuffer memory = Libc.memory(TIMEX_BYTES);
  private final long address = Libc.addressOf(memory);
  private final boolean mayAsk = !Libc.filtered();
  private int errorEstimate = StampTime.UNSYNCHRONISED;
  private long refreshNs = Long.MIN_VALUE;

  @Override
  public long getAsLong() {
    Libc.clock_gettime(0, address);
    return memory.getLong(0) * 1_000_000_000L + memory.getLong(8);
  }

  int errorEstimate(long nowNs) {
    if (mayAsk && nowNs >= refreshNs) {
      refreshNs = nowNs + REFRESH_NS;
      memory.putLong(0, 0); // No mode bit is set, so the call only reads.
      int state = Libc.adjtimex(address);
      long errorNs = 1000 * Math.max(1, memory.getLong(TIMEX_ESTIMATED_ERROR));
      errorEstimate =
          state < 0 || state == TIME_ERROR
              ? StampTime.UNSYNCHRONISED
              : StampTime.errorEstimate(true, errorNs);
    }
    return errorEstimate;
  }
}
