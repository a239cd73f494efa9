package io.queuescope.probe.live;

import java.util.concurrent.atomic.AtomicLongArray;

/** A counter for each constant of an enum. One thread writes, any thread reads. */
@SuppressWarnings("EnumOrdinal") // Ordinals index an array in memory and are never stored.
final class Tally<E extends Enum<E>> {
  private final AtomicLongArray cells;

  Tally(Class<E> names) {
    cells = new AtomicLongArray(names.getEnumConstants().length);
  }

  void add(E name, long amount) {
    cells.setRelease(name.ordinal(), cells.getPlain(name.ordinal()) + amount);
  }

  long get(E name) {
    return cells.getAcquire(name.ordinal());
  }
}
