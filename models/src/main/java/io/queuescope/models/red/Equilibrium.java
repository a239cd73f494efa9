package io.queuescope.models.red;

import java.util.Optional;
import java.util.function.DoubleBinaryOperator;
import java.util.function.DoubleUnaryOperator;
import org.apache.commons.math3.analysis.solvers.BrentSolver;

/**
 * The state in which a RED queue would stay if nothing disturbed it.
 *
 * @param dropProbability RED's alone, without overflow
 */
public record Equilibrium(
    Region region, double queuePackets, double dropProbability, double arrivalRatePps) {

  private static final double LEAST_DROP = 1e-200;

  /**
   * Finds where as many packets are admitted as are served; empty if that is in the drop curve's
   * jump.
   *
   * @param surplus admissions less departures, from the queue and the drop probability; falls in
   *     both
   * @param arrivalRatePps from the drop probability
   */
  static Optional<Equilibrium> find(
      RedSettings red, DoubleBinaryOperator surplus, DoubleUnaryOperator arrivalRatePps) {
    if (surplus.applyAsDouble(red.averageAt(LEAST_DROP), LEAST_DROP) <= 0) {
      double queue = root(q -> surplus.applyAsDouble(q, 0), 0, red.minThresholdPackets());
      return Optional.of(new Equilibrium(Region.BELOW, queue, 0, arrivalRatePps.applyAsDouble(0)));
    }
    boolean linear = surplus.applyAsDouble(red.maxThresholdPackets(), red.maxProbability()) <= 0;
    if (!linear && !red.gentle()) {
      return Optional.empty();
    }
    double drop =
        dropWhereZero(
            p -> surplus.applyAsDouble(red.averageAt(p), p), linear ? red.maxProbability() : 1);
    return Optional.of(
        new Equilibrium(
            linear ? Region.LINEAR : Region.GENTLE,
            red.averageAt(drop),
            drop,
            arrivalRatePps.applyAsDouble(drop)));
  }

  /** Searches on a logarithmic scale, as a fast link's drop probability is tiny. */
  static double dropWhereZero(DoubleUnaryOperator falling, double most) {
    return most
        * Math.exp(
            root(
                log -> falling.applyAsDouble(most * Math.exp(log)),
                Math.log(LEAST_DROP / most),
                0));
  }

  private static double root(DoubleUnaryOperator falling, double low, double high) {
    if (falling.applyAsDouble(high) >= 0) {
      return high;
    }
    return falling.applyAsDouble(low) <= 0
        ? low
        : new BrentSolver(1e-15, 1e-300, 0).solve(100_000, falling::applyAsDouble, low, high);
  }
}
