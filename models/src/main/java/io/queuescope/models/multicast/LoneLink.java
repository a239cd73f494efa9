package io.queuescope.models.multicast;

import io.queuescope.models.internal.occupancy.Logs;
import io.queuescope.models.multicast.LeaveOneOut.Weights;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.apache.commons.math3.complex.Complex;
import org.apache.commons.math3.complex.ComplexUtils;

/**
 * One link whose channels are wanted independently, solved exactly. Occupancy is counted in cells,
 * which are the tree's units unless the link holds too many. A price on each cell keeps the weights
 * of an overloaded link within a double.
 */
final class LoneLink {
  private static final double TINY = 1e-300;

  /** Nodes on the circle for each standard deviation of the users' number; fewer would alias. */
  private static final int NODES_PER_DEVIATION = 12;

  /** The integral ends at a node with less than this share of the first one's weight. */
  private static final double LAST_NODE = 1e-11;

  /** What is left of a sum that cancels to this share of its first term is rounding. */
  private static final double ROUNDING = 1e-10;

  /**
   * The finite populations below a link, as one.
   *
   * @param idle the mean number of idle users
   * @param share their share of the load
   */
  record Users(long count, double idle, double share) {}

  /** By channel, the chance that it is off and has no room. */
  @SuppressWarnings("ArrayRecordComponent") // Never compared.
  record Refusals(double[] time, double[] call) {}

  private final double[] loads;
  private final int top;
  private final int[] widths;

  /** Each channel's true width over that in whole cells. */
  private final double[] stretch;

  private final double pricePerCell;
  private final double[] decay;
  private final double[] unicast;
  private final double[] off;
  private final double[] on;
  private final double[] logAdmitted;
  private final double[] refused;
  private double viewers;

  /**
   * @param loads by channel, the Poisson load that would want it as often from below
   * @param logOdds by channel, the odds that it would be on if this link had no limit
   */
  LoneLink(Tree tree, int link, double[] loads, double[] logOdds, int mostCells) {
    this.loads = loads;
    long capacity = tree.capacity(link);
    top = (int) Math.min(capacity, mostCells);
    double cell = top == 0 ? 1 : (double) capacity / top;
    widths = new int[loads.length];
    stretch = new double[loads.length];
    double owed = 0;
    for (int c = 0; c < widths.length; c++) {
      // Each rounding error is made up by the next channel.
      double cells = Math.min(top + 1.0, tree.width(c) / cell);
      widths[c] = (int) Math.max(1, Math.min(Math.max(top, cells), Math.rint(cells + owed)));
      owed += cells - widths[c];
      stretch[c] = cells / widths[c];
    }
    pricePerCell = price(logOdds, tree.background(link), cell);
    decay = IntStream.rangeClosed(0, top).mapToDouble(x -> Math.exp(-pricePerCell * x)).toArray();
    unicast = unicast(tree.background(link), capacity, cell);
    off = new double[loads.length];
    on = new double[loads.length];
    Arrays.setAll(off, c -> 1 / (1 + Math.exp(logOdds[c] - pricePerCell * widths[c])));
    Arrays.setAll(on, c -> 1 / (1 + Math.exp(pricePerCell * widths[c] - logOdds[c])));
    logAdmitted = new double[loads.length];
    refused = new double[loads.length];
    Complex[] weights = Arrays.stream(on).mapToObj(Complex::new).toArray(Complex[]::new);
    new LeaveOneOut(widths, off, weights)
        .forEach(new Weights(unicast.clone(), new double[0]), this::measure);
  }

  /** The logarithm of the chance that a channel that is off finds room. */
  double logAdmitted(int channel) {
    return logAdmitted[channel];
  }

  /** By channel, the chance that it is off and has no room, if all populations are infinite. */
  double[] refused() {
    return refused;
  }

  /**
   * The same with a fixed number N of users. Poisson numbers of idle users and viewers have that
   * law given that they add up to N, and Cauchy's integral over a circle picks that term: each user
   * counts as u, and the weights times u^-N are averaged. A request sees one user fewer.
   */
  Refusals refused(Users users) {
    double poissonUsers = users.idle + users.share * viewers;
    // Limits further down make the loads count the viewers a little wrongly.
    double count =
        Math.abs(poissonUsers - (double) users.count) < 1 + Math.sqrt((double) users.count)
            ? (double) users.count
            : Math.max(1, Math.rint(poissonUsers));
    int nodes = 1 + 2 * (int) (NODES_PER_DEVIATION * (1 + Math.sqrt(count)) / 2);
    int all = widths.length;
    double[] time = new double[all + 1];
    double[] call = new double[all + 1];
    Complex[] first = weightsAt(0, users);
    for (int node = 0; node <= nodes / 2; node++) {
      double angle = 2 * Math.PI * node / nodes;
      Complex[] weights = node == 0 ? first : weightsAt(angle, users);
      Complex u = ComplexUtils.polar2Complex(1, angle);
      Complex idle =
          u.subtract(1).multiply(users.idle).subtract(new Complex(0, count * angle)).exp();
      for (int i = 0; i <= all; i++) {
        Complex term = weights[i].multiply(idle).multiply(node == 0 ? 1 : 2);
        time[i] += term.getReal();
        call[i] += term.multiply(u).getReal();
      }
      if (weights[all].multiply(idle).abs() < LAST_NODE * first[all].abs()) {
        break;
      }
    }
    return new Refusals(shares(time, first), shares(call, first));
  }

