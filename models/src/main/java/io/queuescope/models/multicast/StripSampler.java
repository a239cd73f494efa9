package io.queuescope.models.multicast;

import io.queuescope.models.internal.occupancy.Weighted;
import io.queuescope.models.internal.sampling.Sampler;
import java.util.SplittableRandom;

/**
 * Inverse convolution for one link and one width: draws states in which the link is too full for
 * that width, and observes whether they fit and no link nearer to a population blocks too.
 *
 * <p>One state serves all the channels of the width that are off on the link. Channels that are
 * seldom off are served from the states that overfill the link by up to that width, by taking the
 * channel out again. So the work grows with the number of channels, not with its square.
 *
 * <p>Output {@code c * listeners.length + l} is for {@code served[c]} below {@code listeners[l]}.
 */
final class StripSampler implements Sampler {
  private final LinkLaw law;
  private final Tree tree;
  private final int link;
  private final long width;
  private final boolean overfilled;
  private final Weighted strip;
  private final int[] served;
  private final int[] listeners;

  StripSampler(LinkLaw law, long width, boolean overfilled, int[] served, int[] listeners) {
    this.law = law;
    this.tree = law.twist().tree();
    this.link = law.link();
    this.width = width;
    this.overfilled = overfilled;
    this.strip = strip(law, width, overfilled);
    this.served = served;
    this.listeners = listeners;
  }

  static Weighted strip(LinkLaw law, long width, boolean overfilled) {
    long shift = overfilled ? width : 0;
    long most = law.twist().tree().capacity(law.link()) + shift;
    return law.strip(most - width + 1, most, shift);
  }

  /** The logarithm of the factor of a channel's outputs, beyond the twist's bound. */
  double logScale(int channel) {
    return strip.logTotal() - (overfilled ? law.logOdds(channel) : 0);
  }

  @Override
  public long draw(int lane, SplittableRandom random, int samples, double[] sums) {
    State state = new State(tree);
    boolean[] on = new boolean[tree.channels()];
    long[] moved = new long[tree.links()];
    double[] weights = new double[tree.links()];
    long shift = overfilled ? width : 0;
    for (int n = 0; n < samples; n++) {
      int cells = (int) strip.draw(random);
      drawState(cells, random, state, on);
      double counted = law.discount(cells, shift);
      boolean hit = !overfilled && weigh(state.room(), counted, weights);
      for (int c = 0; c < served.length; c++) {
        if (on[served[c]] != overfilled) {
          continue;
        }
        if (overfilled) {
          state.redraw(served[c], law.whenOff(served[c]), random, moved);
          hit = weigh(moved, counted, weights);
        }
        for (int l = 0; hit && l < listeners.length; l++) {
          sums[c * listeners.length + l] += weights[listeners[l]];
        }
      }
    }
    return state.steps() + samples * (on.length + sums.length / 4L);
  }

  private void drawState(int cells, SplittableRandom random, State state, boolean[] on) {
    state.drawUnicast(law.twist(), random);
    state.room()[link] = tree.capacity(link) - law.undo(cells, random, on);
    for (int i = 0; i < on.length; i++) {
      state.place(i, on[i] ? law.twist().spread(i) : law.whenOff(i), on[i] ? link : -1, random);
    }
  }

  /**
   * If the state fits and the link blocks, sets the state's weight for each link of the subtree: 0
   * below a link that blocks too, which counts the state itself.
   */
  private boolean weigh(long[] room, double discountCounted, double[] weights) {
    if (room[link] >= width) {
      return false;
    }
    weights[link] = Math.exp(discountCounted - law.twist().discount(room));
    for (int below = link + 1; below < tree.end(link); below++) {
      weights[below] = room[below] < width ? 0 : weights[tree.parent(below)];
    }
    return weights[link] > 0;
  }
}
