package io.queuescope.probe.trace.internal;

import io.queuescope.collector.OutcomeSink;
import io.queuescope.collector.ProbeOutcome;
import io.queuescope.collector.ProbeOutcome.Busy;
import io.queuescope.probe.input.InputException;
import io.queuescope.probe.input.TextEncoding;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.function.BooleanSupplier;
import java.util.regex.Pattern;

/**
 * Reads a one-way CSV trace, {@code seq,send_ns,recv_ns,size_bytes,busy}, however a spreadsheet
 * saved it. The whole file is checked and sorted before the first outcome is passed on.
 */
public final class TraceReader {
  private static final int ROWS_IN_MEMORY = 500_000;
  private static final int LARGEST_PACKET_BYTES = 1 << 20;
  private static final Set<String> NO_VALUE =
      Set.of("", "-", "na", "n/a", "#n/a", "nan", "null", "none", "lost", "\\n");
  private static final Set<String> YES = Set.of("true", "yes", "y", "t");
  private static final Set<String> NO = Set.of("false", "no", "n", "f");

  /** Such a cell starts like a comment, but its row is data. */
  private static final Pattern SPREADSHEET_ERROR =
      Pattern.compile("#\\S+[!?]|#[NV/.AD]{2,3}|#{3,}");

  private final TextLines lines;
  private final TraceColumns columns;
  private final WholeNumbers numbers;
  private final List<String> warnings = new ArrayList<>();

  private TraceReader(TextLines lines, TraceColumns columns) {
    this.lines = lines;
    this.columns = columns;
    numbers = new WholeNumbers(lines);
  }

  /**
   * Feeds {@code sink} and returns any warnings.
   *
   * @param cutOff tells, at the end of the input, whether that came early
   */
  public static List<String> read(
      String name, InputStream in, BooleanSupplier cutOff, OutcomeSink sink) throws IOException {
    return read(name, in, cutOff, sink, ROWS_IN_MEMORY);
  }

  static List<String> read(
      String name, InputStream in, BooleanSupplier cutOff, OutcomeSink sink, int rowsInMemory)
      throws IOException {
    TextLines lines = new TextLines(name, TextEncoding.open(in));
    TraceColumns columns = TraceColumns.find(lines);
    if (columns == null) {
      throw new InputException(
          name
              + " is not a capture (pcap or pcapng), a recording, a log of ping, irtt or flent, or a"
              + " CSV trace with the columns send_ns, recv_ns and size_bytes");
    }
    TraceReader reader = new TraceReader(lines, columns);
    try (RowSorter rows = new RowSorter(rowsInMemory)) {
      reader.readRows(rows, cutOff);
      TraceOutcomes outcomes = new TraceOutcomes(sink, columns.seq() >= 0);
      rows.drain(outcomes);
      outcomes.finish();
    }
    return reader.warnings;
  }

  private void readRows(RowSorter rows, BooleanSupplier cutOff) throws IOException {
    long headerLine = lines.number();
    boolean any = false;
    while (lines.advance()) {
      if (lines.tooLong()) {
        throw lines.refusal("the line is longer than " + TextLines.LONGEST_LINE + " characters");
      }
      List<String> cells = lines.cells(columns.delimiter());
      if (skippable(cells)) {
        continue;
      }
      if (!lines.terminated() && any && (cutOff.getAsBoolean() || lacksItsEnd(cells))) {
        warnings.add("the file is cut off in line " + lines.number() + ", which was left out");
      } else {
        rows.add(row(cells));
        any = true;
      }
    }
    if (!any) {
      throw lines.refusal(headerLine, "the trace has a header but no rows");
    }
    String rounded = numbers.checkPrecision();
    if (rounded != null) {
      warnings.add(rounded);
    }
  }

  /** Blank rows, comments and repeated headers. */
  private boolean skippable(List<String> cells) {
    String send = cell(cells, columns.send());
    if (comment(cells)) {
      return true;
    }
    if (!send.isEmpty() && Character.isDigit(send.charAt(0))) {
      return false;
    }
    return cells.stream().allMatch(String::isEmpty) || columns.repeatedIn(cells);
  }

  private static boolean comment(List<String> cells) {
    String first = cells.get(0);
    return first.startsWith("#")
        && (cells.size() == 1 || !SPREADSHEET_ERROR.matcher(first).matches());
  }

  private boolean lacksItsEnd(List<String> cells) {
    return cell(cells, columns.send()).isEmpty() || cell(cells, columns.size()).isEmpty();
  }

  private TraceRow row(List<String> cells) {
    for (int extra = columns.count(); extra < cells.size(); extra++) {
      if (!cells.get(extra).isEmpty()) {
        throw lines.refusal(
            "the row has more cells than the header's "
                + columns.count()
                + "; a number that holds a '"
                + columns.delimiter()
                + "' needs quotes");
      }
    }
    long sendNs = numbers.time("send_ns", cell(cells, columns.send()));
    long receiveNs = receiveNs(cell(cells, columns.receive()), sendNs);
    long sizeBytes = numbers.count("size_bytes", cell(cells, columns.size()));
    if (sizeBytes < 1 || sizeBytes > LARGEST_PACKET_BYTES) {
      throw lines.refusal(
          "size_bytes must be from 1 to " + LARGEST_PACKET_BYTES + ", not " + sizeBytes);
    }
    long seq = columns.seq() < 0 ? 0 : numbers.count("seq", cell(cells, columns.seq()));
    return new TraceRow(seq, sendNs, receiveNs, (int) sizeBytes, busy(cell(cells, columns.busy())));
  }

  private long receiveNs(String cell, long sendNs) {
    if (noValue(cell)) {
      return ProbeOutcome.NO_TIME;
    }
    long receiveNs = numbers.time("recv_ns", cell);
    if ((receiveNs == 0 || receiveNs == -1) && sendNs > 0) {
      throw lines.refusal("recv_ns is " + receiveNs + "; leave it empty for a lost probe");
    }
    return receiveNs;
  }

  private Busy busy(String cell) {
    if (noValue(cell)) {
      return Busy.UNKNOWN;
    }
    String word = cell.toLowerCase(Locale.ROOT);
    if (YES.contains(word) || NO.contains(word)) {
      return YES.contains(word) ? Busy.YES : Busy.NO;
    }
    long flag = Character.isDigit(cell.charAt(0)) ? numbers.count("busy", cell) : -1;
    if (flag != 0 && flag != 1) {
      throw lines.refusal("busy must be 0 or 1, not " + WholeNumbers.shown(cell));
    }
    return flag == 1 ? Busy.YES : Busy.NO;
  }

  private static boolean noValue(String cell) {
    return cell.length() <= 4 && NO_VALUE.contains(cell.toLowerCase(Locale.ROOT));
  }

  /** Some spreadsheets drop a row's empty cells at its end. */
  private static String cell(List<String> cells, int column) {
    return column >= 0 && column < cells.size() ? cells.get(column) : "";
  }
}
