package io.queuescope.agent.input;

import io.queuescope.probe.input.InputException;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * The kinds of quantity that users type, each read into its base unit. k, M, G and T are decimal.
 */
public enum Unit {
  BITS_PER_SECOND("a bit rate such as 10Mbit/s"),
  SECONDS("a time such as 50ms"),
  BYTES("a size such as 1500B"),
  PER_SECOND("a rate such as 100/s"),
  NUMBER("a number");

  private static final int LONGEST_TEXT = 100;
  private static final Pattern SPACE = Pattern.compile("\\h");
  private static final Pattern QUANTITY =
      Pattern.compile(
          "([-+]?(?:\\d|[.,]\\d)(?:[\\d.,]|[_' ](?=\\d{3}(?!\\d)))*)([eE][-+]?\\d{1,4})? *(.*)");
  private static final Pattern COMMA_THOUSANDS =
      Pattern.compile("[-+]?[1-9]\\d{0,2}(,\\d{3})+(\\.\\d*)?");
  private static final Pattern POINT_THOUSANDS =
      Pattern.compile("[-+]?[1-9]\\d{0,2}(\\.\\d{3})+(,\\d*)?");
  private static final Pattern ONE_GROUP = Pattern.compile("[-+]?[1-9]\\d{0,2}[.,]\\d{3}");
  private static final Pattern DATA =
      Pattern.compile("(?i)([kmgt]i?)?(bits?|bytes?|b)?(/s|/sec|ps)?");
  private static final Pattern FREQUENCY =
      Pattern.compile("([kKM]?)(?i:|/s|/sec|pps|hz|p(?:ackets|kts?)?/s)");
  private static final Pattern MINUTES_AND_MORE =
      Pattern.compile("(\\d+(?:d|h|m|min)) ?(\\d+[a-z].*)");
  private static final Map<String, Double> TIMES =
      Map.ofEntries(
          Map.entry("", 1.0),
          Map.entry("ns", 1e-9),
          Map.entry("us", 1e-6),
          Map.entry("usec", 1e-6),
          Map.entry("\u00b5s", 1e-6),
          Map.entry("\u03bcs", 1e-6),
          Map.entry("ms", 1e-3),
          Map.entry("msec", 1e-3),
          Map.entry("s", 1.0),
          Map.entry("sec", 1.0),
          Map.entry("second", 1.0),
          Map.entry("seconds", 1.0),
          Map.entry("m", 60.0),
          Map.entry("min", 60.0),
          Map.entry("minute", 60.0),
          Map.entry("minutes", 60.0),
          Map.entry("h", 3600.0),
          Map.entry("hour", 3600.0),
          Map.entry("hours", 3600.0),
          Map.entry("d", 86400.0));

  private final String expectation;

  Unit(String expectation) {
    this.expectation = expectation;
  }

  /**
   * The finite value of {@code text} in this unit.
   *
   * @throws InputException with the cause but not the place, which the caller knows
   */
  public double parse(String text) {
    if (text.length() > LONGEST_TEXT) {
      throw notThisKind(text.substring(0, 20) + "...");
    }
    String plain =
        SPACE.matcher(text).replaceAll(" ").replace('\u2212', '-').replace('\u2019', '\'').strip();
    Matcher compound = MINUTES_AND_MORE.matcher(plain);
    if (this == SECONDS && compound.matches()) {
      return parse(compound.group(1)) + parse(compound.group(2));
    }
    Matcher parts = QUANTITY.matcher(plain);
    double factor = parts.matches() ? factor(parts.group(3).replace(" ", "")) : Double.NaN;
    if (Double.isNaN(factor)) {
      throw notThisKind(text);
    }
    boolean wholeBytes = this == BYTES && factor == 1 && parts.group(2) == null;
    String digits = withDecimalPoint(parts.group(1), wholeBytes, text);
    if (wholeBytes
        && ONE_GROUP.matcher(digits).matches()
        && (!parts.group(3).isEmpty() || digits.endsWith("00"))) {
      String fraction = new BigDecimal(digits).stripTrailingZeros().toPlainString();
      throw ambiguous("point", text, digits.replace(".", "") + " or " + fraction);
    }
    try {
      // Decimal arithmetic makes 30us the same double as 0.00003.
      BigDecimal number = new BigDecimal(digits + (parts.group(2) == null ? "" : parts.group(2)));
      double value =
          number.multiply(BigDecimal.valueOf(factor), MathContext.DECIMAL128).doubleValue();
      if (Double.isInfinite(value)) {
        throw new InputException("'" + text + "' is too large");
      }
      return value;
    } catch (NumberFormatException e) {
      throw notThisKind(text);
    }
  }

