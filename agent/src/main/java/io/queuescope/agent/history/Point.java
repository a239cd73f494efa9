package io.queuescope.agent.history;

import com.fasterxml.jackson.core.JsonGenerator;
import io.queuescope.collector.PathReport;
import io.queuescope.collector.PathState;
import java.io.IOException;
import java.util.Arrays;

/** A path's figures over one period of time. Single precision is ample, and halves the memory. */
public final class Point {
  private static final PathState[] STATES = PathState.values();

  /** By column; NaN where the figure was never known. */
  private final float[] values = new float[Column.ALL.size()];

  /** For a mean, the time that it covers so far. */
  private final float[] weightsSeconds = new float[Column.ALL.size()];

  Point() {
    clear();
  }

  void clear() {
    Arrays.fill(values, Float.NaN);
    Arrays.fill(weightsSeconds, 0);
  }

  /** Takes in the figures of a report that was current for this long. */
  void add(PathReport report, double seconds) {
    for (Column column : Column.ALL) {
      Double value = column.reading().apply(report);
      if (value != null) {
        add(column, value.floatValue(), seconds);
      }
    }
  }

  /** Takes in another period. */
  void add(Point other) {
    double seconds = other.seconds();
    for (Column column : Column.ALL) {
      add(column, other.get(column), seconds);
    }
  }

  void add(Column column, float value, double seconds) {
    if (!Float.isFinite(value)) {
      return;
    }
    int at = column.index();
    float before = values[at];
    weightsSeconds[at] += (float) seconds;
    values[at] =
        Float.isNaN(before)
            ? value
            : switch (column.merge()) {
              case SUM -> before + value;
              case MOST -> Math.max(before, value);
              case LEAST -> Math.min(before, value);
              case MEAN ->
                  seconds > 0
                      ? (float) (before + (value - before) * seconds / weightsSeconds[at])
                      : before;
            };
  }

  /** NaN if it was never known. */
  float get(Column column) {
    return values[column.index()];
  }

  public double secondsIn(PathState state) {
    return sum(Column.secondsIn(state));
  }

  /** The time for which the path was watched. */
  public double seconds() {
    double seconds = 0;
    for (PathState state : STATES) {
      seconds += secondsIn(state);
    }
    return seconds;
  }

  /** The share of the time in a known state in which the path was not down; NaN without any. */
  public double availability() {
    return 1 - secondsIn(PathState.DOWN) / (seconds() - secondsIn(PathState.UNKNOWN));
  }

  /** The share of all probes that were lost; NaN if there were none. */
  public double loss() {
    return sum(Column.LOST) / (sum(Column.LOST) + sum(Column.RECEIVED));
  }

  /** Writes the known figures into the JSON object that is open. */
  public void writeFields(JsonGenerator json) throws IOException {
    json.writeStringField("state", worstState().toString());
    if (!Double.isNaN(loss())) {
      json.writeNumberField("loss", (float) loss());
    }
    String open = "";
    for (Column column : Column.ALL) {
      if (Float.isNaN(get(column))) {
        continue;
      }
      int dot = column.key().indexOf('.');
      String object = column.key().substring(0, Math.max(0, dot));
      if (!object.equals(open)) {
        if (!open.isEmpty()) {
          json.writeEndObject();
        }
        if (!object.isEmpty()) {
          json.writeObjectFieldStart(object);
        }
        open = object;
      }
      json.writeNumberField(column.key().substring(dot + 1), get(column));
    }
    if (!open.isEmpty()) {
      json.writeEndObject();
    }
  }

  private PathState worstState() {
    PathState worst = PathState.UNKNOWN;
    for (PathState state : STATES) {
      worst = secondsIn(state) > 0 ? state : worst;
    }
    return worst;
  }

  private double sum(Column column) {
    return Float.isNaN(get(column)) ? 0 : get(column);
  }
}
