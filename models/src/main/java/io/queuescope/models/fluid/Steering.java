package io.queuescope.models.fluid;

import java.util.Arrays;
import java.util.concurrent.atomic.AtomicReferenceArray;
import java.util.function.ToDoubleFunction;

/**
 * Chooses the twist on the way to an overflow. With few sources the constant twist is best. With
 * many, it reaches the overflow at a far higher input rate than real overflows have, and its
 * weights scatter by a factor that grows exponentially with their number.
 *
 * <p>Then the twist follows the likeliest path from where the walk is: Chernoff's bound on gaining
 * the missing bytes within a horizon is minimised over the twist and maximised over the horizon,
 * both on a grid. Any choice is unbiased. Safe for many threads.
 */
final class Steering {
  /** The scatter of the log weight, under the constant twist, above which steering pays. */
  private static final double LEAST_SCATTER = 3.5;

  private static final int MOST_STATES = 200;
  private static final double MOST_CUBED_STATES = 40_000;
  private static final double HORIZON_RATIO = 1.25;
  private static final int HORIZONS_TRIED_EACH_WAY = 2;
  private static final int TWISTS = 64;
  private static final double TWIST_STEP = 0.05;
  private static final int PLANS_PER_HORIZON = 12;

  /** A twist, and for how long to follow it. */
  record Plan(int horizon, Moves moves, double seconds) {}

  private final Traffic traffic;
  private final Bottleneck bottleneck;
  private final Moves constant;
  private final double instantTilt;
  private final double[] horizons;
  private final AtomicReferenceArray<Moves> grid;

  Steering(Traffic traffic, Bottleneck bottleneck) {
    this.traffic = traffic;
    this.bottleneck = bottleneck;
    constant = Moves.twisted(traffic, bottleneck.twist());
    instantTilt = traffic.tiltTo(bottleneck.capacity());
    double cubed = traffic.chains().stream().mapToDouble(c -> Math.pow(c.states(), 3)).sum();
    boolean pays =
        traffic.states() <= MOST_STATES
            && cubed <= MOST_CUBED_STATES
            && traffic.sum(this::scatter) > LEAST_SCATTER;
    horizons = pays ? horizons(traffic) : new double[0];
    grid = new AtomicReferenceArray<>(horizons.length * TWISTS);
  }

  /** How far the potential of a twisted source lies above that of one in a real overflow. */
  private double scatter(Chain chain) {
    double[] potential = chain.potential(bottleneck.twist());
    double[] twisted = chain.twistedLaw(bottleneck.twist());
    double[] overflowing = StartLaw.reweighted(chain, potential);
    double gap = 0;
    for (int state = 0; state < potential.length; state++) {
      gap += (twisted[state] - overflowing[state]) * potential[state];
    }
    return gap;
  }

  private static double[] horizons(Traffic traffic) {
    double longest = 2 * traffic.mixingSeconds();
    double shortest = Math.min(longest / 200, 1 / traffic.transitionRate());
    double[] horizons =
        new double[1 + (int) (Math.log(longest / shortest) / Math.log(HORIZON_RATIO))];
    Arrays.setAll(horizons, h -> shortest * Math.pow(HORIZON_RATIO, h));
    return horizons;
  }

  /** The work of one call of {@link #next}. */
  long steps() {
    return 20 + 6L * traffic.states();
  }

  /** The plan for stationary sources and an empty buffer. */
  Plan first(double bufferBytes) {
    if (horizons.length == 0) {
      return new Plan(0, constant, Double.POSITIVE_INFINITY);
    }
    return best(0, horizons.length - 1, bufferBytes, each -> new StartLaw(traffic, each).logMean());
  }

  Plan next(Plan last, int[] counts, double missingBytes) {
    return best(
        Math.max(0, last.horizon() - HORIZONS_TRIED_EACH_WAY),
        Math.min(horizons.length - 1, last.horizon() + HORIZONS_TRIED_EACH_WAY),
        missingBytes,
        each -> each.potential(counts));
  }

  private Plan best(int from, int to, double missingBytes, ToDoubleFunction<Moves> logMoment) {
    int bestHorizon = from;
    int bestTwist = 0;
    double bestBound = Double.NEGATIVE_INFINITY;
    for (int horizon = from; horizon <= to; horizon++) {
      // The bound is convex in the twist.
      int low = 0;
      int high = TWISTS - 1;
      while (low < high) {
        int middle = (low + high) / 2;
        if (logBound(horizon, middle, missingBytes, logMoment)
            <= logBound(horizon, middle + 1, missingBytes, logMoment)) {
          high = middle;
        } else {
          low = middle + 1;
        }
      }
      double bound = logBound(horizon, low, missingBytes, logMoment);
      if (bound > bestBound) {
        bestBound = bound;
        bestHorizon = horizon;
        bestTwist = low;
      }
    }
    // Far from the overflow, the likeliest path is that of the constant twist.
    Moves moves = bestHorizon == horizons.length - 1 ? constant : moves(bestHorizon, bestTwist);
    return new Plan(bestHorizon, moves, horizons[bestHorizon] / PLANS_PER_HORIZON);
  }

  private double logBound(
      int horizon, int twist, double missingBytes, ToDoubleFunction<Moves> logMoment) {
    double neededBytes = missingBytes + bottleneck.capacity() * horizons[horizon];
    return logMoment.applyAsDouble(moves(horizon, twist)) - theta(horizon, twist) * neededBytes;
  }

  private double theta(int horizon, int twist) {
    return twist * TWIST_STEP * (bottleneck.twist() + instantTilt / horizons[horizon]);
  }

  /** Made when first needed; threads that race make equal ones. */
  private Moves moves(int horizon, int twist) {
    Moves moves = grid.get(horizon * TWISTS + twist);
    if (moves == null) {
      moves =
          new Moves(traffic, chain -> chain.potential(theta(horizon, twist), horizons[horizon]));
      grid.set(horizon * TWISTS + twist, moves);
    }
    return moves;
  }
}
