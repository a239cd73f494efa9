package io.queuescope.agent.history;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Events on their way to the log and the store. They wait here while the store cannot take them.
 */
final class EventQueue {
  /** Room for every path of the largest agent to fail at once, and to come back. */
  private static final int MOST_WAITING = 20_000;

  private final BlockingQueue<Event> waiting = new LinkedBlockingQueue<>(MOST_WAITING);
  private final Consumer<String> log;

  EventQueue(Consumer<String> log) {
    this.log = log;
  }

  /** Takes no lock that a slow disk could hold. */
  void add(Event event) {
    log.accept(event.logLine());
    while (!waiting.offer(event)) {
      waiting.poll();
    }
  }

  synchronized void writeTo(Store store) {
    List<Event> batch = List.copyOf(waiting);
    if (!batch.isEmpty() && store.write(database -> database.events.add(batch))) {
      batch.forEach(waiting::remove);
    }
  }

  /** Searches the stored events and the waiting ones, as {@link EventTable#find} does. */
  synchronized List<Event> find(Store store, @Nullable String path, Range range, int limit) {
    List<Event> found =
        new ArrayList<>(
            store.read(database -> database.events.find(path, range, limit), List.of()));
    for (Event event : waiting) {
      if ((path == null || path.equals(event.path()))
          && event.timeSeconds() >= range.fromSeconds()
          && event.timeSeconds() <= range.toSeconds()) {
        found.add(event);
      }
    }
    return found.subList(Math.max(0, found.size() - limit), found.size());
  }
}