  private InputException notThisKind(String text) {
    return new InputException("'" + text + "' is not " + expectation);
  }

  private static InputException ambiguous(String sign, String text, String choices) {
    return new InputException("the " + sign + " in '" + text + "' is ambiguous: write " + choices);
  }

  private static String withDecimalPoint(String typed, boolean wholeBytes, String text) {
    String digits = typed.replaceAll("[_' ]", "");
    if (ONE_GROUP.matcher(digits).matches()) {
      // Nobody means 1.5 bytes, but a mean size of 99.987 is one.
      if (digits.contains(".")) {
        return wholeBytes && digits.indexOf('.') == 1 ? digits.replace(".", "") : digits;
      }
      if (!wholeBytes) {
        throw ambiguous("comma", text, digits.replace(",", "") + " or " + digits.replace(',', '.'));
      }
    }
    if (COMMA_THOUSANDS.matcher(digits).matches()) {
      return digits.replace(",", "");
    }
    return (POINT_THOUSANDS.matcher(digits).matches() ? digits.replace(".", "") : digits)
        .replace(',', '.');
  }

  /** Base units in one {@code suffix}, or NaN if it is no unit of this kind. */
  private double factor(String suffix) {
    String lower = suffix.toLowerCase(Locale.ROOT);
    return switch (this) {
      case BITS_PER_SECOND, BYTES -> dataFactor(suffix);
      case SECONDS -> TIMES.getOrDefault(lower, Double.NaN);
      case PER_SECOND -> frequencyFactor(suffix);
      case NUMBER -> suffix.isEmpty() ? 1 : suffix.equals("%") ? 0.01 : Double.NaN;
    };
  }

  private static double frequencyFactor(String suffix) {
    Matcher parts = FREQUENCY.matcher(suffix);
    if (parts.matches()) {
      return multiple(parts.group(1));
    }
    String period = suffix.startsWith("/") ? suffix.substring(1).toLowerCase(Locale.ROOT) : "";
    return period.isEmpty() ? Double.NaN : 1 / TIMES.getOrDefault(period, Double.NaN);
  }

  private double dataFactor(String suffix) {
    Matcher parts = DATA.matcher(suffix);
    if (!parts.matches()) {
      return Double.NaN;
    }
    double multiple = multiple(parts.group(1) == null ? "" : parts.group(1));
    String what = parts.group(2) == null ? "" : parts.group(2);
    String per = parts.group(3) == null ? "" : parts.group(3);
    boolean bytes = what.equals("B") || what.toLowerCase(Locale.ROOT).startsWith("byte");
    if (this == BYTES) {
      if (what.equals("b") && per.isEmpty()) {
        throw new InputException("'" + suffix + "' may be bits or bytes: write bit or B");
      }
      return !per.isEmpty() ? Double.NaN : bytes || what.isEmpty() ? multiple : multiple / 8;
    }
    if (what.equals("B") && (per.equals("PS") || per.equals("/S"))) {
      throw new InputException(
          "'" + suffix + "' may be bits or bytes a second: write bit/s or B/s");
    }
    if (what.isEmpty() ? !per.isEmpty() : bytes && per.isEmpty()) {
      return Double.NaN;
    }
    return bytes ? 8 * multiple : multiple;
  }

  private static double multiple(String prefix) {
    int power = prefix.isEmpty() ? 0 : 1 + "kmgt".indexOf(Character.toLowerCase(prefix.charAt(0)));
    return Math.pow(prefix.length() == 2 ? 1024 : 1000, power);
  }
}
