package io.queuescope.probe.transfer.internal;

/**
 * The latest sending of each segment that a connection has not had acknowledged, in the order of
 * their numbers. Numbers wrap, so they are compared by subtraction.
 */
final class Outstanding {
  private static final int FIRST_CAPACITY = 4;
  private static final int LARGEST_IDLE_CAPACITY = 64;

  /** Whether the capture holds this connection's acknowledgements at all. */
  boolean answered;

  private final Budget budget;
  private Segment[] ring = new Segment[FIRST_CAPACITY];
  private int first;
  private int size;

  Outstanding(Budget budget) {
    this.budget = budget;
  }

  int size() {
    return size;
  }

  Segment get(int index) {
    return ring[(first + index) & (ring.length - 1)];
  }

  void replace(int index, Segment segment) {
    segment.owner = this;
    ring[(first + index) & (ring.length - 1)] = segment;
  }

  void append(Segment segment) {
    if (budget.tracksTooMany() && size > 0) {
      removeFirst().settle(Segment.State.UNKNOWN);
    }
    if (size == ring.length) {
      Segment[] grown = new Segment[2 * size];
      for (int index = 0; index < size; index++) {
        grown[index] = get(index);
      }
      ring = grown;
      first = 0;
    }
    replace(size++, segment);
    budget.tracked++;
  }

  @SuppressWarnings("NullAway") // A free place is never read.
  Segment removeFirst() {
    Segment removed = ring[first];
    ring[first] = null;
    first = (first + 1) & (ring.length - 1);
    budget.tracked--;
    if (--size == 0 && ring.length > LARGEST_IDLE_CAPACITY) {
      ring = new Segment[FIRST_CAPACITY];
      first = 0;
    }
    return removed;
  }

  /** Lets go of the first segments, as far as they have been passed on. */
  void dropPassedOn() {
    while (size > 0 && get(0).owner == null) {
      removeFirst();
    }
  }

  /** The index of the first segment that starts at {@code sequence} or later. */
  int indexFrom(int sequence) {
    int low = 0;
    int high = size;
    while (low < high) {
      int middle = (low + high) >>> 1;
      if (get(middle).start - sequence < 0) {
        low = middle + 1;
      } else {
        high = middle;
      }
    }
    return low;
  }

  /**
   * The index of the first segment from {@code from} on that has not been acknowledged. Each SACK
   * repeats what the last one said, so the way past those is remembered.
   */
  int nextUnacknowledged(int from) {
    int found = from;
    while (found < size && get(found).acknowledgedNs != 0) {
      found += get(found).skip;
    }
    for (int index = from; index < found; ) {
      Segment passed = get(index);
      int step = passed.skip;
      passed.skip = found - index;
      index += step;
    }
    return found;
  }
}
