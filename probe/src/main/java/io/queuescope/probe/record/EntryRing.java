package io.queuescope.probe.record;

import io.queuescope.collector.Fate;
import io.queuescope.collector.OutcomeSink;
import io.queuescope.collector.PathEvent;
import io.queuescope.collector.PathSource;
import io.queuescope.collector.ProbeOutcome;
import io.queuescope.collector.Remarks;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;

/**
 * Carries entries from the packet thread to the writer. When it is full, outcomes and events are
 * counted and dropped: the packet thread never waits. One thread puts, one takes.
 */
@SuppressWarnings("EnumOrdinal") // Ordinals cross between two threads and are never stored.
final class EntryRing implements OutcomeSink {
  /** An event's is negative. An outcome's has its reply's size above a byte for each constant. */
  private static final int KIND = 0;

  private static final int SIZE_AND_POSITION = 1;
  private static final int TIME = 2;
  private static final int ARRIVAL = 3;
  private static final int REPLY_SEND = 4;
  private static final int REPLY_ARRIVAL = 5;
  private static final int WORDS = 6;

  private static final Fate[] FATES = Fate.values();
  private static final ProbeOutcome.Busy[] BUSY = ProbeOutcome.Busy.values();
  private static final ProbeOutcome.Role[] ROLES = ProbeOutcome.Role.values();
  private static final PathEvent[] EVENTS = PathEvent.values();

  /** Something that is rare and must not be lost, and the entry that it precedes. */
  private record Change(long position, Consumer<OutcomeSink> apply) {}

  private final Queue<Change> changes = new ConcurrentLinkedQueue<>();
  private final AtomicLong put = new AtomicLong();
  private final AtomicLong taken = new AtomicLong();
  private final AtomicLong overflows = new AtomicLong();
  private final ProbeOutcome outcome = new ProbeOutcome();

  /** The largest memory so far. Each thread moves to it at the same entry. */
  private volatile long[] offered;

  private long[] putWords;
  private long putWordsFrom;
  private long[] takeWords;

  EntryRing(int capacity) {
    offered = putWords = takeWords = new long[capacity * WORDS];
  }

  /** Offers more room, from any thread, so that the packet thread need not allocate it. */
  synchronized void growTo(int capacity) {
    if (capacity * WORDS > offered.length) {
      offered = new long[capacity * WORDS];
    }
  }

  @Override
  public void onOutcome(ProbeOutcome probe) {
    int at = claim();
    if (at >= 0) {
      long[] words = putWords;
      words[at + KIND] =
          (long) probe.replySizeBytes() << 24
              | probe.role().ordinal() << 16
              | probe.busy().ordinal() << 8
              | probe.fate().ordinal();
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
      putWords[at + KIND] = ~event.ordinal();
      putWords[at + TIME] = timeNs;
      put.setRelease(put.getPlain() + 1);
    }
  }

  @Override
  public void onSource(PathSource source) {
    changes.add(new Change(put.getPlain(), sink -> sink.onSource(source)));
  }

  @Override
  public void onRemarks(Remarks remarks) {
    changes.add(new Change(put.getPlain(), sink -> sink.onRemarks(remarks)));
  }

  boolean hasEntry() {
    return taken.getPlain() < put.getAcquire() || !changes.isEmpty();
  }

  /** After {@link #hasEntry}, gives the oldest to {@code sink}. It is gone even if that throws. */
  void take(OutcomeSink sink) {
    long position = taken.getPlain();
    Change change = changes.peek();
    if (change != null && change.position() == position) {
      changes.remove().apply().accept(sink);
      return;
    }
    try {
      give(takeWords, indexOf(position, takeWords), sink);
    } finally {
      taken.setRelease(position + 1);
    }
  }

  long overflows() {
    return overflows.getAcquire();
  }

  private void give(long[] words, int at, OutcomeSink sink) {
    long kind = words[at + KIND];
    if (kind < 0) {
      sink.onEvent(EVENTS[(int) ~kind], words[at + TIME]);
      return;
    }
    long sizeAndPosition = words[at + SIZE_AND_POSITION];
    sink.onOutcome(
        outcome
            .reset(
                words[at + TIME], (int) (sizeAndPosition >> Integer.SIZE), FATES[(int) kind & 0xFF])
            .found(BUSY[(int) kind >> 8 & 0xFF])
            .inRole(ROLES[(int) kind >> 16 & 0xFF])
            .withReplySize((int) (kind >> 24))
            .atTrainPosition((int) sizeAndPosition)
            .arrivedAt(words[at + ARRIVAL])
            .repliedAt(words[at + REPLY_SEND], words[at + REPLY_ARRIVAL]));
  }

  /** The first word of the next free entry, or -1. */
  private int claim() {
    long position = put.getPlain();
    long[] largest = offered;
    if (largest.length > putWords.length) {
      putWords = largest;
      putWordsFrom = position;
      changes.add(new Change(position, sink -> takeWords = largest));
    }
    if (position - Math.max(putWordsFrom, taken.getAcquire()) == putWords.length / WORDS) {
      overflows.setRelease(overflows.getPlain() + 1);
      return -1;
    }
    return indexOf(position, putWords);
  }

  private static int indexOf(long position, long[] words) {
    return (int) (position % (words.length / WORDS)) * WORDS;
  }
}
