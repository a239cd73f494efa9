package io.queuescope.models.lossnetwork;

import io.queuescope.models.internal.occupancy.Binomial;
import io.queuescope.models.internal.occupancy.Logs;
import io.queuescope.models.internal.occupancy.Occupancy;
import io.queuescope.models.internal.occupancy.Poisson;
import io.queuescope.models.internal.occupancy.Units;
import io.queuescope.models.internal.occupancy.Weighted;
import java.util.Arrays;
import java.util.SplittableRandom;

/**
 * Inverse convolution: draws the link's occupancy from its exact law within the strip, then undoes
 * the convolution one term at a time. Classes of one width are one term, whose calls are then
 * shared out among them. Every draw has the same likelihood ratio.
 */
final class ConvolvedStrip implements Strip {
  private final Twist twist;

  /** Term t is the classes {@code members[t]}; widths rise, and are in the link's own unit. */
  private final long[] widths;

  private final int[][] members;
  private final double[] loads;
  private final Poisson[] laws;

  /** The law of the occupancy of terms 0 to t. */
  private final Occupancy[] partialSums;

  private final Weighted occupancy;

  ConvolvedStrip(Twist twist, Budget budget) {
    this.twist = twist;
    Network network = twist.network();
    int[] users = Arrays.stream(network.users(twist.link())).filter(this::hasLoad).toArray();
    long unit = Units.divisor(Arrays.stream(network.widths(users)));
    widths = Arrays.stream(network.widths(users)).map(w -> w / unit).distinct().sorted().toArray();
    members = new int[widths.length][];
    Arrays.setAll(
        members,
        t -> Arrays.stream(users).filter(k -> network.width(k) == widths[t] * unit).toArray());
    loads = new double[widths.length];
    Arrays.setAll(loads, t -> Arrays.stream(members[t]).mapToDouble(twist::load).sum());
    laws = Arrays.stream(loads).mapToObj(Poisson::new).toArray(Poisson[]::new);
    long top = Occupancy.reach(widths, loads, network.capacity(twist.link()) / unit);
    budget.allowTable(top);
    budget.spendSteps(top * widths.length * (widths.length + 8.0) / 10, "use twisted");
    partialSums = new Occupancy[widths.length];
    for (int t = 0; t < widths.length; t++) {
      partialSums[t] =
          Occupancy.upTo(top, Arrays.copyOf(widths, t + 1), Arrays.copyOf(loads, t + 1));
      budget.keepTable(partialSums[t].last() - partialSums[t].first());
    }
    long edge = (twist.edge() + unit - 1) / unit;
    budget.keepTable(Math.max(0, top - edge));
    occupancy =
        new Weighted(
            edge,
            top,
            n -> logProbability(widths.length - 1, n) - twist.discount(twist.link(), n * unit));
  }

  private boolean hasLoad(int k) {
    return twist.load(k) > 0;
  }

  private double logProbability(int term, long units) {
    return term < 0
        ? Logs.ZERO
        : Math.log(partialSums[term].weight(units)) + partialSums[term].logScale();
  }

  @Override
  public double logScale() {
    return twist.logBound() + occupancy.logTotal();
  }

  @Override
  public long steps() {
    double steps = 8.0 * (twist.network().users(twist.link()).length - 1);
    for (int t = 0; t < loads.length; t++) {
      steps += Math.sqrt(loads[t] * members[t].length) * (t == 0 && members[t].length == 1 ? 0 : 2);
    }
    return (long) steps;
  }

  @Override
  public double draw(SplittableRandom random, long[] calls) {
    long left = occupancy.draw(random);
    for (int t = widths.length - 1; t >= 0; t--) {
      long count = t == 0 ? left / widths[0] : drawTerm(random, t, left);
      left -= count * widths[t];
      double loadLeft = loads[t];
      for (int i = members[t].length - 1; i >= 0; i--) {
        int k = members[t][i];
        calls[k] = i == 0 ? count : Binomial.draw(random, count, twist.load(k) / loadLeft);
        count -= calls[k];
        loadLeft -= twist.load(k);
      }
    }
    return 1;
  }

  /** The calls of term t, given the units of terms 0 to t; searched outwards from their mean. */
  private long drawTerm(SplittableRandom random, int t, long units) {
    Occupancy rest = partialSums[t - 1];
    long most = Math.floorDiv(units - rest.first(), widths[t]);
    long least = Math.max(0, -Math.floorDiv(rest.last() - units, widths[t]));
    long start = Math.max(least, Math.min(most, (long) loads[t]));
    double above = Math.exp(laws[t].logProbability(start));
    double below = above;
    double left = random.nextDouble() * Math.exp(logProbability(t, units) - rest.logScale());
    long chosen = start;
    for (long step = 0; left >= 0 && (start + step <= most || start - step > least); step++) {
      long up = start + step;
      double weight = above * rest.weight(units - up * widths[t]);
      chosen = weight > 0 ? up : chosen;
      left -= weight;
      above *= loads[t] / (up + 1);
      long down = start - step - 1;
      if (left >= 0 && down >= least) {
        below *= (down + 1) / loads[t];
        weight = below * rest.weight(units - down * widths[t]);
        chosen = weight > 0 ? down : chosen;
        left -= weight;
      }
    }
    return chosen;
  }
}
