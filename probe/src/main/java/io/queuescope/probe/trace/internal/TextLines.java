package io.queuescope.probe.trace.internal;

import io.queuescope.probe.input.InputException;
import java.io.IOException;
import java.io.Reader;
import java.util.ArrayList;
import java.util.List;

/** Lines of bounded length, ended by LF, CRLF or CR, and their cells. */
public final class TextLines {
  static final int LONGEST_LINE = 1 << 16;

  private final String name;
  private final Reader in;
  private final char[] buffer = new char[2 * LONGEST_LINE];
  private final List<String> cells = new ArrayList<>();
  private int next;
  private int end;
  private int lineStart;
  private int lineEnd;
  private long number;
  private boolean drained;
  private boolean afterReturn;
  private boolean terminated;

  public TextLines(String name, Reader in) {
    this.name = name;
    this.in = in;
  }

  /** Moves to the next line, if there is one. A line that is too long comes in pieces. */
  public boolean advance() throws IOException {
    if (end - next <= LONGEST_LINE && !drained) {
      refill();
    }
    if (afterReturn && next < end && buffer[next] == '\n') {
      next++;
    }
    if (next == end) {
      return false;
    }
    lineStart = next;
    int limit = Math.min(end, next + LONGEST_LINE);
    while (next < limit && buffer[next] != '\n' && buffer[next] != '\r') {
      next++;
    }
    lineEnd = next;
    terminated = next < limit;
    afterReturn = terminated && buffer[next++] == '\r';
    number++;
    return true;
  }

  boolean tooLong() {
    return lineEnd - lineStart == LONGEST_LINE;
  }

  /** False for a last line without its line break. */
  boolean terminated() {
    return terminated;
  }

  long number() {
    return number;
  }

  public String text() {
    return new String(buffer, lineStart, lineEnd - lineStart);
  }

  /** The cells without quotes and surrounding space. The list is reused. */
  List<String> cells(char delimiter) {
    cells.clear();
    int from = lineStart;
    boolean quoted = false;
    for (int at = lineStart; at <= lineEnd; at++) {
      if (at == lineEnd || (buffer[at] == delimiter && !quoted)) {
        cells.add(cell(from, at));
        from = at + 1;
      } else if (buffer[at] == '"') {
        quoted = !quoted;
      }
    }
    return cells;
  }

  public InputException refusal(String why) {
    return refusal(number, why);
  }

  InputException refusal(long line, String why) {
    return new InputException(name + ":" + line + ": " + why);
  }

  private String cell(int from, int to) {
    int first = from;
    int last = to;
    // ="123" and '123 are how spreadsheets keep a long number as text.
    while (first < last && (padding(buffer[first]) || buffer[first] == '=')) {
      first++;
    }
    while (last > first && padding(buffer[last - 1])) {
      last--;
    }
    return new String(buffer, first, last - first);
  }

  private static boolean padding(char c) {
    return c <= ' '
        || c == '"'
        || c == '\''
        || (c > '~' && (Character.isSpaceChar(c) || c == '\uFEFF' || c == '\u200B'));
  }

  private void refill() throws IOException {
    System.arraycopy(buffer, next, buffer, 0, end - next);
    end -= next;
    next = 0;
    while (!drained && end < buffer.length) {
      int read = in.read(buffer, end, buffer.length - end);
      drained = read < 0;
      end += Math.max(0, read);
    }
  }
}
