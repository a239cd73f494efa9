package io.queuescope.probe.internal.protocol;

import java.util.BitSet;

/** The session identifiers in use, of which no two may be equal (RFC 8972 3). For one thread. */
public final class Ssids {
  public static final int HIGHEST = 65_535;

  private final BitSet taken = new BitSet();

  /**
   * Takes the first free one from {@code wanted} on, or gives 0, meaning none, if all are in use.
   */
  public int take(int wanted) {
    int free = taken.nextClearBit(wanted);
    free = free > HIGHEST ? taken.nextClearBit(1) : free;
    if (free > HIGHEST) {
      return 0;
    }
    taken.set(free);
    return free;
  }

  public void release(int ssid) {
    taken.clear(ssid);
  }
}
