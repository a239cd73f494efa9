package io.queuescope.collector.internal.window;

import static io.queuescope.collector.ProbeOutcome.NO_TIME;

import io.queuescope.collector.Fate;
import io.queuescope.collector.ProbeOutcome;
import io.queuescope.collector.internal.stats.Columns;
import java.util.concurrent.Executor;

/**
 * The recent outcomes of a path, numbered from 0. They keep every nanosecond, yet take only about
 * 15 bytes each, since one is much like the last. One thread appends; others copy ranges out.
 */
@SuppressWarnings("EnumOrdinal") // Ordinals are packed in memory and never stored.
public final class ProbeRing {
  // An outcome's columns. A time that was not observed repeats the last, which takes no room.
  private static final int SEND_TIME = 0;
  private static final int FORWARD_DELAY = 1;
  private static final int ROUND_TRIP = 2;
  private static final int HELD = 3;
  private static final int TRAITS = 4;
  private static final int COLUMNS = 5;

  /** About 18 minutes. A longer round trip or holding time comes from a broken clock. */
  private static final long LONGEST_DURATION_NS = (1L << 40) - 2;

  // The traits. Those that change most often have the lowest bits.
  private static final int FATE_MASK = 0x07;
  private static final int BUSY_SHIFT = 3;
  private static final int ROLE_SHIFT = 5;
  private static final int TWO_BITS = 0x03;
  private static final int STAMPED = 1 << 7;
  private static final int RETURNED = 1 << 8;
  private static final int HELD_KNOWN = 1 << 9;
  private static final int FOLLOWER = 1 << 10;
  private static final int POSITION_UNKNOWN = 1 << 11;
  private static final int NEW_PATH = 1 << 12;
  private static final int LATE = 1 << 13;
  private static final int SIZE_SHIFT = 14;
  private static final int REPLY_SIZE_SHIFT = 30;
  private static final int LARGEST_SIZE_BYTES = 0xFFFF;

  private static final Fate[] FATES = Fate.values();
  private static final ProbeOutcome.Busy[] BUSY = ProbeOutcome.Busy.values();
  private static final ProbeOutcome.Role[] ROLES = ProbeOutcome.Role.values();

  private final long[] row = new long[COLUMNS];
  private final RowRing rows;

  /**
   * @param background allocates for the thread that appends
   */
  public ProbeRing(Executor background) {
    rows = new RowRing(COLUMNS, background);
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
    return rows.written();
  }

  /** The number of the oldest outcome that can still be read. */
  public long oldest() {
    try (RowRing.Reader reader = rows.readFrom(0)) {
      return reader.number();
    }
  }

  /** Whether the next outcome takes more memory, unless {@link #dropBefore} frees some first. */
  public boolean full() {
    return rows.turnsPage();
  }

  /**
   * {@link #firstAtOrAfter} from the oldest, or a little less. Cheap, for the thread that appends.
   */
  public long roughlyAt(long timeNs, long to) {
    return rows.pageBefore(timeNs, to);
  }

  /**
   * Drops all but a few of the outcomes before number {@code first}. For the thread that appends.
   */
  public void dropBefore(long first) {
    rows.dropBefore(first);
  }

  /** Appends an outcome sent at {@code timeNs}, which never falls. */
  public void append(ProbeOutcome outcome, long timeNs, boolean newPath, boolean late) {
    boolean stamped = outcome.arrivalNs() != NO_TIME;
    int position = outcome.trainPosition();
    row[SEND_TIME] = timeNs;
    if (stamped) {
      row[FORWARD_DELAY] = outcome.arrivalNs() - outcome.sendNs();
    }
    row[TRAITS] =
        outcome.fate().ordinal()
            | outcome.busy().ordinal() << BUSY_SHIFT
            | outcome.role().ordinal() << ROLE_SHIFT
            | (stamped ? STAMPED : 0)
            | (putDuration(ROUND_TRIP, roundTripNs(outcome)) ? RETURNED : 0)
            | (putDuration(HELD, heldNs(outcome)) ? HELD_KNOWN : 0)
            | (position > 0 ? FOLLOWER : position < 0 ? POSITION_UNKNOWN : 0)
            | (newPath ? NEW_PATH : 0)
            | (late ? LATE : 0)
            | size(outcome.sizeBytes()) << SIZE_SHIFT
            | size(outcome.replySizeBytes()) << REPLY_SIZE_SHIFT;
    rows.append(row);
  }

