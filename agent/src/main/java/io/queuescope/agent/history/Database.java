package io.queuescope.agent.history;

import java.nio.file.Path;
import java.sql.SQLException;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.sqlite.SQLiteConfig;
import org.sqlite.SQLiteErrorCode;

/** One SQLite file of history: its format, its tables and its transactions. */
final class Database {
  static final int VERSION = 1;

  /** "QsHi" in the file's header, which tells it from other programs' databases. */
  private static final int APPLICATION_ID = 0x51734869;

  private static final List<String> SCHEMA =
      List.of(
          "CREATE TABLE figures (id INTEGER PRIMARY KEY, key TEXT NOT NULL UNIQUE)",
          """
          CREATE TABLE paths (id INTEGER PRIMARY KEY, name TEXT NOT NULL UNIQUE,
            state TEXT, floor_route TEXT, floor_seconds REAL)""",
          """
          CREATE TABLE periods (id INTEGER PRIMARY KEY AUTOINCREMENT, step_seconds INTEGER NOT NULL,
            start_seconds INTEGER NOT NULL, merged INTEGER NOT NULL DEFAULT 0)""",
          "CREATE INDEX periods_by_step ON periods (step_seconds, merged)",
          // Ordered by period, so that a write touches a few pages and not one for each path.
          """
          CREATE TABLE points (period INTEGER NOT NULL, path INTEGER NOT NULL,
            figures BLOB NOT NULL, PRIMARY KEY (period, path)) WITHOUT ROWID""",
          """
          CREATE TABLE events (id INTEGER PRIMARY KEY, time_seconds REAL NOT NULL, path TEXT,
            kind TEXT NOT NULL, state TEXT, text TEXT NOT NULL)""",
          "CREATE INDEX events_by_path ON events (path)",
          "PRAGMA application_id = " + APPLICATION_ID,
          "PRAGMA user_version = " + VERSION);

  interface Change {
    void make(Database database) throws SQLException;
  }

  final PathTable paths;
  final PointTable points;
  final EventTable events;
  private final Sql sql;

  private Database(Sql sql, List<Tier> tiers) {
    this.sql = sql;
    paths = new PathTable(sql);
    points = new PointTable(sql, paths, tiers);
    events = new EventTable(sql);
  }

  /**
   * Opens or creates a file. Another program's, or a later release's, is refused untouched.
   *
   * @param file null for a nameless file in the system's temporary folder, which ends with the
   *     process however that ends
   */
  static Database open(@Nullable Path file, List<Tier> tiers) throws SQLException {
    SQLiteConfig config = new SQLiteConfig();
    config.setGetGeneratedKeys(false);
    // The log then needs no shared memory, which a full disk or a network file system may refuse.
    config.setLockingMode(SQLiteConfig.LockingMode.EXCLUSIVE);
    // As a URI, since the driver would take a question mark in a plain name for its options.
    String address = "jdbc:sqlite:" + (file == null ? "file:" : file.toUri());
    Database database = new Database(new Sql(config.createConnection(address)), tiers);
    try {
      database.prepare(file != null);
      return database;
    } catch (SQLException e) {
      database.close();
      throw e;
    }
  }

  /** Whether the failure is the file's own, and not that of the disk or its permissions. */
  static boolean isDamage(SQLException failure) {
    return failure.getErrorCode() == SQLiteErrorCode.SQLITE_CORRUPT.code
        || failure.getErrorCode() == SQLiteErrorCode.SQLITE_NOTADB.code;
  }

  static SQLException damage(String what) {
    return new SQLException(what, null, SQLiteErrorCode.SQLITE_CORRUPT.code);
  }

  /** Makes the whole change or none of it. */
  void transact(Change change) throws SQLException {
    try {
      sql.run("BEGIN");
      change.make(this);
      sql.run("COMMIT");
    } catch (SQLException e) {
      recover();
      throw e;
    }
  }

  /** Gets ready for more work after a failure. */
  void recover() {
    sql.forgetStatements();
    paths.forgetIds();
    points.forgetIds();
    try {
      sql.run("ROLLBACK");
    } catch (SQLException noTransaction) {
      // SQLite rolls back by itself on some failures, such as a full disk.
      sql.forgetStatements();
    }
  }

  void close() {
    try {
      sql.close();
    } catch (SQLException e) {
      // What was committed is in the log, which the next start reads.
    }
  }

  private void prepare(boolean lasting) throws SQLException {
    long application = sql.number("PRAGMA application_id");
    long version = sql.number("PRAGMA user_version");
    boolean blank = application == 0 && sql.number("SELECT count(*) FROM sqlite_schema") == 0;
    if (!blank && application != APPLICATION_ID) {
      throw new SQLException("it is another program's database");
    }
    if (!blank && version != VERSION) {
      throw new SQLException(
          "its format has version " + version + ", and this release reads version " + VERSION);
    }
    sql.forEach("PRAGMA journal_mode = " + (lasting ? "WAL" : "MEMORY"), row -> {});
    if (blank) {
      transact(
          database -> {
            for (String statement : SCHEMA) {
              sql.run(statement);
            }
          });
    }
  }
}
