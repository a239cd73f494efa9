package io.queuescope.collector.internal.window;

import static io.queuescope.collector.ProbeOutcome.NO_TIME;

import io.queuescope.collector.Fate;
import io.queuescope.collector.ProbeOutcome;
import java.lang.invoke.VarHandle;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/**
 * The recent outcomes of a path, at 32 bytes each, numbered from 0. One thread appends without
 * locks; others copy ranges out. It grows until it holds what is still needed, into storage that
 * another thread prepares.
 */
@SuppressWarnings("EnumOrdinal") // Ordinals are packed in memory and never stored.
public final class ProbeRing {
  // An outcome's cells. The last two each pack a duration, a size and some flags.
  private static final int SEND_TIME = 0;
  private static final int FORWARD_DELAY = 1;
  private static final int PROBE = 2;
  private static final int REPLY = 3;
  private static final int CELLS = 4;

  /** A duration has 40 bits, so it reaches 18 minutes. */
  private static final long NO_DURATION = (1L << 40) - 1;

  private static final int DURATION_SHIFT = 24;
  private static final int SIZE_SHIFT = 8;
  private static final int LARGEST_SIZE_BYTES = 0xFFFF;

  // The flags beside the round trip and the probe's size.
  private static final int FATE_MASK = 0x07;
  private static final int BUSY_SHIFT = 3;
  private static final int BUSY_MASK = 0x03;
  private static final int FOLLOWER = 0x20;
  private static final int POSITION_UNKNOWN = 0x40;
  private static final int NEW_PATH = 0x80;

  // The flags beside the holding time and the reply's size.
  private static final int ROLE_MASK = 0x03;
  private static final int LATE = 0x04;

  private static final int FIRST_CAPACITY = 64;

  /** Growth by a third wastes little memory, and still copies each outcome only a few times. */
  private static final int GROWTH_DIVISOR = 3;

  /** A ring that knows what it will need doubles, and goes all the way from this near. */
  private static final int LONGEST_LEAP = 3;

  /** Beyond what it expected, it grows by an eighth. */
  private static final int OVERSHOOT_DIVISOR = 8;

  /** Larger storage is prepared while a sixteenth of the ring is still free. */
  private static final int WARNING_DIVISOR = 16;

  /** A reader that the writer overtook starts again this part of its range further on. */
  private static final int RETRY_DIVISOR = 16;

  private static final Fate[] FATES = Fate.values();
  private static final ProbeOutcome.Busy[] BUSY = ProbeOutcome.Busy.values();
  private static final ProbeOutcome.Role[] ROLES = ProbeOutcome.Role.values();

  private static final class Storage {
    final long[] cells;
    final int capacity;

    /** The first number that it was ever given. Set before it is published. */
    long first;

    /** While it is being prepared: the end of what it has been given. */
    long filledTo;

    Storage(int capacity) {
      this.cells = new long[CELLS * capacity];
      this.capacity = capacity;
    }

    int offset(long number) {
      return CELLS * (int) (number % capacity);
    }

    long oldest(long written) {
      // The writer may be in the middle of replacing the very oldest.
      return Math.max(first, written - capacity + 1);
    }

    void fillFrom(Storage smaller, long end) {
      for (long number = Math.max(filledTo, smaller.oldest(end)); number < end; ) {
        int from = smaller.offset(number);
        int to = offset(number);
        // As far as the end, or until one of the two wraps around.
        int length =
            (int)
                Math.min(
                    CELLS * (end - number),
                    Math.min(smaller.cells.length - from, cells.length - to));
        System.arraycopy(smaller.cells, from, cells, to, length);
        number += length / CELLS;
      }
      filledTo = end;
    }
  }

  private final int mostProbes;
  private final AtomicLong written = new AtomicLong();
  private volatile Storage storage = new Storage(FIRST_CAPACITY);
  private volatile @Nullable Storage prepared;

  /** The capacity that is likely to suffice; 0 if that is not known. */
  private volatile int expectedCapacity;

