package io.queuescope.probe.internal.ledger;

import org.jspecify.annotations.Nullable;

/**
 * A path's probes by number: the unsettled ones, and behind them as much history as fits. Numbers
 * are longs, whose low half goes on the wire.
 */
public final class ProbeLog {
  /** Room that a long train or an outage took is given back after this, for a fleet's sake. */
  private static final long ROOM_KEPT_NS = 20_000_000_000L;

  private final int usualCapacity;
  private long crowdedNs;
  private SentProbe[] ring = new SentProbe[0];
  private final long first;
  private long oldestKnown;

  /** The oldest probe that is not settled. */
  public long head;

  public long next;

  public ProbeLog(int expectedInFlight, long first) {
    this.first = first;
    oldestKnown = head = next = first;
    usualCapacity = Integer.highestOneBit(Math.max(16, expectedInFlight)) * 2;
    resize(usualCapacity);
  }

  public SentProbe append(SentProbe.State state, long nowNs) {
    // A quarter is kept for history, by which duplicates are told from late replies.
    if (next - head >= ring.length / 4 * 3L) {
      resize(2 * ring.length);
    }
    if (next - head >= usualCapacity / 4 * 3L) {
      crowdedNs = nowNs;
    } else if (ring.length > usualCapacity && nowNs - crowdedNs > ROOM_KEPT_NS) {
      oldestKnown = Math.max(oldestKnown, next - usualCapacity);
      resize(usualCapacity);
    }
    SentProbe probe = at(next++);
    oldestKnown = Math.max(oldestKnown, next - ring.length);
    probe.reset(state, nowNs);
    return probe;
  }

  /** The number nearest to the next one whose low half is {@code sequence}. */
  public long numberOf(int sequence) {
    int distance = sequence - (int) next;
    return next + distance;
  }

  /** Whether a number was used, but too long ago to be found. */
  boolean forgotten(long number) {
    return number >= first && number < oldestKnown;
  }

  public @Nullable SentProbe find(long number) {
    return number >= oldestKnown && number < next ? at(number) : null;
  }

  public SentProbe at(long number) {
    return ring[(int) number & (ring.length - 1)];
  }

  private void resize(int capacity) {
    SentProbe[] resized = new SentProbe[capacity];
    for (long number = oldestKnown; number < oldestKnown + capacity; number++) {
      resized[(int) number & (capacity - 1)] = number < next ? at(number) : new SentProbe();
    }
    ring = resized;
  }
}
