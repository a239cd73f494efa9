package io.queuescope.collector.internal.window;

import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;

/** Unused pages. Any thread may add one, but only one thread may take them. No call locks. */
final class SparePages {
  private final AtomicReference<RowPage> top = new AtomicReference<>();
  private final AtomicInteger count = new AtomicInteger();

  int count() {
    return count.get();
  }

  void add(RowPage page) {
    do {
      page.next = top.get();
    } while (!top.compareAndSet(page.next, page));
    count.incrementAndGet();
  }

  /** A spare page, or else a new one. */
  RowPage take() {
    for (RowPage page = top.get(); page != null; page = top.get()) {
      if (top.compareAndSet(page, page.next)) {
        count.decrementAndGet();
        return page;
      }
    }
    return new RowPage();
  }
}
