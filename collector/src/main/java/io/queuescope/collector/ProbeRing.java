package io.queuescope.collector;

import java.lang.invoke.VarHandle;
import java.util.concurrent.atomic.AtomicLong;

/**
 * The recent outcomes of a path, at 24 bytes each, numbered from 0. One thread appends without
 * locks; others copy ranges out. It grows until it holds what is still needed, then stops
 * allocating.
 */
@SuppressWarnings("EnumOrdinal") // Ordinals are packed in memory and never stored.
final class ProbeRing {
  private static final int CELLS = 3;
  private static final int FIRST_CAPACITY = 64;

  // The third cell: round trip (40 bits, so up to 18 minutes), size (16), then the flags.
  private static final long NO_ROUND_TRIP = (1L << 40) - 1;
  private static final int ROUND_TRIP_SHIFT = 24;
  private static final int SIZE_SHIFT = 8;
  private static final int LARGEST_SIZE_BYTES = 0xFFFF;
  private static final int FATE_MASK = 0x07;
  private static final int BUSY_SHIFT = 3;
  private static final int FOLLOWER = 0x20;
  private static final int POSITION_UNKNOWN = 0x40;
  private static final int NEW_PATH = 0x80;

  private static final Fate[] FATES = Fate.values();
  private static final ProbeOutcome.Busy[] BUSY = ProbeOutcome.Busy.values();

  /** The array, and the first number that it was ever given. */
  private static final class Storage {
    final long[] cells;
    final int capacity;
    final long first;

    Storage(int capacity, long first) {
      this.cells = new long[CELLS * capacity];
      this.capacity = capacity;
      this.first = first;
    }

    int offset(long number) {
      return CELLS * (int) (number % capacity);
    }

    long oldest(long written) {
      // The writer may be in the middle of replacing the very oldest.
      return Math.max(first, written - capacity + 1);
    }
  }

  private final int mostProbes;
  private final AtomicLong written = new AtomicLong();
  private volatile Storage storage = new Storage(FIRST_CAPACITY, 0);

  ProbeRing(int mostProbes) {
    this.mostProbes = mostProbes;
  }

  /** How many outcomes were ever appended. */
  long written() {
    return written.getAcquire();
  }

  /** The number of the oldest outcome that can still be read. */
  long oldest() {
    long end = written();
    return storage.oldest(end);
  }

  /** Whether the next append drops the oldest outcome, unless the ring grows first. */
  boolean full() {
    Storage current = storage;
    return written.getPlain() - current.first >= current.capacity - 1;
  }

  void grow() {
    Storage old = storage;
    if (old.capacity >= mostProbes) {
      return;
    }
    long end = written.getPlain();
    Storage larger =
        new Storage(Math.min(mostProbes, old.capacity + old.capacity / 3), old.oldest(end));
    for (long number = larger.first; number < end; number++) {
      System.arraycopy(old.cells, old.offset(number), larger.cells, larger.offset(number), CELLS);
    }
    storage = larger;
  }

  /**
   * Appends an outcome sent at {@code timeNs}, which never falls. A negative round trip is none.
   */
  void append(ProbeOutcome outcome, long timeNs, long roundTripNs, boolean newPath) {
    Storage current = storage;
    long number = written.getPlain();
    int at = current.offset(number);
    int position = outcome.trainPosition();
    boolean arrived = outcome.arrivalNs() != ProbeOutcome.NO_TIME;
    current.cells[at] = timeNs;
    current.cells[at + 1] = arrived ? outcome.arrivalNs() - outcome.sendNs() : ProbeOutcome.NO_TIME;
    current.cells[at + 2] =
        (roundTripNs < 0 ? NO_ROUND_TRIP : Math.min(roundTripNs, NO_ROUND_TRIP)) << ROUND_TRIP_SHIFT
            | (long) Math.max(1, Math.min(outcome.sizeBytes(), LARGEST_SIZE_BYTES)) << SIZE_SHIFT
            | outcome.fate().ordinal()
            | outcome.busy().ordinal() << BUSY_SHIFT
            | (position > 0 ? FOLLOWER : position < 0 ? POSITION_UNKNOWN : 0)
            | (newPath ? NEW_PATH : 0);
    written.setRelease(number + 1);
  }

  long timeNs(long number) {
    Storage current = storage;
    return current.cells[current.offset(number)];
  }

  /** The first outcome in [from, to) sent at or after {@code timeNs}, or {@code to}. */
  long firstAtOrAfter(long timeNs, long from, long to) {
    long low = from;
    long high = to;
    while (low < high) {
      long middle = (low + high) >>> 1;
      if (timeNs(middle) < timeNs) {
        low = middle + 1;
      } else {
        high = middle;
      }
    }
    return low;
  }

  /** The outcomes [from, to), less any at the front that have been overwritten. */
  Probes copy(long from, long to) {
    Storage current = storage;
    long start = Math.min(to, Math.max(from, current.oldest(written())));
    Probes probes = decode(current, start, (int) (to - start));
    VarHandle.acquireFence();
    long intactFrom = storage == current ? current.oldest(written()) : Math.max(start, oldest());
    return intactFrom <= start || start == to ? probes : copy(intactFrom + (to - start) / 16, to);
  }

  private static Probes decode(Storage storage, long start, int count) {
    long[] cells = storage.cells;
    long originNs = cells[storage.offset(start)];
    long forwardOriginNs = ProbeOutcome.NO_TIME;
    for (int i = 0; i < count && forwardOriginNs == ProbeOutcome.NO_TIME; i++) {
      forwardOriginNs = cells[storage.offset(start + i) + 1];
    }
    Probes probes =
        new Probes(count, originNs, forwardOriginNs == ProbeOutcome.NO_TIME ? 0 : forwardOriginNs);
    boolean[] unmarked = new boolean[count];
    int at = storage.offset(start);
    for (int i = 0; i < count; i++) {
      long packed = cells[at + 2];
      long roundTripNs = packed >>> ROUND_TRIP_SHIFT;
      probes.time[i] = (cells[at] - originNs) / 1e9;
      probes.forward[i] =
          cells[at + 1] == ProbeOutcome.NO_TIME
              ? Double.NaN
              : (cells[at + 1] - forwardOriginNs) / 1e9;
      probes.roundTrip[i] = roundTripNs == NO_ROUND_TRIP ? Double.NaN : roundTripNs / 1e9;
      probes.sizeBytes[i] = (int) (packed >>> SIZE_SHIFT) & LARGEST_SIZE_BYTES;
      probes.fate[i] = FATES[(int) packed & FATE_MASK];
      probes.busy[i] = BUSY[(int) (packed >>> BUSY_SHIFT) & 3];
      probes.follower[i] = (packed & FOLLOWER) != 0;
      probes.newPath[i] = (packed & NEW_PATH) != 0;
      unmarked[i] = (packed & POSITION_UNKNOWN) != 0;
      at = at + CELLS == cells.length ? 0 : at + CELLS;
    }
    Trains.recognise(probes, unmarked);
    return probes;
  }
}
