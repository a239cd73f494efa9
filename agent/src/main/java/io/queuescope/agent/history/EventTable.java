package io.queuescope.agent.history;

import java.sql.SQLException;
import java.util.Collection;
import java.util.Collections;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The stored events. */
final class EventTable {
  /** A week of a thousand paths with seven events a day, in about 10 MB. */
  static final int MOST_EVENTS = 50_000;

  private final Sql sql;

  EventTable(Sql sql) {
    this.sql = sql;
  }

  void add(Collection<Event> events) throws SQLException {
    for (Event event : events) {
      sql.run(
          "INSERT INTO events (time_seconds, path, kind, state, text) VALUES (?, ?, ?, ?, ?)",
          event.timeSeconds(),
          event.path(),
          event.kind(),
          event.state(),
          event.text());
    }
    sql.run("DELETE FROM events WHERE id <= (SELECT max(id) FROM events) - ?", MOST_EVENTS);
  }

  /** The last {@code limit} in the range, oldest first; those of all paths if the path is null. */
  List<Event> find(@Nullable String path, Range range, int limit) throws SQLException {
    List<Event> events =
        sql.list(
            "SELECT time_seconds, path, kind, state, text FROM events WHERE "
                + (path == null ? "? IS NULL" : "path = ?")
                + " AND time_seconds BETWEEN ? AND ? ORDER BY id DESC LIMIT ?",
            row ->
                new Event(
                    row.getDouble(1),
                    row.getString(2),
                    row.getString(3),
                    row.getString(4),
                    row.getString(5)),
            path,
            range.fromSeconds(),
            range.toSeconds(),
            limit);
    Collections.reverse(events);
    return events;
  }
}
