package io.queuescope.agent.history;

import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Runs statements on one connection, and prepares each only once. For one thread at a time. */
final class Sql {
  interface Row<T> {
    T read(ResultSet row) throws SQLException;
  }

  interface Visit {
    void accept(ResultSet row) throws SQLException;
  }

  private final Connection connection;
  private final Map<String, PreparedStatement> prepared = new HashMap<>();

  Sql(Connection connection) {
    this.connection = connection;
  }

  /** Runs a statement that gives no rows. */
  void run(String statement, @Nullable Object... values) throws SQLException {
    bind(statement, values).executeUpdate();
  }

  void forEach(String query, Visit visit, @Nullable Object... values) throws SQLException {
    try (ResultSet rows = bind(query, values).executeQuery()) {
      while (rows.next()) {
        visit.accept(rows);
      }
    }
  }

  <T> List<T> list(String query, Row<T> reading, @Nullable Object... values) throws SQLException {
    List<T> found = new ArrayList<>();
    forEach(query, row -> found.add(reading.read(row)), values);
    return found;
  }

  /** The first value of a query that always has one. */
  long number(String query, @Nullable Object... values) throws SQLException {
    return list(query, row -> row.getLong(1), values).get(0);
  }

  /** The driver finalizes a statement that has failed, so none is trusted after a failure. */
  void forgetStatements() {
    for (PreparedStatement statement : prepared.values()) {
      try {
        statement.close();
      } catch (SQLException repeated) {
        // Closing reports the statement's last failure once more.
      }
    }
    prepared.clear();
  }

  void close() throws SQLException {
    forgetStatements();
    connection.close();
  }

  private PreparedStatement bind(String text, @Nullable Object... values) throws SQLException {
    PreparedStatement statement = prepared.get(text);
    if (statement == null) {
      statement = connection.prepareStatement(text);
      prepared.put(text, statement);
    }
    for (int i = 0; i < values.length; i++) {
      statement.setObject(i + 1, values[i]);
    }
    return statement;
  }
}
