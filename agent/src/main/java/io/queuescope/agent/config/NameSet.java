package io.queuescope.agent.config;

import io.netty.util.collection.LongObjectHashMap;
import java.util.ArrayList;
import java.util.List;

/**
 * The names of all shards' targets, as 64-bit hashes: half a million names would fill a small heap.
 * Two of that many share a hash in about one list of 150 million.
 */
final class NameSet {
  private static final int MOST_SPELT = 10_000;

  private final LongObjectHashMap<Boolean> hashes = new LongObjectHashMap<>();
  private final List<String> first = new ArrayList<>();

  /** Returns whether the name is new. */
  boolean add(String name) {
    boolean added = hashes.put(Shard.hash(name), Boolean.TRUE) == null;
    if (added && first.size() < MOST_SPELT) {
      first.add(name);
    }
    return added;
  }

  boolean contains(String name) {
    return hashes.containsKey(Shard.hash(name));
  }

  int size() {
    return hashes.size();
  }

  /** The first ten thousand, from which to suggest a spelling. */
  List<String> first() {
    return first;
  }
}
