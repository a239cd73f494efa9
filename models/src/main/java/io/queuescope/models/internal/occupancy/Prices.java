package io.queuescope.models.internal.occupancy;

import io.queuescope.models.Execution;
import java.util.function.DoubleUnaryOperator;

/**
 * Finds the exponential twist that moves a product form to its most likely state within the links'
 * capacities. A state is reweighted by exp(-price * occupancy) for each link, so a positive price
 * holds an overloaded link at its capacity and a negative one fills a link. Results are right
 * whatever the prices are; good prices keep weights in range and variances small.
 */
public final class Prices {
  /** The traffic that prices act on. */
  public interface Demand {
    long capacity(int link);

    /** The width of the narrowest thing that the link carries. */
    long grain(int link);

    /** The link's mean occupancy as a function of its own price, the others being as given. */
    DoubleUnaryOperator meanOccupancy(int link, double[] prices);
  }

  private static final int MOST_SWEEPS = 50;
  private static final int MOST_STEPS = 200;

  private Prices() {}

  /** Prices under which no link's mean occupancy is above its capacity; 0 without overload. */
  public static double[] fitting(Demand demand, int links) {
    return filling(demand, new double[links], -1, 0);
  }

  /** Prices under which also the mean occupancy of link {@code full} is at least {@code edge}. */
  public static double[] filling(Demand demand, double[] start, int full, long edge) {
    double[] prices = start.clone();
    boolean moved = true;
    for (int sweep = 0; moved && sweep < MOST_SWEEPS; sweep++) {
      moved = false;
      for (int turn = 0; turn < prices.length; turn++) {
        Execution.checkCancelled();
        int link = (turn + Math.max(0, full)) % prices.length;
        DoubleUnaryOperator mean = demand.meanOccupancy(link, prices);
        double least = link == full ? edge - 0.5 : 0;
        double free = mean.applyAsDouble(0);
        double target = Math.max(least, Math.min((double) demand.capacity(link), free));
        double price = prices[link];
        if (target == free) {
          price = 0;
        } else if (!isNear(mean.applyAsDouble(price), target, demand.grain(link))) {
          price = balancing(mean, target, demand.grain(link));
        }
        moved |= price != prices[link];
        prices[link] = price;
      }
    }
    return prices;
  }

  /** The price at which a falling mean occupancy is about {@code target}. */
  public static double balancing(DoubleUnaryOperator mean, double target, long grain) {
    double sign = Math.signum(mean.applyAsDouble(0) - target);
    double tooSmall = 0;
    double tooLarge = Double.POSITIVE_INFINITY;
    double size = 0.01 / Math.max(1, target);
    for (int step = 0; step < MOST_STEPS; step++) {
      double found = mean.applyAsDouble(sign * size);
      if (isNear(found, target, grain)) {
        return sign * size;
      }
      if (Math.signum(found - target) == sign) {
        tooSmall = size;
      } else {
        tooLarge = size;
      }
      size = Double.isInfinite(tooLarge) ? 4 * size : (tooSmall + tooLarge) / 2;
    }
    // A target out of reach is better served by no twist than by an endless one.
    return Double.isInfinite(tooLarge) ? 0 : sign * size;
  }

  /** Within a twentieth of the standard deviation that Poisson traffic would have. */
  private static boolean isNear(double mean, double target, long grain) {
    return Math.abs(mean - target) <= 0.05 * Math.sqrt(target * grain);
  }
}
