package io.queuescope.models.fluid;

import io.queuescope.models.Execution;
import io.queuescope.models.Interval;
import io.queuescope.models.Precision;
import io.queuescope.models.fluid.Fluid.Loss;
import io.queuescope.models.fluid.Fluid.Method;
import io.queuescope.models.fluid.Fluid.Sizing;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;

/**
 * Finds the buffer for a loss target by secant steps on the logarithm of the simulated loss, which
 * is nearly straight. Estimates are rough while they are far from the target.
 */
final class BufferSearch {
  private static final int MOST_TRIALS = 40;
  private static final double ROUGH_ERROR = 0.15;

  /** A trial whose log loss is this near to the target's is followed by a precise one. */
  private static final double NEAR = 0.7;

  /** The part of the allowed error left to sampling; the last step, along a slope, has the rest. */
  private static final double SAMPLING_SHARE = 0.7;

  /** A buffer, and the logarithm of its loss over the target. */
  private record Trial(double bufferBytes, Loss loss, double miss) {}

  private final Bottleneck bottleneck;
  private final double target;
  private final double fineError;
  private final Execution execution;
  private final LossSimulator simulator;
  private final List<Trial> trials = new ArrayList<>();
  private double tooSmall;
  private double tooLarge = Double.POSITIVE_INFINITY;
  private double shareDone;
  private long cycles;

  BufferSearch(
      Bottleneck bottleneck,
      double target,
      Method method,
      Precision precision,
      Execution execution) {
    this.bottleneck = bottleneck;
    this.target = target;
    this.execution = execution;
    fineError = Math.min(ROUGH_ERROR, SAMPLING_SHARE * precision.relativeError());
    simulator =
        new LossSimulator(
            bottleneck, method, precision, new Execution(execution.threads(), this::report));
  }

  /** The number of trials is not known beforehand, so each counts for a third of what is left. */
  private void report(double trialDone) {
    execution.advance(shareDone + (1 - shareDone) * trialDone / 3);
  }

  Sizing run() {
    Trial trial = tryBuffer(0, false);
    trial = Math.abs(trial.miss()) < NEAR ? tryBuffer(0, true) : trial;
    if (trial.loss().converged() && trial.miss() <= 0) {
      return new Sizing(Interval.exactly(0), new Loss(trial.loss().fraction(), true, cycles));
    }
    while (trials.size() < MOST_TRIALS && simulator.stepsLeft() > 0) {
      boolean fine = Math.abs(trial.miss()) < NEAR;
      trial = tryBuffer(nextBuffer(trial), fine);
      if (fine && !trial.loss().converged()) {
        break;
      }
      if (fine && Math.abs(trial.miss()) <= 1.4 * fineError) {
        return settle(trial);
      }
    }
    return new Sizing(
        new Interval(trial.bufferBytes(), tooSmall, tooLarge),
        new Loss(trial.loss().fraction(), false, cycles));
  }

  private Trial tryBuffer(double bufferBytes, boolean fine) {
    Loss loss = simulator.loss(bufferBytes, fine ? fineError : ROUGH_ERROR, fine ? 0.8 : 0.15);
    shareDone += (1 - shareDone) / 3;
    cycles += loss.cycles();
    Interval fraction = loss.fraction();
    // Twice the interval: a bound that is wrong by chance would trap the search.
    if (2 * fraction.low() - fraction.value() > target) {
      tooSmall = Math.max(tooSmall, bufferBytes);
    } else if (2 * fraction.high() - fraction.value() < target) {
      tooLarge = Math.min(tooLarge, bufferBytes);
    }
    Trial trial = new Trial(bufferBytes, loss, Math.log(fraction.value() / target));
    trials.add(trial);
    return trial;
  }

  private double nextBuffer(Trial last) {
    double next = last.bufferBytes() + last.miss() / slope(last);
    if (next > tooSmall && next < tooLarge) {
      return next;
    }
    // Near a buffer of 0 the loss falls far faster than any slope says.
    double above = last.miss() < 0 ? last.bufferBytes() : tooLarge;
    return tooSmall + (above - tooSmall) / 4;
  }

  /** Towards the nearest trial whose loss differs by well more than the noise. */
  private double slope(Trial from) {
    double apart = Math.max(2 * fineError, Math.min(0.5, trials.get(0).miss() / 2));
    return trials.stream()
        .filter(other -> other.bufferBytes() != from.bufferBytes())
        .filter(other -> Double.isFinite(other.miss()))
        .filter(other -> Math.abs(other.miss() - from.miss()) >= apart)
        .min(
            Comparator.comparingDouble(other -> Math.abs(other.bufferBytes() - from.bufferBytes())))
        .map(other -> (other.miss() - from.miss()) / (from.bufferBytes() - other.bufferBytes()))
        .filter(slope -> slope > 0)
        .orElse(bottleneck.decay());
  }

  /** Takes the last small step to the target without simulating again. */
  private Sizing settle(Trial trial) {
    double slope = slope(trial);
    double bufferBytes = Math.max(0, trial.bufferBytes() + trial.miss() / slope);
    Interval found = trial.loss().fraction();
    double error = Math.hypot(found.high() / found.value() - 1, trial.miss() / 2);
    return new Sizing(
        new Interval(
            bufferBytes, Math.max(0, bufferBytes - error / slope), bufferBytes + error / slope),
        new Loss(new Interval(1, 1 - error, 1 + error).times(target).atMost(1), true, cycles));
  }
}
