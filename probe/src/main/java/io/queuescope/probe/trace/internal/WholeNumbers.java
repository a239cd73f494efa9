package io.queuescope.probe.trace.internal;

import java.math.BigDecimal;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Reads whole numbers as spreadsheets write them: grouped, with zeros after a decimal point or
 * comma, or with an exponent. It keeps track of digits that were rounded away.
 */
final class WholeNumbers {
  /** Times beyond this, the year 2106, would overflow when subtracted. */
  private static final long LARGEST = (1L << 32) * 1_000_000_000L;

  private static final int LONGEST_NUMBER = 64;
  private static final Pattern GROUPED =
      Pattern.compile(
          "([+-]?[1-9]\\d{0,2}([.,'\u2019_\\h\uFFFD])(?:\\d{2,3}\\2)*\\d{3})(?:(?!\\2)[.,]0+)?");
  private static final Pattern DECIMAL =
      Pattern.compile("([+-]?\\d+)(?:([.,])(\\d*))?(?:[eE]([+-]?\\d{1,3}))?");

  /** Spreadsheets keep 15 digits, so a time since 1970 in nanoseconds ends in four zeros. */
  private static final long NINETEEN_DIGITS = 1_000_000_000_000_000_000L;

  private static final int FEWEST_TIMES_TO_SUSPECT = 8;

  private final TextLines lines;
  private char decimalMark;
  private char groupMark;
  private int mostDigitsWithExponent;
  private int longestWithExponent;
  private long lineWithExponent;
  private String cellWithExponent = "";
  private long longTimes;
  private long firstLongTimeLine;
  private boolean anySixteenthDigit;
  private boolean anyFifteenthDigit;

  WholeNumbers(TextLines lines) {
    this.lines = lines;
  }

  long time(String column, String cell) {
    long value = read(column, cell, true);
    if (Math.abs(value) >= NINETEEN_DIGITS) {
      firstLongTimeLine = longTimes++ == 0 ? lines.number() : firstLongTimeLine;
      anySixteenthDigit |= value % 10_000 != 0;
      anyFifteenthDigit |= value % 100_000 != 0;
    }
    return value;
  }

  long count(String column, String cell) {
    return read(column, cell, false);
  }

  /**
   * Refuses a file whose times were rounded to more than a microsecond, and returns a warning for
   * finer rounding. One cell cannot tell, since its last digits may happen to be zeros.
   */
  @Nullable String checkPrecision() {
    String remedy = "; import the time columns as text, or use the original file";
    int digitsLost = longestWithExponent - mostDigitsWithExponent;
    if (digitsLost > 3) {
      throw lines.refusal(
          lineWithExponent,
          "the times have lost their last digits, as in '" + cellWithExponent + "'" + remedy);
    }
    if (longTimes >= FEWEST_TIMES_TO_SUSPECT && anyFifteenthDigit && !anySixteenthDigit) {
      throw lines.refusal(
          firstLongTimeLine,
          "the times have lost all digits after the 15th, as in a spreadsheet" + remedy);
    }
    return digitsLost > 0
        ? "the times have lost their last digits, as in '" + cellWithExponent + "'" + remedy
        : null;
  }

  private long read(String column, String cell, boolean time) {
    long value = 0;
    int length = cell.length();
    int at = 0;
    while (at < length
        && value <= LARGEST / 10
        && cell.charAt(at) >= '0'
        && cell.charAt(at) <= '9') {
      value = 10 * value + (cell.charAt(at++) - '0');
    }
    if (at == length && length > 0 && value <= LARGEST) {
      return value;
    }
    BigDecimal number =
        length <= LONGEST_NUMBER ? spelled(column, cell.replace('\u2212', '-'), time) : null;
    if (number == null || number.stripTrailingZeros().scale() > 0) {
      throw lines.refusal(column + " must be a whole number, not " + shown(cell));
    }
    if (number.abs().compareTo(BigDecimal.valueOf(LARGEST)) > 0) {
      throw lines.refusal(column + " is too large: " + shown(cell));
    }
    return number.longValue();
  }

  private @Nullable BigDecimal spelled(String column, String cell, boolean time) {
    Matcher grouped = GROUPED.matcher(cell);
    Matcher decimal = DECIMAL.matcher(cell);
    boolean isDecimal = decimal.matches();
    if (grouped.matches() && (!isDecimal || groups(column, cell, grouped.group(2).charAt(0)))) {
      char mark = grouped.group(2).charAt(0);
      groupMark = !isDecimal && (mark == '.' || mark == ',') ? mark : groupMark;
      return new BigDecimal(grouped.group(1).replace(grouped.group(2), ""));
    }
    if (!isDecimal) {
      return null;
    }
    decimalMark = decimal.group(2) == null ? decimalMark : decimal.group(2).charAt(0);
    BigDecimal number = new BigDecimal(cell.replace(',', '.'));
    if (time && decimal.group(4) != null && number.signum() != 0) {
      mostDigitsWithExponent = Math.max(mostDigitsWithExponent, number.precision());
      if (number.precision() - number.scale() > longestWithExponent) {
        longestWithExponent = number.precision() - number.scale();
        lineWithExponent = lines.number();
        cellWithExponent = cell;
      }
    }
    return number;
  }

  /** Whether the one mark in "1,500" or "31.000" groups digits, by what other cells have shown. */
  private boolean groups(String column, String cell, char mark) {
    if (mark == groupMark || mark == decimalMark) {
      return mark == groupMark;
    }
    if (groupMark == 0 && decimalMark == 0 && cell.endsWith("000")) {
      throw lines.refusal(
          column
              + " is ambiguous: "
              + shown(cell)
              + " may be thousands or not; remove the '"
              + mark
              + "'");
    }
    return groupMark == 0;
  }

  static String shown(String cell) {
    if (cell.isEmpty()) {
      return "empty";
    }
    return "'" + (cell.length() > 40 ? cell.substring(0, 40) + "..." : cell) + "'";
  }
}
