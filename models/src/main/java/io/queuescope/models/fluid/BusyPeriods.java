package io.queuescope.models.fluid;

import io.queuescope.models.internal.sampling.Sampler;
import io.queuescope.models.internal.sampling.Simulation;
import java.util.SplittableRandom;
import org.jspecify.annotations.Nullable;

/**
 * Simulation forwards in time. Each lane runs the untwisted system, and a sample is a stretch of
 * it. Plain Monte Carlo counts what is lost there. Importance sampling instead replays every busy
 * period of the last buffer from its starting state: twisted until the first overflow, then
 * untwisted until the buffer is empty. The lanes' scatter holds the variance of both the starts and
 * the replays.
 *
 * <p>Output 0 is the rate of loss, in bytes per second, times exp(logGain). Output 1 counts cycles.
 */
final class BusyPeriods implements Sampler {
  static final int TRANSITIONS_PER_STRETCH = 64;

  private static final int MOST_REPLAYS = 32;

  private final Bottleneck bottleneck;
  private final double bufferBytes;
  private final boolean replaying;
  private final double logGain;
  private final Moves plain;
  private final Moves twisted;
  private final StartLaw stationary;
  private final double stretchSeconds;
  private final double warmUpSeconds;
  private final Lane[] lanes = new Lane[Simulation.LANES];

  BusyPeriods(Bottleneck bottleneck, double bufferBytes, boolean replaying, double logGain) {
    this.bottleneck = bottleneck;
    this.bufferBytes = bufferBytes;
    this.replaying = replaying;
    this.logGain = logGain;
    Traffic traffic = bottleneck.traffic();
    plain = Moves.twisted(traffic, 0);
    twisted = Moves.twisted(traffic, bottleneck.twist());
    stationary = new StartLaw(traffic, plain);
    stretchSeconds = TRANSITIONS_PER_STRETCH / traffic.transitionRate();
    // A diffusing queue forgets its start in 4 / (decay * spare), or sooner if its buffer is small.
    double spare = bottleneck.capacity() - traffic.meanRate();
    double smallness = Math.min(1, Math.pow(bottleneck.decay() * bufferBytes, 2));
    double settling = smallness / (bottleneck.decay() * spare);
    if (bottleneck.isTandem()) {
      double feed = bottleneck.feedCapacity();
      settling += 1 / (traffic.decayAt(feed) * (feed - traffic.meanRate()));
    }
    warmUpSeconds = 20 * settling + traffic.mixingSeconds();
  }

  double warmUpSeconds() {
    return warmUpSeconds;
  }

  @Override
  public long draw(int index, SplittableRandom random, int samples, double[] sums) {
    Lane lane = new Lane(lanes[index], random);
    lanes[index] = lane;
    for (int n = 0; n < samples; n++) {
      lane.runStretch(random, sums);
    }
    return lane.real.sources().steps() + lane.replay.sources().steps();
  }

  /** Made anew for each call, by the thread that uses it, so that threads share no cache line. */
  private final class Lane {
    final Queues real = queues();
    final Queues replay = queues();
    private double stepsAhead;

    Lane(@Nullable Lane before, SplittableRandom random) {
      if (before != null) {
        real.sources().reset(before.real.sources().counts(), plain);
        real.copyBacklogs(before.real);
        stepsAhead = before.lead();
        return;
      }
      real.sources().reset(stationary, plain, random);
      for (double left = warmUpSeconds; left > 0; ) {
        left -= real.advance(random, left);
      }
      real.takeLostBytes();
      stepsAhead = -(double) real.sources().steps();
    }

    private Queues queues() {
      return new Queues(new Sources(bottleneck.traffic(), plain), bottleneck, bufferBytes);
    }

    /** How much more work went into finding starts than into replaying them. */
    private double lead() {
      return stepsAhead + real.sources().steps() - replay.sources().steps();
    }

    void runStretch(SplittableRandom random, double[] sums) {
      double lostBytes = 0;
      for (double left = stretchSeconds; left > 0; ) {
        boolean wasBusy = real.isBusy();
        left -= real.advance(random, left);
        if (!wasBusy && real.isBusy()) {
          // Rare starts are worth several replays. Their number is fixed before any is drawn.
          double affordable = lead() / (20.0 * TRANSITIONS_PER_STRETCH);
          int replays = replaying ? (int) Math.max(1, Math.min(MOST_REPLAYS, affordable)) : 0;
          for (int n = 0; n < replays; n++) {
            lostBytes += replay(random) / replays;
          }
          sums[1] += Math.max(1, replays);
        }
      }
      double reallyLost = real.takeLostBytes();
      sums[0] += (replaying ? lostBytes : reallyLost) / stretchSeconds;
    }

    private double replay(SplittableRandom random) {
      Sources sources = replay.sources();
      sources.reset(real.sources().counts(), twisted);
      while (replay.isBusy() && !replay.isOverflowing()) {
        replay.advance(random, Double.POSITIVE_INFINITY);
      }
      if (!replay.isBusy()) {
        return 0;
      }
      double weight = Math.exp(logGain + sources.logRatio());
      sources.follow(plain);
      while (replay.isBusy()) {
        replay.advance(random, Double.POSITIVE_INFINITY);
      }
      return weight * replay.takeLostBytes();
    }
  }
}