  public ProbeRing(int mostProbes) {
    this.mostProbes = mostProbes;
  }

  /** The round trip less the time that the reflector held the probe; negative if there is none. */
  public static long roundTripNs(ProbeOutcome outcome) {
    long heldNs = heldNs(outcome);
    return outcome.replyArrivalNs() == NO_TIME || heldNs < 0
        ? -1
        : outcome.replyArrivalNs() - outcome.sendNs() - heldNs;
  }

  private static long heldNs(ProbeOutcome outcome) {
    return outcome.arrivalNs() == NO_TIME || outcome.replySendNs() == NO_TIME
        ? 0
        : outcome.replySendNs() - outcome.arrivalNs();
  }

  /** How many outcomes were ever appended. */
  public long written() {
    return written.getAcquire();
  }

  /** The number of the oldest outcome that can still be read. */
  public long oldest() {
    long end = written();
    return storage.oldest(end);
  }

  /** Whether the next append drops the oldest outcome, unless the ring grows first. */
  public boolean full() {
    Storage current = storage;
    return written.getPlain() - current.first >= current.capacity - 1;
  }

  /** The outcome that will be dropped once the last free sixteenth is used. */
  public long soonDropped() {
    Storage current = storage;
    return written.getPlain() - current.capacity + current.capacity / WARNING_DIVISOR;
  }

  /** Whether {@link #prepareGrowth} is due, if {@link #soonDropped} is still needed. */
  public boolean wantsGrowth() {
    Storage current = storage;
    return current.capacity < mostProbes
        && soonDropped() >= current.first
        && !outgrows(prepared, current);
  }

  /** Takes how many outcomes will be needed at once, so that growing leaves little unused. */
  public void expect(double outcomes) {
    expectedCapacity =
        (int) Math.min(mostProbes, outcomes * WARNING_DIVISOR / (WARNING_DIVISOR - 1));
  }

  /** Allocates and fills the next storage. For any thread but the one that appends. */
  public synchronized void prepareGrowth() {
    long end = written();
    Storage current = storage;
    if (current.capacity < mostProbes && !outgrows(prepared, current)) {
      Storage larger = new Storage(grown(current));
      larger.fillFrom(current, end);
      prepared = larger;
    }
  }

  /** Moves to the prepared storage. If there is none it allocates, rather than lose outcomes. */
  public void grow() {
    Storage old = storage;
    if (old.capacity >= mostProbes) {
      return;
    }
    Storage ready = prepared;
    Storage larger = ready != null && outgrows(ready, old) ? ready : new Storage(grown(old));
    long end = written.getPlain();
    larger.fillFrom(old, end);
    // Older ones may have been overwritten while they were copied.
    larger.first = old.oldest(end);
    storage = larger;
    prepared = null;
  }

  private static boolean outgrows(@Nullable Storage next, Storage current) {
    return next != null && next.capacity > current.capacity;
  }

  private int grown(Storage current) {
    int now = current.capacity;
    int expected = expectedCapacity;
    if (expected == 0) {
      return Math.min(mostProbes, now + now / GROWTH_DIVISOR);
    }
    int next = expected > LONGEST_LEAP * now ? 2 * now : expected;
    return Math.min(mostProbes, Math.max(next, now + now / OVERSHOOT_DIVISOR));
  }

  /** Appends an outcome sent at {@code timeNs}, which never falls. */
  public void append(ProbeOutcome outcome, long timeNs, boolean newPath, boolean late) {
    Storage current = storage;
    long number = written.getPlain();
    int at = current.offset(number);
    int position = outcome.trainPosition();
    current.cells[at + SEND_TIME] = timeNs;
    current.cells[at + FORWARD_DELAY] =
        outcome.arrivalNs() == NO_TIME ? NO_TIME : outcome.arrivalNs() - outcome.sendNs();
    current.cells[at + PROBE] =
        pack(roundTripNs(outcome), outcome.sizeBytes())
            | outcome.fate().ordinal()
            | outcome.busy().ordinal() << BUSY_SHIFT
            | (position > 0 ? FOLLOWER : position < 0 ? POSITION_UNKNOWN : 0)
            | (newPath ? NEW_PATH : 0);
    current.cells[at + REPLY] =
        pack(heldNs(outcome), outcome.replySizeBytes())
            | outcome.role().ordinal()
            | (late ? LATE : 0);
    written.setRelease(number + 1);
  }

