package io.queuescope.probe.internal.send;

/**
 * When a path's socket is read. Replies carry the kernel's time of arrival and so can wait, while
 * each read has a fixed cost. It best follows a send, when the thread is awake anyway.
 */
final class ReadPace {
  private static final int PROBES_A_READ = 16;

  /** Between the two bounds below, all paths together read about 700 times a second. */
  private static final long PAUSE_NS_PER_PATH = 1_500_000;

  private static final long SHORTEST_PAUSE_NS = 500_000_000;
  private static final long LONGEST_PAUSE_NS = 1_500_000_000;

  /** A read is put off, for a while, if it could delay the next probe. */
  private static final long READ_TAKES_NS = 200_000;

  private long readNs;
  private long pauseNs = SHORTEST_PAUSE_NS;
  private int unread;

  ReadPace(long nowNs) {
    readNs = nowNs;
  }

  void expect(int replies) {
    unread += replies;
  }

  boolean isDue(long nowNs, long nextSendNs) {
    boolean wanted = unread >= PROBES_A_READ || nowNs - readNs >= pauseNs;
    return unread >= 2 * PROBES_A_READ
        || nowNs >= latestNs()
        || (wanted && nextSendNs - nowNs > READ_TAKES_NS);
  }

  /** When to wake for a read if no send comes first. */
  long latestNs() {
    return readNs + pauseNs + SHORTEST_PAUSE_NS / 2;
  }

  /**
   * Takes note of a read.
   *
   * @param untilTimeoutNs until the oldest open probe is lost, which a large fleet must not be
   *     slower to hear of than a small one
   */
  void onRead(long nowNs, long paths, long untilTimeoutNs) {
    readNs = nowNs;
    unread = 0;
    long sharedNs = Math.min(LONGEST_PAUSE_NS, paths * PAUSE_NS_PER_PATH);
    pauseNs = Math.max(SHORTEST_PAUSE_NS, Math.min(sharedNs, untilTimeoutNs));
  }
}
