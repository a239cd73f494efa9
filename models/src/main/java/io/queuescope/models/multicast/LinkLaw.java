package io.queuescope.models.multicast;

import io.queuescope.models.internal.occupancy.Occupancy;
import io.queuescope.models.internal.occupancy.Weighted;
import java.util.SplittableRandom;

/**
 * The law of one link's occupancy, convolved from its unicast calls and its channels, and kept so
 * that the convolution can be undone. Immutable.
 *
 * <p>Measured bandwidths have no useful common divisor. Then the tables are in cells of several
 * units, and strips are widened by the most that rounding can add up to. The caller tests the exact
 * occupancy, so this costs samples but brings no bias.
 */
final class LinkLaw {
  private final Twist twist;
  private final int link;
  private final double[] logOdds;
  private final double[] chancesOn;
  private final Spread[] whenOff;
  private final Occupancy unicast;
  private final long unicastUnit;
  private final long cell;
  private final int[] cellWidths;
  private final long mostRoundedOff;
  private final long mostRoundedOn;

  /** Row i is the law of the unicast calls and the channels before i. */
  private final double[][] partialSums;

  LinkLaw(Twist twist, int link, long top, int mostCells) {
    this.twist = twist;
    this.link = link;
    Tree tree = twist.tree();
    logOdds = twist.logOdds(link);
    whenOff = twist.offAt(link);
    unicast = twist.background(link).law(tree.capacity(link));
    unicastUnit = twist.background(link).unit();
    cell = top / mostCells + 1;
    cellWidths = new int[tree.channels()];
    long off = unicastUnit % cell == 0 || unicast.last() == 0 ? 0 : cell - 1;
    long on = 0;
    for (int i = 0; i < cellWidths.length; i++) {
      long width = tree.width(i) <= tree.capacity(link) ? tree.width(i) : 0;
      cellWidths[i] = (int) ((width + cell / 2) / cell);
      off += Math.max(0, width - cellWidths[i] * cell);
      on += Math.max(0, cellWidths[i] * cell - width);
    }
    mostRoundedOff = off;
    mostRoundedOn = on;
    chancesOn = new double[cellWidths.length];
    partialSums = new double[cellWidths.length + 1][(int) ((top + on) / cell) + 1];
    convolve();
  }

  private void convolve() {
    for (long n = unicast.first(); n <= unicast.last(); n++) {
      partialSums[0][(int) (n * unicastUnit / cell)] += unicastChance(n);
    }
    for (int i = 0; i < cellWidths.length; i++) {
      chancesOn[i] = 1 / (1 + Math.exp(-logOdds[i]));
      double chanceOff = 1 / (1 + Math.exp(logOdds[i]));
      for (int n = 0; n < partialSums[i].length; n++) {
        partialSums[i + 1][n] = chanceOff * partialSums[i][n] + massOn(i, n);
      }
    }
  }

  private double unicastChance(long n) {
    return Math.exp(Math.log(unicast.weight(n)) + unicast.logScale());
  }

  private double massOn(int channel, int cells) {
    int before = cells - cellWidths[channel];
    return before < 0 ? 0 : chancesOn[channel] * partialSums[channel][before];
  }

  Twist twist() {
    return twist;
  }

  int link() {
    return link;
  }

  double logOdds(int channel) {
    return logOdds[channel];
  }

  Spread whenOff(int channel) {
    return whenOff[channel];
  }

  /**
   * The cells that may hold occupancies {@code least} to {@code most}, each weighted by its
   * probability and by the link's part of the likelihood ratio at {@code shift} units fewer.
   */
  Weighted strip(long least, long most, long shift) {
    double[] total = partialSums[cellWidths.length];
    return new Weighted(
        Math.max(0, -Math.floorDiv(mostRoundedOff - least, cell)),
        Math.min(total.length - 1L, (most + mostRoundedOn) / cell),
        cells -> Math.log(total[(int) cells]) - discount(cells, shift));
  }

  double discount(long cells, long shift) {
    return twist.discount(link, cells * cell - shift);
  }

  /**
   * Draws which channels are on, given the cells occupied, and returns the unicast calls' units.
   */
  long undo(int cells, SplittableRandom random, boolean[] on) {
    int left = cells;
    for (int i = on.length - 1; i >= 0; i--) {
      double massOn = massOn(i, left);
      on[i] = massOn > 0 && random.nextDouble() * partialSums[i + 1][left] <= massOn;
      left -= on[i] ? cellWidths[i] : 0;
    }
    long n = (left * cell + unicastUnit - 1) / unicastUnit;
    long last = Math.min(unicast.last(), ((left + 1) * cell - 1) / unicastUnit);
    double target = n < last ? random.nextDouble() * partialSums[0][left] : 0;
    for (; n < last && target >= unicastChance(n); n++) {
      target -= unicastChance(n);
    }
    return n * unicastUnit;
  }
}
