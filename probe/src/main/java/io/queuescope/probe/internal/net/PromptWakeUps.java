package io.queuescope.probe.internal.net;

import com.sun.jna.Platform;
import java.lang.ref.Reference;
import java.nio.ByteBuffer;

/**
 * Asks Linux to run the calling thread as soon as it wakes. Neither request needs a privilege or
 * gives the thread a larger share of the processor, and a refusal is harmless.
 */
final class PromptWakeUps {
  private static final int PR_SET_TIMERSLACK = 29;
  private static final int SCHED_SETATTR = Platform.isIntel() ? 314 : 274;
  private static final int SCHED_GETATTR = SCHED_SETATTR + 1;
  private static final int ATTRIBUTES_BYTES = 48;
  private static final int POLICY = 4;
  private static final int RUNTIME = 24;
  private static final int SCHED_NORMAL = 0;
  private static final long SHORTEST_SLICE_NS = 100_000;

  private PromptWakeUps() {}

  static void request() {
    // By default any sleep may end 50 microseconds late.
    Libc.prctl(PR_SET_TIMERSLACK, 1, 0, 0, 0);
    // From Linux 6.12, a thread with a short slice need not wait for another's to end.
    ByteBuffer attributes = Libc.memory(ATTRIBUTES_BYTES);
    long address = Libc.addressOf(attributes);
    try {
      if (!Libc.filtered()
          && Libc.syscall(SCHED_GETATTR, 0, address, ATTRIBUTES_BYTES, 0) == 0
          && attributes.getInt(POLICY) == SCHED_NORMAL) {
        attributes.putLong(RUNTIME, SHORTEST_SLICE_NS);
        Libc.syscall(SCHED_SETATTR, 0, address, 0, 0);
      }
    } finally {
      Reference.reachabilityFence(attributes);
    }
  }
}