  private boolean putDuration(int column, long durationNs) {
    boolean known = durationNs >= 0 && durationNs <= LONGEST_DURATION_NS;
    if (known) {
      row[column] = durationNs;
    }
    return known;
  }

  private static long size(int sizeBytes) {
    return Math.max(1, Math.min(sizeBytes, LARGEST_SIZE_BYTES));
  }

  /** When an outcome was sent; for one that has been dropped, when the oldest was. */
  public long timeNs(long number) {
    try (RowRing.Reader reader = rows.readFrom(number)) {
      return reader.next()[SEND_TIME];
    }
  }

  /** The first outcome in [from, to) sent at or after {@code timeNs}, or {@code to}. */
  public long firstAtOrAfter(long timeNs, long from, long to) {
    try (RowRing.Reader reader = rows.readFrom(from)) {
      return reader.find(timeNs, to);
    }
  }

  /** The outcomes [from, to), less any at the front that have been dropped. */
  public Probes copy(long from, long to) {
    try (RowRing.Reader reader = rows.readFrom(from)) {
      return decode(reader, (int) Math.max(0, to - reader.number()));
    }
  }

  private static Probes decode(RowRing.Reader reader, int count) {
    Probes probes = new Probes(count);
    boolean[] mayFollow = new boolean[count];
    boolean anyStamped = false;
    for (int i = 0; i < count; i++) {
      long[] row = reader.next();
      long traits = row[TRAITS];
      boolean stamped = (traits & STAMPED) != 0;
      if (i == 0) {
        probes.originNs = row[SEND_TIME];
      }
      if (stamped && !anyStamped) {
        probes.forwardOriginNs = row[FORWARD_DELAY];
        anyStamped = true;
      }
      probes.time[i] = (row[SEND_TIME] - probes.originNs) / 1e9;
      probes.forward[i] =
          stamped ? (row[FORWARD_DELAY] - probes.forwardOriginNs) / 1e9 : Double.NaN;
      probes.roundTrip[i] = (traits & RETURNED) != 0 ? row[ROUND_TRIP] / 1e9 : Double.NaN;
      probes.held[i] = (traits & HELD_KNOWN) != 0 ? row[HELD] / 1e9 : Double.NaN;
      probes.sizeBytes[i] = (int) (traits >>> SIZE_SHIFT) & LARGEST_SIZE_BYTES;
      probes.replyBytes[i] = (int) (traits >>> REPLY_SIZE_SHIFT) & LARGEST_SIZE_BYTES;
      probes.fate[i] = FATES[(int) traits & FATE_MASK];
      probes.busy[i] = BUSY[(int) traits >>> BUSY_SHIFT & TWO_BITS];
      probes.role[i] = ROLES[(int) traits >>> ROLE_SHIFT & TWO_BITS];
      probes.instant[i] = (traits & FOLLOWER) == 0 && probes.role[i] == ProbeOutcome.Role.PROBE;
      probes.newPath[i] = (traits & NEW_PATH) != 0;
      probes.late[i] = (traits & LATE) != 0;
      mayFollow[i] =
          i > 0
              && (traits & POSITION_UNKNOWN) != 0
              && probes.sizeBytes[i] >= TrainMarks.SMALLEST_BYTES;
    }
    TrainMarks.recognise(probes, Columns.marked(mayFollow));
    return probes;
  }
}
