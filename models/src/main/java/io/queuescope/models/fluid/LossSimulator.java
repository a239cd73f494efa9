package io.queuescope.models.fluid;

import io.queuescope.models.Execution;
import io.queuescope.models.Interval;
import io.queuescope.models.Precision;
import io.queuescope.models.RefusedException;
import io.queuescope.models.fluid.Fluid.Loss;
import io.queuescope.models.fluid.Fluid.Method;
import io.queuescope.models.internal.occupancy.Logs;
import io.queuescope.models.internal.sampling.Ratio;
import io.queuescope.models.internal.sampling.Sampler;
import io.queuescope.models.internal.sampling.Simulation;
import io.queuescope.models.internal.sampling.Stratum;
import io.queuescope.models.internal.sampling.Sum;
import java.util.List;
import java.util.SplittableRandom;
import org.jspecify.annotations.Nullable;

/** Estimates the loss at given buffer sizes, all within one work limit. For one thread. */
final class LossSimulator {
  static final Loss NO_LOSS = new Loss(Interval.exactly(0), true, 0);

  private static final int LEAST_FIRST_SAMPLES = 2;
  private static final int MOST_FIRST_SAMPLES = 16;

  private final Bottleneck bottleneck;
  private final Traffic traffic;
  private final Traffic reversed;
  private final boolean twisting;
  private final Precision precision;
  private final Execution execution;
  private final SplittableRandom seeds;
  private final double stepsPerSecond;
  private @Nullable Steering steering;
  private long stepsLeft;

  LossSimulator(Bottleneck bottleneck, Method method, Precision precision, Execution execution) {
    this.bottleneck = bottleneck;
    this.precision = precision;
    this.execution = execution;
    traffic = bottleneck.traffic();
    reversed = traffic.reversed();
    twisting = method == Method.IMPORTANCE_SAMPLING;
    seeds = new SplittableRandom(precision.seed());
    stepsPerSecond = traffic.transitionRate() * Sources.stepsPerTransition(traffic);
    stepsLeft = precision.mostSteps();
  }

  long stepsLeft() {
    return stepsLeft;
  }

  Loss loss(double bufferBytes) {
    return loss(bufferBytes, precision.relativeError(), 1);
  }

  /** Spends at most about this share of the work that is left. */
  Loss loss(double bufferBytes, double relativeError, double share) {
    // About minus the logarithm of the loss. Weights are scaled up by it, lest they underflow.
    double rarity = bottleneck.decay() * bufferBytes + traffic.rarityAbove(bottleneck.capacity());
    if (twisting && -rarity < Logs.NEGLIGIBLE) {
      return NO_LOSS;
    }
    double logGain = twisting ? rarity : 0;
    double sampleSteps = twisting ? fillingSteps(bufferBytes) : 0;
    double warmUpSteps = 0;
    Sampler sampler;
    if (twisting && !bottleneck.isTandem()) {
      steering = steering == null ? new Steering(reversed, bottleneck) : steering;
      sampler = new BackwardWalk(reversed, steering, bottleneck.capacity(), bufferBytes, logGain);
    } else {
      BusyPeriods periods = new BusyPeriods(bottleneck, bufferBytes, twisting, logGain);
      warmUpSteps = periods.warmUpSeconds() * stepsPerSecond;
      sampleSteps *= 4;
      sampler = periods;
    }
    Simulation simulation = new Simulation(seeds.nextLong(), execution);
    Stratum stratum = simulation.add(2, firstSamples(warmUpSteps, sampleSteps), sampler);
    Ratio fraction = Ratio.of(new Sum().plus(1 / traffic.meanRate(), stratum, 0));
    boolean converged =
        simulation.run(List.of(fraction), relativeError, (long) (share * stepsLeft));
    stepsLeft -= simulation.work();
    return new Loss(
        fraction.interval().times(Math.exp(-logGain)).atMost(1),
        converged,
        Math.round(stratum.mean(1) * stratum.samples()));
  }

  /** About the work of one twisted way up to an overflow, by drift or, if sooner, by diffusion. */
  private double fillingSteps(double bufferBytes) {
    double drift = traffic.twistedMeanRate(bottleneck.twist()) - bottleneck.capacity();
    return stepsPerSecond * bufferBytes / drift * Math.min(1, bottleneck.decay() * bufferBytes / 2);
  }

  private int firstSamples(double warmUpSteps, double sampleSteps) {
    double mostSteps = (double) Math.max(precision.mostSteps(), Precision.DEFAULT.mostSteps());
    double affordable = (mostSteps / Simulation.LANES - warmUpSteps) / Math.max(1, sampleSteps);
    if (!(affordable >= LEAST_FIRST_SAMPLES)) {
      throw new RefusedException(
          "the sources change state too often in one busy period to be simulated;"
              + " use method effective-bandwidth, or raise effort");
    }
    return (int) Math.max(LEAST_FIRST_SAMPLES, Math.min(MOST_FIRST_SAMPLES, affordable / 16));
  }
}
