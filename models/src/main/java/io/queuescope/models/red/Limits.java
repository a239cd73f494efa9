package io.queuescope.models.red;

import io.queuescope.models.RefusedException;
import java.util.Locale;

/** Bounds far outside any network, which keep every product of the parameters within a double. */
final class Limits {
  static final double LEAST_SHARE = 1e-30;
  static final double LONGEST_RTT_SECONDS = 1e6;

  private Limits() {}

  static void require(String key, double value, double least, double most) {
    if (!(value >= least && value <= most)) {
      throw new RefusedException(
          String.format(Locale.ROOT, "%s must be from %.3g to %.3g", key, least, most));
    }
  }
}
