package io.queuescope.probe.live;

import org.jspecify.annotations.Nullable;

/**
 * A path's probes by number: the unsettled ones, and behind them as much history as fits. Numbers
 * are longs, whose low half goes on the wire.
 */
final class ProbeLog {
  private SentProbe[] ring = new SentProbe[0];
  private final long first;
  private long oldestKnown;

  /** The oldest probe that is not settled. */
  long head;

  long next;

  ProbeLog(int expectedInFlight, long first) {
    this.first = first;
    oldestKnown = head = next = first;
    resize(Integer.highestOneBit(Math.max(16, expectedInFlight)) * 2);
  }

  SentProbe append(SentProbe.State state, long nowNs) {
    // A quarter is kept for history, by which duplicates are told from late replies.
    if (next - head >= ring.length / 4 * 3L) {
      resize(2 * ring.length);
    }
    SentProbe probe = at(next++);
    oldestKnown = Math.max(oldestKnown, next - ring.length);
    probe.reset(state, nowNs);
    return probe;
  }

  /** The number nearest to the next one whose low half is {@code sequence}. */
  long numberOf(int sequence) {
    int distance = sequence - (int) next;
    return next + distance;
  }

  /** Whether a number was used, but too long ago to be found. */
  boolean forgotten(long number) {
    return number >= first && number < oldestKnown;
  }

  @Nullable SentProbe find(long number) {
    return number >= oldestKnown && number < next ? at(number) : null;
  }

  SentProbe at(long number) {
    return ring[(int) number & (ring.length - 1)];
  }

  private void resize(int capacity) {
    SentProbe[] larger = new SentProbe[capacity];
    for (long number = oldestKnown; number < oldestKnown + capacity; number++) {
      larger[(int) number & (capacity - 1)] = number < next ? at(number) : new SentProbe();
    }
    ring = larger;
  }
}
