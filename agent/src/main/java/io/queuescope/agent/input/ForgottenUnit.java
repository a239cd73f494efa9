package io.queuescope.agent.input;

import io.queuescope.collector.Quantities;
import java.util.Optional;

/** Values that are allowed, but are far more often a forgotten unit than meant. */
public final class ForgottenUnit {
  /** 10000 is 10 Gbit/s in the megabits that people think in; no link in use is that slow. */
  private static final double MOST_DOUBTFUL_BPS = 10_000;

  /** Even a geostationary satellite's round trip is shorter. */
  private static final double LEAST_DOUBTFUL_DELAY_SECONDS = 1;

  private ForgottenUnit() {}

  public static Optional<String> ofBitRate(double bps) {
    return bps > MOST_DOUBTFUL_BPS
        ? Optional.empty()
        : Optional.of(advice(Quantities.number(bps), "bit/s", "Mbit/s"));
  }

  public static Optional<String> ofPathDelay(double seconds) {
    return seconds < LEAST_DOUBTFUL_DELAY_SECONDS
        ? Optional.empty()
        : Optional.of(advice(Quantities.number(seconds), "s", "ms"));
  }

  private static String advice(String number, String taken, String likely) {
    return "taken as " + number + " " + taken + "; did you mean " + number + likely + "?";
  }
}
