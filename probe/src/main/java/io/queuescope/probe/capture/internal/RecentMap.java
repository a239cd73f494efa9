package io.queuescope.probe.capture.internal;

import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.Consumer;

/** A map of bounded size that gives up the entry left alone longest. */
public final class RecentMap<V> extends LinkedHashMap<StreamKey, V> {
  private final int mostEntries;
  private final Consumer<V> onEviction;

  public RecentMap(int mostEntries, Consumer<V> onEviction) {
    super(16, 0.75f, true);
    this.mostEntries = mostEntries;
    this.onEviction = onEviction;
  }

  @Override
  protected boolean removeEldestEntry(Map.Entry<StreamKey, V> eldest) {
    if (size() <= mostEntries) {
      return false;
    }
    onEviction.accept(eldest.getValue());
    return true;
  }
}
