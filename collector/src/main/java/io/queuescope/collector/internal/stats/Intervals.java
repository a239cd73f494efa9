package io.queuescope.collector.internal.stats;

import io.queuescope.collector.Estimate;
import io.queuescope.collector.Estimate.Status;
import java.util.Objects;
import java.util.function.DoubleUnaryOperator;

/**
 * Arithmetic on estimates that are not negative. Intervals go end to end, and a bound or an unknown
 * passes on with its reason.
 */
public final class Intervals {
  private Intervals() {}

  public static double value(Estimate estimate) {
    return Objects.requireNonNull(estimate.value());
  }

  public static double low(Estimate estimate) {
    return Objects.requireNonNullElse(estimate.low(), value(estimate));
  }

  public static double high(Estimate estimate) {
    return Objects.requireNonNullElse(estimate.high(), value(estimate));
  }

  public static String reason(Estimate estimate) {
    return Objects.requireNonNull(estimate.reason());
  }

  public static Estimate times(Estimate one, Estimate other) {
    if (one.status() == Status.UNKNOWN || other.status() == Status.UNKNOWN) {
      return one.status() == Status.UNKNOWN ? one : other;
    }
    if (!one.known() || !other.known()) {
      return bound(low(one) * low(other), reason(one.known() ? other : one));
    }
    return Estimate.estimated(
        value(one) * value(other), low(one) * low(other), high(one) * high(other));
  }

  /** The image under a function that never falls. */
  public static Estimate rising(Estimate estimate, DoubleUnaryOperator function) {
    return switch (estimate.status()) {
      case UNKNOWN -> estimate;
      case LOWER_BOUND -> bound(function.applyAsDouble(value(estimate)), reason(estimate));
      case GIVEN -> Estimate.given(function.applyAsDouble(value(estimate)));
      case ESTIMATED ->
          Estimate.estimated(
              function.applyAsDouble(value(estimate)),
              function.applyAsDouble(low(estimate)),
              function.applyAsDouble(high(estimate)));
    };
  }

  /** The image under a function that never rises, which leaves nothing of a lower bound. */
  public static Estimate falling(Estimate estimate, DoubleUnaryOperator function) {
    if (!estimate.known()) {
      return Estimate.unknown(reason(estimate));
    }
    return Estimate.estimated(
        function.applyAsDouble(value(estimate)),
        function.applyAsDouble(high(estimate)),
        function.applyAsDouble(low(estimate)));
  }

  /** Whether the figure is at least {@code least}, by its value or its bound. */
  public static boolean reaches(Estimate estimate, double least) {
    return estimate.status() != Status.UNKNOWN && value(estimate) >= least;
  }

  /** A lower bound; one of 0 says nothing. */
  public static Estimate bound(double value, String reason) {
    return value > 0 ? Estimate.lowerBound(value, reason) : Estimate.unknown(reason);
  }
}
