package io.queuescope.collector;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.Locale;

/** Quantities for people to read: three significant digits and a fitting unit, in any locale. */
public final class Quantities {
  private static final String[] PREFIXES = {"n", "u", "m", "", "k", "M", "G", "T"};
  private static final int NO_PREFIX = 3;
  private static final MathContext THREE_DIGITS = new MathContext(3);

  private Quantities() {}

  public static String bitRate(double bitsPerSecond) {
    return scaled(bitsPerSecond, "bit/s", 0, 4);
  }

  public static String seconds(double seconds) {
    return scaled(seconds, "s", -3, 0);
  }

  public static String bytes(double bytes) {
    return scaled(bytes, "B", 0, 4);
  }

  public static String percent(double ratio) {
    return number(100 * ratio) + " %";
  }

  /** Plain digits from 0.001 to 1e9, with whole digits never rounded away; an exponent beyond. */
  public static String number(double value) {
    double size = Math.abs(value);
    if (value == 0) {
      return "0";
    }
    if (!(size >= 1e-3 && size < 1e9)) {
      return String.format(Locale.ROOT, "%.2e", value);
    }
    if (size >= 100) {
      return Long.toString(Math.round(value));
    }
    return BigDecimal.valueOf(value).round(THREE_DIGITS).stripTrailingZeros().toPlainString();
  }

  /** For 1 to 999. A format string would take a tenth of the time of a small report. */
  private static String threeDigits(double value) {
    int decimals = Math.abs(value) >= 99.95 ? 0 : Math.abs(value) >= 9.995 ? 1 : 2;
    return BigDecimal.valueOf(Math.round(value * Math.pow(10, decimals)), decimals).toPlainString();
  }

  private static String scaled(double value, String unit, int leastPower, int mostPower) {
    if (value == 0 || !Double.isFinite(value)) {
      return number(value) + " " + unit;
    }
    double rounded = BigDecimal.valueOf(value).round(THREE_DIGITS).doubleValue();
    int power = (int) Math.floor(Math.log10(Math.abs(rounded)) / 3 + 1e-9);
    power = Math.max(leastPower, Math.min(mostPower, power));
    double mantissa = rounded / Math.pow(1000, power);
    String digits =
        Math.abs(mantissa) >= 1 && Math.abs(mantissa) < 1000
            ? threeDigits(mantissa)
            : number(mantissa);
    return digits + " " + PREFIXES[NO_PREFIX + power] + unit;
  }
}
