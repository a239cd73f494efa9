package io.queuescope.agent.model.question;

import io.queuescope.agent.input.Unit;
import java.math.BigDecimal;
import java.math.MathContext;

/** Writes a value with enough digits to be typed back into a scenario. */
final class Amounts {
  private static final MathContext DIGITS = new MathContext(6);
  private static final String[] MULTIPLES = {"", "k", "M", "G", "T"};
  private static final String[] TIMES = {"s", "ms", "us", "ns"};

  private Amounts() {}

  static String precisely(double value, Unit unit) {
    int thousands = value == 0 ? 0 : (int) Math.floor(Math.log10(Math.abs(value)) / 3);
    int up = Math.max(0, Math.min(MULTIPLES.length - 1, thousands));
    int down = Math.max(0, Math.min(TIMES.length - 1, -thousands));
    return switch (unit) {
      case BITS_PER_SECOND -> digits(value, up) + " " + MULTIPLES[up] + "bit/s";
      case BYTES -> digits(value, up) + " " + MULTIPLES[up] + "B";
      case SECONDS -> digits(value, -down) + " " + TIMES[down];
      case PER_SECOND -> digits(value, 0) + "/s";
      case NUMBER -> digits(value, 0);
    };
  }

  /** For an axis's label. */
  static String baseUnit(Unit unit) {
    return switch (unit) {
      case BITS_PER_SECOND -> " (bit/s)";
      case BYTES -> " (bytes)";
      case SECONDS -> " (s)";
      case PER_SECOND -> " (1/s)";
      case NUMBER -> "";
    };
  }

  private static String digits(double value, int thousands) {
    BigDecimal scaled =
        BigDecimal.valueOf(value).scaleByPowerOfTen(-3 * thousands).stripTrailingZeros();
    BigDecimal rounded = scaled.scale() <= 0 ? scaled : scaled.round(DIGITS).stripTrailingZeros();
    return rounded.scale() <= 0 ? rounded.toPlainString() : rounded.toString().replace('E', 'e');
  }
}
