package io.queuescope.agent.history;

import io.queuescope.collector.Estimate;
import io.queuescope.collector.Quantities;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Tells a real change of one direction's capacity from the scatter of its estimates. */
final class CapacityWatch {
  /** Links change their rate by more than this, and estimates of a steady link by less. */
  private static final double LEAST_FACTOR = 1.15;

  /** While the window still holds both rates, an estimate can fall anywhere between them. */
  private static final double LASTING_SECONDS = 15;

  private final Allowance allowance = new Allowance();
  private @Nullable Estimate usual;
  private @Nullable Estimate candidate;
  private double candidateForSeconds;

  /** Takes the estimate of the last {@code seconds}; gives "from A to B" if an event is due. */
  @Nullable String advance(Estimate found, double seconds) {
    allowance.pass(seconds);
    if (!found.known()) {
      return null;
    }
    if (usual == null || !differ(usual, found)) {
      // The sharpest estimate so far makes the best reference.
      usual = usual == null || width(found) < width(usual) ? found : usual;
      candidate = null;
      return null;
    }
    if (candidate == null || differ(candidate, found)) {
      candidate = found;
      candidateForSeconds = 0;
    }
    candidateForSeconds += seconds;
    if (candidateForSeconds < LASTING_SECONDS || !allowance.take()) {
      return null;
    }
    String change =
        "from " + Quantities.bitRate(value(usual)) + " to " + Quantities.bitRate(value(found));
    usual = found;
    candidate = null;
    return change;
  }

  private static boolean differ(Estimate one, Estimate other) {
    return exceeds(one, other) || exceeds(other, one);
  }

  private static boolean exceeds(Estimate upper, Estimate lower) {
    return low(upper) > high(lower) && value(upper) > LEAST_FACTOR * value(lower);
  }

  private static double width(Estimate estimate) {
    return high(estimate) - low(estimate);
  }

  private static double value(Estimate known) {
    return Objects.requireNonNull(known.value());
  }

  private static double low(Estimate known) {
    return Objects.requireNonNullElse(known.low(), value(known));
  }

  private static double high(Estimate known) {
    return Objects.requireNonNullElse(known.high(), value(known));
  }
}
