package io.queuescope.agent.history;

import java.nio.ByteBuffer;
import java.sql.SQLException;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A point as it is stored: for each known figure one byte, its id in the table {@code figures}, and
 * its value as a big-endian IEEE 754 single.
 */
final class PointCodec {
  private static final int ENTRY_BYTES = 1 + Float.BYTES;
  private static final int IDS = 256;

  private final int[] idOfColumn = new int[Column.ALL.size()];
  private final @Nullable Column[] columnOfId = new Column[IDS];
  private final ByteBuffer buffer = ByteBuffer.allocate(ENTRY_BYTES * Column.ALL.size());

  /** Reads the file's ids. With {@code forWriting}, columns that it lacks are added to it. */
  PointCodec(Sql sql, boolean forWriting) throws SQLException {
    if (forWriting) {
      for (Column column : Column.ALL) {
        sql.run("INSERT OR IGNORE INTO figures (key) VALUES (?)", column.key());
      }
    }
    Map<String, Integer> ids = new HashMap<>();
    sql.forEach("SELECT key, id FROM figures", row -> ids.put(row.getString(1), row.getInt(2)));
    for (Column column : Column.ALL) {
      Integer id = ids.get(column.key());
      if (id != null && (id < 0 || id >= IDS)) {
        throw Database.damage("a figure's id is out of range");
      } else if (id != null) {
        idOfColumn[column.index()] = id;
        columnOfId[id] = column;
      }
    }
  }

  byte[] encode(Point point) {
    buffer.clear();
    for (Column column : Column.ALL) {
      if (!Float.isNaN(point.get(column))) {
        buffer.put((byte) idOfColumn[column.index()]).putFloat(point.get(column));
      }
    }
    return Arrays.copyOf(buffer.array(), buffer.position());
  }

  /** Figures that only a later release knows are passed over. */
  Point decode(byte @Nullable [] bytes) throws SQLException {
    if (bytes == null || bytes.length % ENTRY_BYTES != 0) {
      throw Database.damage("a point is cut short");
    }
    Point point = new Point();
    for (ByteBuffer entries = ByteBuffer.wrap(bytes); entries.hasRemaining(); ) {
      Column column = columnOfId[Byte.toUnsignedInt(entries.get())];
      float value = entries.getFloat();
      if (column != null) {
        point.add(column, value, 0);
      }
    }
    return point;
  }
}