  private static long pack(long durationNs, int sizeBytes) {
    return (durationNs < 0 ? NO_DURATION : Math.min(durationNs, NO_DURATION)) << DURATION_SHIFT
        | (long) Math.max(1, Math.min(sizeBytes, LARGEST_SIZE_BYTES)) << SIZE_SHIFT;
  }

  private static double seconds(long packed) {
    long durationNs = packed >>> DURATION_SHIFT;
    return durationNs == NO_DURATION ? Double.NaN : durationNs / 1e9;
  }

  private static int sizeBytes(long packed) {
    return (int) (packed >>> SIZE_SHIFT) & LARGEST_SIZE_BYTES;
  }

  public long timeNs(long number) {
    Storage current = storage;
    return current.cells[current.offset(number) + SEND_TIME];
  }

  /** The first outcome in [from, to) sent at or after {@code timeNs}, or {@code to}. */
  public long firstAtOrAfter(long timeNs, long from, long to) {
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
  public Probes copy(long from, long to) {
    Storage current = storage;
    long start = Math.min(to, Math.max(from, current.oldest(written())));
    Probes probes = decode(current, start, (int) (to - start));
    VarHandle.acquireFence();
    long intactFrom = storage == current ? current.oldest(written()) : Math.max(start, oldest());
    return intactFrom <= start || start == to
        ? probes
        : copy(intactFrom + (to - start) / RETRY_DIVISOR, to);
  }

  private static Probes decode(Storage storage, long start, int count) {
    long[] cells = storage.cells;
    long originNs = cells[storage.offset(start) + SEND_TIME];
    long forwardOriginNs = NO_TIME;
    for (int i = 0; i < count && forwardOriginNs == NO_TIME; i++) {
      forwardOriginNs = cells[storage.offset(start + i) + FORWARD_DELAY];
    }
    Probes probes = new Probes(count, originNs, forwardOriginNs == NO_TIME ? 0 : forwardOriginNs);
    boolean[] unmarked = new boolean[count];
    int at = storage.offset(start);
    for (int i = 0; i < count; i++) {
      long forwardNs = cells[at + FORWARD_DELAY];
      long probe = cells[at + PROBE];
      long reply = cells[at + REPLY];
      probes.time[i] = (cells[at + SEND_TIME] - originNs) / 1e9;
      probes.forward[i] = forwardNs == NO_TIME ? Double.NaN : (forwardNs - forwardOriginNs) / 1e9;
      probes.roundTrip[i] = seconds(probe);
      probes.held[i] = seconds(reply);
      probes.sizeBytes[i] = sizeBytes(probe);
      probes.replyBytes[i] = sizeBytes(reply);
      probes.fate[i] = FATES[(int) probe & FATE_MASK];
      probes.busy[i] = BUSY[(int) (probe >>> BUSY_SHIFT) & BUSY_MASK];
      probes.role[i] = ROLES[(int) reply & ROLE_MASK];
      probes.instant[i] = (probe & FOLLOWER) == 0 && probes.role[i] == ProbeOutcome.Role.PROBE;
      probes.newPath[i] = (probe & NEW_PATH) != 0;
      probes.late[i] = (reply & LATE) != 0;
      unmarked[i] = (probe & POSITION_UNKNOWN) != 0;
      at = at + CELLS == cells.length ? 0 : at + CELLS;
    }
    TrainMarks.recognise(probes, unmarked);
    return probes;
  }
}
