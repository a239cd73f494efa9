package io.queuescope.models.sizes;

import io.queuescope.models.RefusedException;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import org.apache.commons.math3.special.Gamma;

/**
 * A mixture of exponential sizes.
 *
 * @param phases at most 100; their probabilities must add up to 1 within 0.1 %, and are rescaled
 */
public record Hyperexponential(List<Phase> phases) implements SizeDistribution {
  private static final int MOST_PHASES = 100;

  /** Beyond this many means, a phase holds less than 1e-15 of even its second moment. */
  private static final double REACH_MEANS = 45;

  /** One exponential law of the mixture. */
  public record Phase(double probability, double meanBytes) {
    public Phase {
      if (!(probability >= 0 && probability <= 1)) {
        throw new RefusedException("a phase's probability must be between 0 and 1");
      }
      Sizes.check(meanBytes, "mean");
    }
  }

  public Hyperexponential {
    if (phases.isEmpty() || phases.size() > MOST_PHASES) {
      throw new RefusedException("phases must list from 1 to " + MOST_PHASES + " phases");
    }
    double total = phases.stream().mapToDouble(Phase::probability).sum();
    if (Math.abs(total - 1) > 1.001e-3) {
      throw new RefusedException(
          "the probability of the phases adds up to " + (float) total + ", not to 1");
    }
    phases =
        phases.stream()
            .filter(phase -> phase.probability > 0)
            .map(phase -> new Phase(phase.probability / total, phase.meanBytes))
            .toList();
  }

  /** The mixture of one phase. */
  public static Hyperexponential exponential(double meanBytes) {
    return new Hyperexponential(List.of(new Phase(1, meanBytes)));
  }

  @Override
  public double survival(double bytes) {
    return mix(mean -> Math.exp(-bytes / mean));
  }

  @Override
  public double truncatedMean(double bytes) {
    return mix(mean -> -mean * Math.expm1(-bytes / mean));
  }

  @Override
  public double truncatedSecondMoment(double bytes) {
    return mix(
        mean -> 2 * mean * mean * Gamma.regularizedGammaP(2, Math.min(bytes / mean, REACH_MEANS)));
  }

  @Override
  public double expectation(DoubleUnaryOperator f, double aboveBytes, double upToBytes) {
    return mix(
        mean ->
            Sizes.integrateOverLog(
                x -> f.applyAsDouble(x) * x / mean * Math.exp(-x / mean),
                Math.max(aboveBytes, 1e-12 * Math.min(mean, upToBytes)),
                Math.min(upToBytes, REACH_MEANS * mean)));
  }

  private double mix(DoubleUnaryOperator ofMean) {
    double sum = 0;
    for (Phase phase : phases) {
      sum += phase.probability * ofMean.applyAsDouble(phase.meanBytes);
    }
    return sum;
  }

  @Override
  public double smallBytes() {
    return phases.stream().mapToDouble(Phase::meanBytes).min().orElseThrow() / 100;
  }

  @Override
  public double largeBytes() {
    return phases.stream().mapToDouble(Phase::meanBytes).max().orElseThrow() * REACH_MEANS;
  }
}
