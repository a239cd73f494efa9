package io.queuescope.agent.history;

import io.queuescope.collector.PathState;
import java.sql.SQLException;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;

/** The stored paths: the numbers that stand for their names, and what is remembered of each. */
final class PathTable {
  private final Sql sql;
  private final Map<String, Long> ids = new HashMap<>();

  PathTable(Sql sql) {
    this.sql = sql;
  }

  /** Adds the path if it is new. */
  long id(String name) throws SQLException {
    Long id = ids.get(name);
    if (id == null) {
      sql.run("INSERT OR IGNORE INTO paths (name) VALUES (?)", name);
      id = sql.number("SELECT id FROM paths WHERE name = ?", name);
      ids.put(name, id);
    }
    return id;
  }

  void remember(String name, Memory memory) throws SQLException {
    Floor floor = memory.floor();
    sql.run(
        "UPDATE paths SET state = ?, floor_route = ?, floor_seconds = ? WHERE id = ?",
        memory.state().toString(),
        floor == null ? null : floor.route(),
        floor == null ? null : floor.seconds(),
        id(name));
  }

  Map<String, Memory> memories() throws SQLException {
    Map<String, Memory> memories = new HashMap<>();
    sql.forEach(
        "SELECT name, state, floor_route, floor_seconds FROM paths WHERE state IS NOT NULL",
        row -> {
          String route = row.getString(3);
          Floor floor = route == null ? null : new Floor(route, row.getDouble(4));
          memories.put(row.getString(1), new Memory(state(row.getString(2)), floor));
        });
    return memories;
  }

  /** Paths come and go with DNS and service discovery, and their names must not pile up. */
  void dropThoseWithoutPoints() throws SQLException {
    sql.run("DELETE FROM paths WHERE id NOT IN (SELECT path FROM points)");
    forgetIds();
  }

  void forgetIds() {
    ids.clear();
  }

  private static PathState state(String word) {
    return Arrays.stream(PathState.values())
        .filter(state -> state.toString().equals(word))
        .findFirst()
        .orElse(PathState.UNKNOWN);
  }
}