  private double[] shares(double[] sums, Complex[] first) {
    double total = sums[widths.length];
    if (!(total > ROUNDING * first[widths.length].getReal())) {
      return refused;
    }
    return IntStream.range(0, widths.length)
        .mapToDouble(
            c -> sums[c] > ROUNDING * first[c].getReal() ? stretch[c] * sums[c] / total : 0)
        .toArray();
  }

  /** The weight of each channel's refusing states, and last that of all states. */
  private Complex[] weightsAt(double angle, Users users) {
    Complex factor = ComplexUtils.polar2Complex(users.share, angle).add(1 - users.share);
    Complex[] wanted = new Complex[widths.length];
    Arrays.setAll(
        wanted, c -> on[c] == 0 ? Complex.ZERO : oddsRatio(loads[c], factor).multiply(on[c]));
    Complex[] weights = new Complex[widths.length + 1];
    new LeaveOneOut(widths, off, wanted)
        .forEach(
            new Weights(unicast.clone(), new double[top + 1]),
            (c, others) -> {
              weights[c] = others.sum(top - widths[c] + 1, top, decay).multiply(off[c]);
              if (c == 0) {
                weights[widths.length] =
                    others
                        .sum(0, top, decay)
                        .multiply(off[c])
                        .add(others.sum(0, top - widths[c], decay).multiply(wanted[c]));
              }
            });
    return weights;
  }

  /** (exp(load factor) - 1) / (exp(load) - 1), for any load. */
  private static Complex oddsRatio(double load, Complex factor) {
    if (load > 1) {
      return factor
          .subtract(1)
          .multiply(load)
          .exp()
          .subtract(Math.exp(-load))
          .divide(-Math.expm1(-load));
    }
    double a = load * factor.getReal();
    double b = load * factor.getImaginary();
    double real = Math.expm1(a) * Math.cos(b) - 2 * Math.pow(Math.sin(b / 2), 2);
    return new Complex(real, Math.exp(a) * Math.sin(b)).divide(Math.expm1(load));
  }

  private void measure(int channel, Weights others) {
    int width = widths[channel];
    double fits = Math.max(TINY, others.sum(0, top, decay).getReal());
    double full = others.sum(top - width + 1, top, decay).getReal();
    double roomy = Math.max(TINY, others.sum(0, top - width, decay).getReal());
    double total = Math.max(TINY, off[channel] * fits + on[channel] * roomy);
    double log =
        full < fits / 2 ? Math.log1p(-full / fits) : Math.log(roomy / fits) - pricePerCell * width;
    logAdmitted[channel] = Math.min(0, stretch[channel] * log);
    refused[channel] = off[channel] * fits / total * -Math.expm1(logAdmitted[channel]);
    if (on[channel] > 0) {
      viewers += on[channel] * roomy / total * loads[channel] / -Math.expm1(-loads[channel]);
    }
  }

  /** The least price at which the mean occupancy fits. */
  private double price(double[] logOdds, Background calls, double cell) {
    double low = 0;
    double high = 0;
    while (meanCells(logOdds, calls, cell, high) > top + 0.5) {
      low = high;
      high = 2 * high + 1.0 / (top + 1);
    }
    while (high - low > 0.1 / (top + 1)) {
      double middle = (low + high) / 2;
      if (meanCells(logOdds, calls, cell, middle) > top + 0.5) {
        low = middle;
      } else {
        high = middle;
      }
    }
    return high;
  }

  private double meanCells(double[] logOdds, Background calls, double cell, double price) {
    double mean = calls.priced(price / cell).meanOccupancy() / cell;
    for (int c = 0; c < widths.length; c++) {
      mean += widths[c] / (1 + Math.exp(price * widths[c] - logOdds[c]));
    }
    return mean;
  }

  private double[] unicast(Background calls, long capacity, double cell) {
    double[] logWeights = new double[top + 1];
    Arrays.fill(logWeights, Logs.ZERO);
    double[] own = calls.logWeights(capacity);
    for (int n = 0; n < own.length; n++) {
      int x = (int) Math.min(top, Math.rint((double) n * calls.unit() / cell));
      logWeights[x] = Logs.add(logWeights[x], own[n] - pricePerCell * x);
    }
    double most = Arrays.stream(logWeights).max().orElseThrow();
    return Arrays.stream(logWeights).map(log -> Math.exp(log - most)).toArray();
  }
}
