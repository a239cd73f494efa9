package io.queuescope.probe.trace.internal;

import java.io.IOException;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Where a trace keeps what; -1 for an optional column that it lacks.
 *
 * @param count how many cells the header has
 */
record TraceColumns(char delimiter, int count, int seq, int send, int receive, int size, int busy) {
  private static final int MOST_LINES_BEFORE_HEADER = 100;
  private static final Pattern DECORATION = Pattern.compile("[^a-z0-9]");

  /** Reads up to the header, past any title. Null if there is none, so that this is no trace. */
  static @Nullable TraceColumns find(TextLines lines) throws IOException {
    while (lines.number() < MOST_LINES_BEFORE_HEADER && lines.advance()) {
      for (char delimiter : new char[] {',', ';', '\t', '|'}) {
        List<String> names = lines.cells(delimiter).stream().map(TraceColumns::plain).toList();
        if (names.size() > 1 && (names.contains("sendns") || names.contains("recvns"))) {
          return new TraceColumns(
              delimiter,
              names.size(),
              index(lines, names, "seq", false),
              index(lines, names, "send_ns", true),
              index(lines, names, "recv_ns", true),
              index(lines, names, "size_bytes", true),
              index(lines, names, "busy", false));
        }
      }
    }
    return null;
  }

  /** Whether a row repeats the header, as where two files were joined. */
  boolean repeatedIn(List<String> cells) {
    return send < cells.size() && plain(cells.get(send)).equals("sendns");
  }

  private static int index(TextLines lines, List<String> names, String column, boolean required) {
    int index = names.indexOf(plain(column));
    if (index < 0 && required) {
      throw lines.refusal("the header lacks the column " + column);
    }
    if (index != names.lastIndexOf(plain(column))) {
      throw lines.refusal("the header has the column " + column + " twice");
    }
    return index;
  }

  private static String plain(String name) {
    return DECORATION.matcher(name.toLowerCase(Locale.ROOT)).replaceAll("");
  }
}
