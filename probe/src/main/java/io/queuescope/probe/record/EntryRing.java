package io.queuescope.probe.record;

import io.queuescope.collector.Fate;
import io.queuescope.collector.OutcomeSink;
import io.queuescope.collector.PathEvent;
import io.queuescope.collector.PathSource;
import io.queuescope.collector.ProbeOutcome;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicLong;

/**
 * Carries entries from the packet thread to the writer. When it is full, outcomes and events are
 * counted and dropped: the packet thread never waits. One thread puts, one takes.
 */
@SuppressWarnings("EnumOrdinal") // Ordinals cross between two threads and are never stored.
final class EntryRing implements OutcomeSink {
  private static final int KIND = 0;
  private static final int SIZE_AND_POSITION = 1;
  private static final int TIME = 2;
  private static final int ARRIVAL = 3;
  private static final int REPLY_SEND = 4;
  private static final int REPLY_ARRIVAL = 5;
  private static final int WORDS = 6;

  private static final Fate[] FATES = Fate.values();
  private static final ProbeOutcome.Busy[] BUSY = ProbeOutcome.Busy.values();
  private static final PathEvent[] EVENTS = PathEvent.values();

  /** A change of source, which is rare and must not be lost, and the entry that it precedes. */
  private record Change(long position, PathSource source) {}

  private final int capacity;
  private final long[] words;
  private final Queue<Change> changes = new ConcurrentLinkedQueue<>();
  private final AtomicLong put = new AtomicLong();
  private final AtomicLong taken = new AtomicLong();
  private final AtomicLong overflows = new AtomicLong();
  private final ProbeOutcome outcome = new ProbeOutcome();

  EntryRing(int capacity) {
    this.capacity = capacity;
    words = new long[capacity * WORDS];
  }

  @Override
  public void onOutcome(ProbeOutcome probe) {
    int at = claim();
    if (at >= 0) {
      words[at + KIND] = (long) probe.fate().ordinal() * BUSY.length + probe.busy().ordinal();
      words[at + SIZE_AND_POSITION] =
          (long) probe.sizeBytes() << Integer.SIZE | Integer.toUnsignedLong(probe.trainPosition());
      words[at + TIME] = probe.sendNs();
      words[at + ARRIVAL] = probe.arrivalNs();
      words[at + REPLY_SEND] = probe.replySendNs();
      words[at + REPLY_ARRIVAL] = probe.replyArrivalNs();
      put.setRelease(put.getPlain() + 1);
    }
  }

  @Override
  public void onEvent(PathEvent event, long timeNs) {
    int at = claim();
    if (at >= 0) {
      words[at + KIND] = ~event.ordinal();
      words[at + TIME] = timeNs;
      put.setRelease(put.getPlain() + 1);
    }
  }

  @Override
  public void onSource(PathSource source) {
    changes.add(new Change(put.getPlain(), source));
  }

  /** Gives the oldest entry to {@code sink}; false if there is none. */
  boolean take(OutcomeSink sink) {
    long position = taken.getPlain();
    // Read before the changes, so that one which precedes a visible entry is visible too.
    boolean empty = position == put.getAcquire();
    Change change = changes.peek();
    if (change != null && change.position() == position) {
      sink.onSource(changes.remove().source());
      return true;
    }
    if (!empty) {
      give(indexOf(position), sink);
      taken.setRelease(position + 1);
    }
    return !empty;
  }

  long overflows() {
    return overflows.getAcquire();
  }

  private void give(int at, OutcomeSink sink) {
    int kind = (int) words[at + KIND];
    if (kind < 0) {
      sink.onEvent(EVENTS[~kind], words[at + TIME]);
      return;
    }
    long sizeAndPosition = words[at + SIZE_AND_POSITION];
    sink.onOutcome(
        outcome
            .reset(
                words[at + TIME],
                (int) (sizeAndPosition >> Integer.SIZE),
                FATES[kind / BUSY.length])
            .found(BUSY[kind % BUSY.length])
            .atTrainPosition((int) sizeAndPosition)
            .arrivedAt(words[at + ARRIVAL])
            .repliedAt(words[at + REPLY_SEND], words[at + REPLY_ARRIVAL]));
  }

  /** The first word of the next free entry, or -1. */
  private int claim() {
    long position = put.getPlain();
    if (position - taken.getAcquire() == capacity) {
      overflows.setRelease(overflows.getPlain() + 1);
      return -1;
    }
    return indexOf(position);
  }

  private int indexOf(long position) {
    return (int) (position % capacity) * WORDS;
  }
}
