package io.queuescope.models.fluid;

import io.queuescope.models.Execution;
import io.queuescope.models.Interval;
import io.queuescope.models.Precision;
import io.queuescope.models.RefusedException;
import java.util.List;
import java.util.Locale;
import java.util.Optional;

/**
 * Markov-modulated fluid sources that feed one link, or two in a row. The last link has a finite
 * buffer, and the first of two an unlimited one. Invalid input, overload and problems too large for
 * a method raise {@link RefusedException}. Immutable.
 */
public final class Fluid {
  private static final int MOST_STATES = 2000;

  /** How loss is simulated. */
  public enum Method {
    /** The sources are twisted so that overflow is common, and each sample is weighted back. */
    IMPORTANCE_SAMPLING,
    /** The sources as they are; only for losses that are not rare. */
    MONTE_CARLO
  }

  /**
   * One source of a group, at the twist.
   *
   * @param transitions the twisted generator, whose rows add up to 0
   */
  public record TwistedSource(double effectiveBandwidthBps, List<List<Double>> transitions) {}

  /**
   * How the sources behave on their most likely way to an overflow.
   *
   * @param decayPerByte the loss falls as exp(-this * buffer) for large buffers
   * @param meanRateBps of all twisted sources together
   * @param sources in the order given
   */
  public record Twist(
      double twistPerByte, double decayPerByte, double meanRateBps, List<TwistedSource> sources) {}

  /**
   * The loss at the last buffer.
   *
   * @param fraction the rate lost over the mean input
   * @param converged false if the work limit came before the asked precision
   * @param cycles the busy periods simulated, forwards or backwards in time
   */
  public record Loss(Interval fraction, boolean converged, long cycles) {}

  /**
   * A buffer that meets a target, and its loss. Unless that converged, it is only the last tried.
   */
  public record Sizing(Interval bufferBytes, Loss loss) {}

  private final Traffic traffic;
  private final Optional<Bottleneck> bottleneck;

  /** Takes the capacities of the one or two links, in the order that the traffic crosses them. */
  public Fluid(List<Source> sources, List<Double> capacitiesBps) {
    if (capacitiesBps.isEmpty() || capacitiesBps.size() > 2) {
      throw new RefusedException("the route must have one or two links");
    }
    int states = sources.stream().mapToInt(source -> source.ratesBps().size()).sum();
    if (states == 0 || states > MOST_STATES) {
      throw new RefusedException(
          "there must be sources, with at most " + MOST_STATES + " states in all groups together");
    }
    traffic = new Traffic(sources);
    for (double capacity : capacitiesBps) {
      if (!(capacity > 0 && Double.isFinite(capacity))) {
        throw new RefusedException("a capacity must be finite and above 0");
      }
      // Rounding must not let a load of exactly 1 through.
      if (meanRateBps() >= capacity * (1 - 1e-12)) {
        throw new RefusedException(
            String.format(
                Locale.ROOT,
                "the load of the %s is %.3g; no buffer helps unless it is below 1",
                capacitiesBps.size() == 1
                    ? "link"
                    : capacity == capacitiesBps.get(0) ? "first link" : "second link",
                meanRateBps() / capacity));
      }
    }
    double first = capacitiesBps.size() == 2 ? capacitiesBps.get(0) / 8 : Double.POSITIVE_INFINITY;
    bottleneck = Bottleneck.of(traffic, first, capacitiesBps.get(capacitiesBps.size() - 1) / 8);
  }

  public double meanRateBps() {
    return 8 * traffic.meanRate();
  }

  public double peakRateBps() {
    return 8 * traffic.peakRate();
  }

  /** The effective bandwidth of all sources together, which rises from their mean to their peak. */
  public double effectiveBandwidthBps(double twistPerByte) {
    if (!(twistPerByte >= 0 && Double.isFinite(twistPerByte))) {
      throw new RefusedException("the twist must be finite and not negative");
    }
    return 8 * traffic.effectiveBandwidth(twistPerByte);
  }

  /** Empty if the last buffer can never fill. */
  public Optional<Twist> twist() {
    return bottleneck.map(
        last ->
            new Twist(
                last.twist(),
                last.decay(),
                8 * traffic.twistedMeanRate(last.twist()),
                traffic.chains().stream().map(chain -> chain.describe(last.twist())).toList()));
  }

  public Loss loss(double bufferBytes, Method method, Precision precision, Execution execution) {
    if (!(bufferBytes >= 0 && Double.isFinite(bufferBytes))) {
      throw new RefusedException("the buffer must be finite and not negative");
    }
    return bottleneck
        .map(last -> new LossSimulator(last, method, precision, execution).loss(bufferBytes))
        .orElse(LossSimulator.NO_LOSS);
  }

  /** The last buffer's size at which the loss fraction is the target, within the precision. */
  public Sizing bufferFor(
      double targetLoss, Method method, Precision precision, Execution execution) {
    if (!(targetLoss >= 1e-200 && targetLoss < 1)) {
      throw new RefusedException("target_loss must be at least 1e-200 and below 1");
    }
    return bottleneck
        .map(last -> new BufferSearch(last, targetLoss, method, precision, execution).run())
        .orElse(new Sizing(Interval.exactly(0), LossSimulator.NO_LOSS));
  }
}
