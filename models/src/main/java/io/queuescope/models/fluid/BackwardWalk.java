package io.queuescope.models.fluid;

import io.queuescope.models.fluid.Steering.Plan;
import io.queuescope.models.internal.sampling.Sampler;
import java.util.SplittableRandom;

/**
 * Importance sampling for one link. The buffer is full at some instant exactly if, looking back
 * from it, the input less the capacity adds up to the buffer's size before it falls below 0. So a
 * sample draws the sources' state at that instant and runs them backwards in time, twisted. Samples
 * are independent, and need no warm-up however rare the busy periods are.
 *
 * <p>Output 0 is the rate of loss, in bytes per second, times exp(logGain). Output 1 counts cycles.
 */
final class BackwardWalk implements Sampler {
  private final Traffic reversed;
  private final Steering steering;
  private final double capacity;
  private final double bufferBytes;
  private final double logGain;
  private final Plan first;
  private final StartLaw start;

  BackwardWalk(
      Traffic reversed, Steering steering, double capacity, double bufferBytes, double logGain) {
    this.reversed = reversed;
    this.steering = steering;
    this.capacity = capacity;
    this.bufferBytes = bufferBytes;
    this.logGain = logGain;
    first = steering.first(bufferBytes);
    start = new StartLaw(reversed, first.moves());
  }

  @Override
  public long draw(int lane, SplittableRandom random, int samples, double[] sums) {
    Walk walk = new Walk(random);
    for (int n = 0; n < samples; n++) {
      walk.sources.reset(start, first.moves(), random);
      double surplus = walk.sources.rate() - capacity;
      if (surplus > 0) {
        sums[0] += walk.fills() ? surplus * Math.exp(logGain + walk.sources.logRatio()) : 0;
        sums[1]++;
      }
    }
    return walk.sources.steps() + walk.plans * steering.steps();
  }

  private final class Walk {
    final Sources sources = new Sources(reversed, first.moves());
    final SplittableRandom random;
    long plans;

    Walk(SplittableRandom random) {
      this.random = random;
    }

    boolean fills() {
      Plan plan = first;
      double planLeft = plan.seconds();
      double level = 0;
      while (level >= 0) {
        double net = sources.rate() - capacity;
        double wait = sources.drawWait(random);
        double seconds = Math.min(wait, planLeft);
        if (net > 0 && level + net * seconds >= bufferBytes) {
          sources.pass((bufferBytes - level) / net);
          return true;
        }
        sources.pass(seconds);
        level += net * seconds;
        if (wait < planLeft) {
          planLeft -= wait;
          sources.jump(random);
        } else {
          plan = steering.next(plan, sources.counts(), bufferBytes - level);
          sources.follow(plan.moves());
          planLeft = plan.seconds();
          plans++;
        }
      }
      return false;
    }
  }
}
