package io.queuescope.collector.internal.window;

import io.queuescope.collector.Fate;
import io.queuescope.collector.PathEvent;
import io.queuescope.collector.ProbeCounts;
import io.queuescope.collector.ProbeOutcome;
import java.util.concurrent.atomic.AtomicLongArray;

/** A path's running counts and whether it answers. One thread writes, any thread reads. */
@SuppressWarnings("EnumOrdinal") // Ordinals index an array in memory and are never stored.
public final class Counters {
  /** A path is down once it has been silent for this many probes and for this long. */
  private static final int DOWN_AFTER_PROBES = 5;

  private static final long DOWN_AFTER_NS = 2_000_000_000L;

  private static final int FATES = Fate.values().length;
  private static final int BYTES = FATES + PathEvent.values().length;

  private final AtomicLongArray cells = new AtomicLongArray(BYTES + 1);
  private long lastAnsweredNs;
  private long unanswered;
  private volatile boolean up;

  public void count(ProbeOutcome outcome) {
    if (outcome.role() == ProbeOutcome.Role.EXTRA_REPLY) {
      return;
    }
    add(outcome.fate().ordinal(), 1);
    add(BYTES, outcome.sizeBytes());
    if (outcome.fate() == Fate.RECEIVED) {
      lastAnsweredNs = outcome.sendNs();
      unanswered = 0;
      if (!up) {
        up = true;
      }
    } else if (outcome.fate() != Fate.LOST_LOCAL) {
      missed(outcome.sendNs());
    }
  }

  public void count(PathEvent event, long timeNs) {
    add(FATES + event.ordinal(), 1);
    if (event == PathEvent.SEND_ERROR || event == PathEvent.SIZE_ERROR) {
      missed(timeNs);
    }
  }

  public boolean up() {
    return up;
  }

  public ProbeCounts snapshot() {
    long received = of(Fate.RECEIVED);
    long forward = of(Fate.LOST_FORWARD);
    long reverse = of(Fate.LOST_REVERSE);
    long local = of(Fate.LOST_LOCAL);
    long lost = forward + reverse + local + of(Fate.LOST_UNKNOWN);
    // Read after the fates, so that it is never behind them.
    long sent = Math.max(of(PathEvent.SENT), received + lost);
    return new ProbeCounts(
        sent,
        received,
        lost,
        forward,
        reverse,
        local,
        sent - received - lost,
        of(PathEvent.LATE),
        of(PathEvent.DUPLICATE),
        of(PathEvent.REORDERED),
        of(PathEvent.STRAY),
        of(PathEvent.BAD_TIMESTAMP),
        of(PathEvent.SOCKET_DROP),
        of(PathEvent.SEND_ERROR),
        of(PathEvent.SIZE_ERROR),
        of(PathEvent.LATE_SEND),
        cells.getAcquire(BYTES));
  }

  private void missed(long timeNs) {
    unanswered++;
    if (up && unanswered >= DOWN_AFTER_PROBES && timeNs - lastAnsweredNs >= DOWN_AFTER_NS) {
      up = false;
    }
  }

  private long of(Fate fate) {
    return cells.getAcquire(fate.ordinal());
  }

  private long of(PathEvent event) {
    return cells.getAcquire(FATES + event.ordinal());
  }

  private void add(int cell, long amount) {
    cells.setRelease(cell, cells.getPlain(cell) + amount);
  }
}
