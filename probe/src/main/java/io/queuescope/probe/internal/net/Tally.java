package io.queuescope.probe.internal.net;

import java.util.concurrent.atomic.AtomicLongArray;

/** A counter for each constant of an enum. One thread writes, any thread reads. */
@SuppressWarnings("EnumOrdinal") // Ordinals index an array in memory and are never stored.
public final class Tally<E extends Enum<E>> {
  private final AtomicLongArray cells;

  public Tally(Class<E> names) {
    cells = new AtomicLongArray(names.getEnumConstants().length);
  }

  public void add(E name, long amount) {
    cells.setRelease(name.ordinal(), cells.getPlain(name.ordinal()) + amount);
  }

  public long get(E name) {
    return cells.getAcquire(name.ordinal());
  }
}
