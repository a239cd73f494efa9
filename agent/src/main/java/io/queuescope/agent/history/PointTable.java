package io.queuescope.agent.history;

import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/**
 * The stored points. They are written at the finest tier, and merged into the next once its period
 * is over. Merging works from the file alone, so a crash loses nothing of a long period.
 */
final class PointTable {
  /** One stored period, with a point for each path. After a restart two may have the same start. */
  record Period(long id, int stepSeconds, long startSeconds) {}

  private static final String PERIODS = "SELECT id, step_seconds, start_seconds FROM periods ";

  private final Sql sql;
  private final PathTable paths;
  private final List<Tier> tiers;
  private @Nullable PointCodec writingCodec;
  private @Nullable PointCodec readingCodec;
  private @Nullable Period open;

  PointTable(Sql sql, PathTable paths, List<Tier> tiers) {
    this.sql = sql;
    this.paths = paths;
    this.tiers = tiers;
  }

  /** Stores the finest period that starts then, in place of these paths' last points in it. */
  void write(long startSeconds, Map<String, Point> points) throws SQLException {
    if (writingCodec == null) {
      writingCodec = new PointCodec(sql, true);
      readingCodec = writingCodec;
    }
    if (open == null || open.startSeconds() != startSeconds || !isStored(open)) {
      for (int tier = 1; tier < tiers.size(); tier++) {
        mergeFinished(tiers.get(tier - 1), tiers.get(tier), startSeconds);
      }
      open = begin(tiers.get(0), startSeconds);
    }
    Map<Long, Point> byId = new TreeMap<>();
    for (Map.Entry<String, Point> each : points.entrySet()) {
      byId.put(paths.id(each.getKey()), each.getValue());
    }
    insert(open, byId);
  }

  /** The finest tier that has dropped nothing since this time. */
  Tier finestSince(double timeSeconds) throws SQLException {
    for (Tier tier : tiers) {
      String ofTier = " FROM periods WHERE step_seconds = ?";
      String firstWritten = "SELECT start_seconds" + ofTier + " ORDER BY id LIMIT 1";
      if (sql.number("SELECT count(*)" + ofTier, tier.stepSeconds()) < tier.periods()
          || (double) sql.number(firstWritten, tier.stepSeconds()) <= timeSeconds) {
        return tier;
      }
    }
    return tiers.get(tiers.size() - 1);
  }

  /** The tier's periods that overlap the range, and the finer ones that it does not hold yet. */
  List<Period> periods(Tier tier, Range range) throws SQLException {
    return sql.list(
        PERIODS
            + "WHERE (step_seconds = ?1 OR (step_seconds < ?1 AND NOT merged))"
            + " AND start_seconds + step_seconds > ?2 AND start_seconds < ?3"
            + " ORDER BY start_seconds",
        row -> new Period(row.getLong(1), row.getInt(2), row.getLong(3)),
        tier.stepSeconds(),
        range.fromSeconds(),
        range.toSeconds());
  }

  /** The end of the period written last; 0 if there is none. */
  long lastWrittenSeconds() throws SQLException {
    return sql.number(
        "SELECT total(start_seconds + step_seconds) FROM periods"
            + " WHERE id = (SELECT max(id) FROM periods)");
  }

  /** Hands over a period's points with their paths' names: that of one path, or all if null. */
  void read(Period period, @Nullable String path, BiConsumer<String, Point> visit)
      throws SQLException {
    PointCodec codec = codec();
    sql.forEach(
        "SELECT name, figures FROM points JOIN paths ON paths.id = path WHERE period = ? AND "
            + (path == null ? "? IS NULL" : "name = ?"),
        row -> visit.accept(row.getString(1), codec.decode(row.getBytes(2))),
        period.id(),
        path);
  }

  /** After a transaction has failed, the ids that it handed out mean nothing. */
  void forgetIds() {
    writingCodec = null;
    readingCodec = null;
  }

  /** False if the transaction that began it has failed. */
  private boolean isStored(Period period) throws SQLException {
    return sql.number("SELECT count(*) FROM periods WHERE id = ?", period.id()) == 1;
  }

  private void mergeFinished(Tier fine, Tier coarse, long nowSeconds) throws SQLException {
    Map<Long, List<Long>> parts = new TreeMap<>();
    sql.forEach(
        PERIODS + "WHERE step_seconds = ? AND merged = 0",
        row ->
            parts
                .computeIfAbsent(coarse.startOf((double) row.getLong(3)), key -> new ArrayList<>())
                .add(row.getLong(1)),
        fine.stepSeconds());
    parts.remove(coarse.startOf((double) nowSeconds));
    PointCodec codec = codec();
    for (Map.Entry<Long, List<Long>> whole : parts.entrySet()) {
      Map<Long, Point> merged = new TreeMap<>();
      for (long part : whole.getValue()) {
        sql.forEach(
            "SELECT path, figures FROM points WHERE period = ?",
            row ->
                merged
                    .computeIfAbsent(row.getLong(1), path -> new Point())
                    .add(codec.decode(row.getBytes(2))),
            part);
        sql.run("UPDATE periods SET merged = 1 WHERE id = ?", part);
      }
      insert(begin(coarse, whole.getKey()), merged);
      if (coarse.equals(tiers.get(tiers.size() - 1))) {
        paths.dropThoseWithoutPoints();
      }
    }
  }

  /** Adds a period, and drops the one that was written first if the tier is full. */
  private Period begin(Tier tier, long startSeconds) throws SQLException {
    String ofTier = " FROM periods WHERE step_seconds = ?";
    while (sql.number("SELECT count(*)" + ofTier, tier.stepSeconds()) >= tier.periods()) {
      long oldest = sql.number("SELECT min(id)" + ofTier, tier.stepSeconds());
      sql.run("DELETE FROM points WHERE period = ?", oldest);
      sql.run("DELETE FROM periods WHERE id = ?", oldest);
    }
    sql.run(
        "INSERT INTO periods (step_seconds, start_seconds) VALUES (?, ?)",
        tier.stepSeconds(),
        startSeconds);
    return new Period(sql.number("SELECT last_insert_rowid()"), tier.stepSeconds(), startSeconds);
  }

  private void insert(Period period, Map<Long, Point> byPath) throws SQLException {
    PointCodec codec = codec();
    for (Map.Entry<Long, Point> each : byPath.entrySet()) {
      sql.run(
          "INSERT OR REPLACE INTO points VALUES (?, ?, ?)",
          period.id(),
          each.getKey(),
          codec.encode(each.getValue()));
    }
  }

  private PointCodec codec() throws SQLException {
    if (readingCodec == null) {
      readingCodec = new PointCodec(sql, false);
    }
    return readingCodec;
  }
}
