package io.queuescope.probe.passive.internal;

/**
 * The consecutive sequence numbers whose fates are still open, and whether each of the latest
 * settled ones arrived. Numbers wrap, so they are compared by subtraction.
 */
final class SightingRing {
  private static final int FIRST_CAPACITY = 4;
  private static final int MOST_CAPACITY = 1 << 17;
  private static final int HISTORY = 1 << 13;

  private final Watch watch;
  private final long[] arrived = new long[HISTORY / Long.SIZE];
  private Sighting[] slots = filled(new Sighting[FIRST_CAPACITY]);
  private int first;
  private int size;
  private int remembered;

  SightingRing(Watch watch) {
    this.watch = watch;
  }

  /** Empties it and forgets the past; {@code sequence} is the next to be appended. */
  void restartAt(int sequence) {
    first = sequence;
    size = 0;
    remembered = 0;
  }

  int first() {
    return first;
  }

  int size() {
    return size;
  }

  /** The sighting {@code offset} numbers after the first. */
  Sighting get(int offset) {
    return slots[(first + offset) & (slots.length - 1)];
  }

  /** Whether one more fits, if need be by growing. */
  boolean makeRoom(boolean yielding) {
    if (size < slots.length) {
      return true;
    }
    if (size == MOST_CAPACITY || !watch.reserve(size, yielding)) {
      return false;
    }
    Sighting[] grown = new Sighting[2 * size];
    for (int offset = 0; offset < size; offset++) {
      grown[(first + offset) & (grown.length - 1)] = get(offset);
    }
    slots = filled(grown);
    return true;
  }

  Sighting append() {
    return get(size++);
  }

  void removeFirst(boolean didArrive) {
    arrived[word(first)] &= ~(1L << first);
    arrived[word(first)] |= didArrive ? 1L << first : 0;
    remembered = Math.min(HISTORY, remembered + 1);
    first++;
    size--;
  }

  boolean remembers(int sequence) {
    int age = first - sequence;
    return age > 0 && age <= remembered;
  }

  boolean arrived(int sequence) {
    return remembers(sequence) && (arrived[word(sequence)] & (1L << sequence)) != 0;
  }

  /** Notes that a remembered number arrived after all. */
  void markArrived(int sequence) {
    arrived[word(sequence)] |= 1L << sequence;
  }

  /** Gives its share of the budget back. */
  void shrink() {
    watch.giveBack(slots.length - FIRST_CAPACITY);
    slots = filled(new Sighting[FIRST_CAPACITY]);
    restartAt(first + size);
  }

  private static int word(int sequence) {
    return (sequence & (HISTORY - 1)) / Long.SIZE;
  }

  private static Sighting[] filled(Sighting[] slots) {
    for (int i = 0; i < slots.length; i++) {
      if (slots[i] == null) {
        slots[i] = new Sighting();
      }
    }
    return slots;
  }
}
