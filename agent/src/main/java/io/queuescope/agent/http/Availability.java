package io.queuescope.agent.http;

import io.queuescope.agent.history.Point;
import io.queuescope.agent.history.Range;
import io.queuescope.agent.output.Json;
import io.queuescope.collector.PathState;
import java.io.IOException;
import java.io.OutputStream;
import java.io.OutputStreamWriter;
import java.io.Writer;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.nio.charset.StandardCharsets;
import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Each path's availability and time in each state over a range, as JSON or CSV. */
final class Availability {
  static final String CSV = "text/csv; charset=utf-8; header=present";

  /** Without it, Excel reads the names in the system's old code page. */
  private static final char BYTE_ORDER_MARK = '\uFEFF';

  /**
   * Names that a spreadsheet would not leave as they are: all that start with no letter (formulas,
   * numbers, dates, addresses), and the words that it takes for a truth value or a date.
   */
  private static final Pattern CONVERTED =
      Pattern.compile(
          "(?is)\\P{L}.*|true|false|(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*[-/., ]*\\d[-/.,\\d ]*");

  /** Where the list separator is one of these, a spreadsheet starts a cell even within quotes. */
  private static final Pattern FORMULA_AFTER_SEPARATOR =
      Pattern.compile("(?<=[;\t\r\n])(?=[-=+@])");

  private record Row(
      String name,
      @Nullable Double availability,
      @Nullable Double loss,
      Map<String, Double> stateSeconds) {}

  private record Document(double from, double to, List<Row> paths) {}

  private Availability() {}

  static void writeJson(Map<String, Point> totals, Range range, OutputStream out)
      throws IOException {
    Json.write(new Document(range.fromSeconds(), range.toSeconds(), rows(totals)), out);
  }

  /** As RFC 4180 has it. */
  static void writeCsv(Map<String, Point> totals, Range range, OutputStream out)
      throws IOException {
    Writer csv = new OutputStreamWriter(out, StandardCharsets.UTF_8);
    csv.append(BYTE_ORDER_MARK).append("path,from,to,availability_percent,loss_percent");
    for (PathState state : PathState.values()) {
      csv.append(",").append(state.toString()).append("_seconds");
    }
    for (Row row : rows(totals)) {
      csv.append("\r\n").append(textCell(row.name()));
      csv.append(",").append(time(range.fromSeconds())).append(",").append(time(range.toSeconds()));
      csv.append(",").append(percent(row.availability())).append(",").append(percent(row.loss()));
      for (double seconds : row.stateSeconds().values()) {
        csv.append(",").append(String.valueOf(Math.round(seconds)));
      }
    }
    csv.append("\r\n").flush();
  }

  /** A leading apostrophe is the mark by which spreadsheets keep a cell as text. */
  static String textCell(String name) {
    String marked = FORMULA_AFTER_SEPARATOR.matcher(name).replaceAll("'");
    return '"'
        + (CONVERTED.matcher(name).matches() ? "'" : "")
        + marked.replace("\"", "\"\"")
        + '"';
  }

  private static List<Row> rows(Map<String, Point> totals) {
    return totals.entrySet().stream().map(path -> row(path.getKey(), path.getValue())).toList();
  }

  private static Row row(String name, Point total) {
    Map<String, Double> stateSeconds = new LinkedHashMap<>();
    for (PathState state : PathState.values()) {
      stateSeconds.put(state.toString(), Math.round(1e3 * total.secondsIn(state)) / 1e3);
    }
    return new Row(name, known(total.availability()), known(total.loss()), stateSeconds);
  }

  private static @Nullable Double known(double share) {
    return Double.isFinite(share) ? share : null;
  }

  private static String percent(@Nullable Double share) {
    return share == null
        ? ""
        : BigDecimal.valueOf(100 * share)
            .setScale(4, RoundingMode.HALF_UP)
            .stripTrailingZeros()
            .toPlainString();
  }

  private static String time(double seconds) {
    return Instant.ofEpochMilli((long) (1e3 * Math.floor(seconds))).toString();
  }
}
