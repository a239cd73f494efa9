package io.queuescope.collector;

import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * A figure with how far it can be trusted.
 *
 * @param value null when unknown
 * @param low the lower end of the 95 % interval; only when estimated
 * @param high its upper end
 * @param reason why the figure is unknown or only a bound, and what would help
 */
public record Estimate(
    Status status,
    @Nullable Double value,
    @Nullable Double low,
    @Nullable Double high,
    @Nullable String reason) {

  /** The kind of statement that an estimate makes. Prints as in reports. */
  public enum Status {
    ESTIMATED,
    GIVEN,
    LOWER_BOUND,
    UNKNOWN;

    @Override
    public String toString() {
      return name().toLowerCase(Locale.ROOT);
    }
  }

  public static Estimate estimated(double value, double low, double high) {
    return new Estimate(Status.ESTIMATED, value, Math.min(low, value), Math.max(high, value), null);
  }

  public static Estimate given(double value) {
    return new Estimate(Status.GIVEN, value, null, null, null);
  }

  public static Estimate lowerBound(double value, String reason) {
    return new Estimate(Status.LOWER_BOUND, value, null, null, reason);
  }

  public static Estimate unknown(String reason) {
    return new Estimate(Status.UNKNOWN, null, null, null, reason);
  }

  /** Whether the value is the figure itself, estimated or given, and not just a bound. */
  public boolean known() {
    return status == Status.ESTIMATED || status == Status.GIVEN;
  }
}
