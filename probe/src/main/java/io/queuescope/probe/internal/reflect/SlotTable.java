package io.queuescope.probe.internal.reflect;

import java.security.SecureRandom;

/**
 * Gives each recently seen key a slot in its owner's arrays, in fixed memory. A key may lie in one
 * of eight slots, and a newcomer takes the one that has been idle longest. Keys are hashed with a
 * secret, so that outsiders cannot aim at a slot.
 */
final class SlotTable {
  private static final int WAYS = 8;

  private final long secret = new SecureRandom().nextLong();
  private final long[] keys;
  private final long[] seenNs;
  private final long idleNs;
  private boolean fresh;

  /**
   * An empty table.
   *
   * @param slots a power of two
   * @param idleNs a key not seen for this long is forgotten
   */
  SlotTable(int slots, long idleNs) {
    keys = new long[slots];
    seenNs = new long[slots];
    this.idleNs = idleNs;
  }

  /** The slot of the key made of these parts. */
  int slotOf(long first, long second, long third, long fourth, long nowNs) {
    long key = mix(mix(mix(mix(secret ^ first) + second) + third) + fourth);
    int set = (int) key & (keys.length - WAYS);
    int slot = set;
    for (int way = set; way < set + WAYS; way++) {
      if (keys[way] == key) {
        slot = way;
        break;
      }
      if (seenNs[way] < seenNs[slot]) {
        slot = way;
      }
    }
    fresh = keys[slot] != key || nowNs - seenNs[slot] > idleNs;
    keys[slot] = key;
    seenNs[slot] = nowNs;
    return slot;
  }

  /** Whether the last slot handed out is new to its key, so that its owner must reset it. */
  boolean fresh() {
    return fresh;
  }

  int size(long nowNs) {
    int size = 0;
    for (int slot = 0; slot < keys.length; slot++) {
      if (keys[slot] != 0 && nowNs - seenNs[slot] <= idleNs) {
        size++;
      }
    }
    return size;
  }

  /** The finaliser of SplitMix64. */
  private static long mix(long value) {
    long mixed = (value ^ (value >>> 30)) * 0xBF58476D1CE4E5B9L;
    mixed = (mixed ^ (mixed >>> 27)) * 0x94D049BB133111EBL;
    return mixed ^ (mixed >>> 31);
  }
}
