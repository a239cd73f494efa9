package io.queuescope.probe.internal.net;

import java.util.Arrays;
import java.util.function.Consumer;

/**
 * Reusable timers in a binary heap. Each may fire anywhere in a span, so that many share one
 * wake-up. One thread uses an instance.
 */
public final class Timers {
  /** Sockets and tasks get their turn after this many timers. */
  private static final int LONGEST_RUN = 256;

  private static final int FIRST_CAPACITY = 16;
  private static final int UNSET = -1;

  /** Something to do at a time. It fires once for each {@link #set}. */
  public abstract static class Timer {
    private long earliestNs;

    private boolean exact;
    private boolean firing;
    private int slot = UNSET;

    protected abstract void fire(long nowNs);
  }

  private final HostClock clock;
  private final Consumer<RuntimeException> onFailure;

  // A set timer has a slot. The heap holds slots and times, so that sifting touches no timer,
  // which is seldom cached. Past its size it holds the free slots.
  private Timer[] timerInSlot = new Timer[0];
  private int[] placeOfSlot = new int[0];
  private int[] heap = new int[0];
  private long[] latest = new long[0];
  private int size;

  public Timers(HostClock clock, Consumer<RuntimeException> onFailure) {
    this.clock = clock;
    this.onFailure = onFailure;
  }

  public void set(Timer timer, long earliestNs, long latestNs) {
    timer.earliestNs = earliestNs;

    timer.exact = false;
    timer.firing = false;
    if (timer.slot == UNSET) {
      if (size == heap.length) {
        grow();
      }
      timer.slot = heap[size];
      timerInSlot[timer.slot] = timer;
      placeOfSlot[timer.slot] = size++;
    }
    settle(timer.slot, latestNs, placeOfSlot[timer.slot]);
  }

  /** Sets a timer that is too near to sleep for: the thread stays awake while it is the next. */
  public void setExact(Timer timer, long timeNs) {
    set(timer, timeNs, timeNs);
    timer.exact = true;
  }

  public void cancel(Timer timer) {
    timer.firing = false;
    int slot = timer.slot;
    if (slot == UNSET) {
      return;
    }
    timer.slot = UNSET;
    Arrays.fill(timerInSlot, slot, slot + 1, null);
    int place = placeOfSlot[slot];
    int last = heap[--size];
    heap[size] = slot;
    if (place < size) {
      settle(last, latest[size], place);
    }
  }

  /** How long the thread may sleep. */
  public long delayNs() {
    if (size == 0) {
      return Long.MAX_VALUE;
    }
    return timerInSlot[heap[0]].exact ? 0 : Math.max(0, latest[0] - clock.nowNs());
  }

  public void fireDue() {
    for (int fired = 0; fired < LONGEST_RUN && size > 0; fired++) {
      long nowNs = clock.nowNs();
      Timer first = timerInSlot[heap[0]];
      if (first.earliestNs > nowNs) {
        return;
      }
      // Most timers set themselves again, which then takes one pass through the heap and not two.
      first.firing = true;
      try {
        first.fire(nowNs);
      } catch (RuntimeException e) {
        onFailure.accept(e);
      } finally {
        if (first.firing) {
          cancel(first);
        }
      }
    }
  }

  private void grow() {
    int capacity = Math.max(FIRST_CAPACITY, 2 * size);
    timerInSlot = Arrays.copyOf(timerInSlot, capacity);
    placeOfSlot = Arrays.copyOf(placeOfSlot, capacity);
    heap = Arrays.copyOf(heap, capacity);
    latest = Arrays.copyOf(latest, capacity);
    for (int slot = size; slot < capacity; slot++) {
      heap[slot] = slot;
    }
  }

  private void settle(int slot, long latestNs, int from) {
    int place = from;
    while (place > 0 && latest[(place - 1) / 2] > latestNs) {
      put(heap[(place - 1) / 2], latest[(place - 1) / 2], place);
      place = (place - 1) / 2;
    }
    for (int child = 2 * place + 1; child < size; child = 2 * place + 1) {
      if (child + 1 < size && latest[child + 1] < latest[child]) {
        child++;
      }
      if (latest[child] >= latestNs) {
        break;
      }
      put(heap[child], latest[child], place);
      place = child;
    }
    put(slot, latestNs, place);
  }

  private void put(int slot, long latestNs, int place) {
    latest[place] = latestNs;
    heap[place] = slot;
    placeOfSlot[slot] = place;
  }
}
