package io.queuescope.models.internal.flows;

import io.queuescope.models.Execution;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Random;
import java.util.function.Function;

/**
 * Finds the probabilities with which each class chooses among its places so that a smooth cost is
 * least. The cost need not be convex, so a spectral projected gradient descent runs from many
 * starts and the most promising ones are followed to the end.
 */
public final class BestSplit {
  private static final int MOST_STARTS = 300;
  private static final int FIRST_STEPS = 250;
  private static final int FOLLOWED = 4;
  private static final int MOST_STEPS = 20_000;
  private static final int REMEMBERED_COSTS = 10;

  /** The cost of a split, indexed [class][place]. */
  @FunctionalInterface
  public interface Cost {
    /** The logarithm of the cost, or infinity if the split is not allowed; writes its gradient. */
    double logarithm(double[][] split, double[][] gradient);
  }

  @SuppressWarnings("ArrayRecordComponent") // Never compared.
  private record Point(double[][] split, double[][] gradient, double cost) {}

  private final Cost cost;
  private final double[] trafficShares;
  private long evaluations;

  private BestSplit(Cost cost, double[] trafficShares) {
    this.cost = cost;
    this.trafficShares = trafficShares;
  }

  /**
   * The best split found.
   *
   * @param trafficShares each class's share of all traffic, by which its steps are scaled
   * @param first an allowed split; where optima tie, the one reached from here wins
   * @param starts draws other allowed splits
   * @param allowance about how often the cost may be evaluated
   */
  public static double[][] find(
      Cost cost,
      double[] trafficShares,
      double[][] first,
      Function<Random, double[][]> starts,
      long allowance) {
    BestSplit search = new BestSplit(cost, trafficShares);
    int steps = (int) Math.min(MOST_STEPS, allowance / (2 * FOLLOWED + 2));
    Point best = search.descend(search.at(first), steps);
    Random random = new Random(1);
    List<Point> found = new ArrayList<>();
    for (int start = 0; start < MOST_STARTS && search.evaluations < allowance / 2; start++) {
      found.add(search.descend(search.at(starts.apply(random)), Math.min(steps, FIRST_STEPS)));
    }
    found.sort(Comparator.comparingDouble(Point::cost));
    for (Point promising : found.subList(0, Math.min(FOLLOWED, found.size()))) {
      Point end = search.descend(promising, steps);
      if (end.cost < best.cost - 1e-9) {
        best = end;
      }
    }
    return best.split;
  }

  private Point at(double[][] split) {
    Execution.checkCancelled();
    evaluations++;
    double[][] gradient = new double[split.length][];
    Arrays.setAll(gradient, k -> new double[split[k].length]);
    double value = cost.logarithm(split, gradient);
    // A class's probabilities sum to 1, so only differences count; without the common part a long
    // step keeps its digits.
    for (double[] row : gradient) {
      double least = Arrays.stream(row).min().orElse(0);
      Arrays.setAll(row, place -> row[place] - least);
    }
    return new Point(split, gradient, value);
  }

  /** Stops on the gradient, not the cost: rules built on the split need it to many digits. */
  private Point descend(Point start, int steps) {
    double[] recent = new double[REMEMBERED_COSTS];
    Arrays.fill(recent, start.cost);
    Point point = start;
    Point best = start;
    double length = 0.1;
    for (int step = 0; step < steps && Double.isFinite(point.cost); step++) {
      if (distance(point.split, projected(point, 1)) < 1e-26) {
        break;
      }
      Point next = towards(point, projected(point, length), Arrays.stream(recent).max().orElse(0));
      double moved = distance(point.split, next.split);
      if (moved < 1e-32) {
        break;
      }
      double curvature =
          slope(next, point.split, next.split) - slope(point, point.split, next.split);
      length = curvature > 0 ? Math.min(1e8, moved / curvature) : Math.min(1e8, 10 * length);
      point = next;
      recent[step % REMEMBERED_COSTS] = point.cost;
      best = point.cost <= best.cost + 1e-13 ? point : best;
    }
    return best;
  }

  /** Halves the way to {@code target} until the cost is clearly below {@code ceiling}. */
  private Point towards(Point from, double[][] target, double ceiling) {
    double slope = slope(from, from.split, target);
    for (double share = 1; share > 1e-18; share /= 2) {
      double[][] split = new double[target.length][];
      for (int k = 0; k < split.length; k++) {
        split[k] = new double[target[k].length];
        for (int place = 0; place < split[k].length; place++) {
          split[k][place] = (1 - share) * from.split[k][place] + share * target[k][place];
        }
      }
      Point next = at(split);
      if (next.cost <= ceiling + 1e-4 * share * slope + 1e-13) {
        return next;
      }
    }
    return from;
  }

  private double[][] projected(Point point, double length) {
    double[][] target = new double[point.split.length][];
    for (int k = 0; k < target.length; k++) {
      double[] row = point.split[k].clone();
      for (int place = 0; place < row.length; place++) {
        row[place] -= length * point.gradient[k][place] / trafficShares[k];
      }
      target[k] = nearestProbabilities(row);
    }
    return target;
  }

  private static double[] nearestProbabilities(double[] row) {
    double[] sorted = row.clone();
    Arrays.sort(sorted);
    double sum = 0;
    double level = 0;
    for (int kept = 1; kept <= row.length; kept++) {
      double value = sorted[row.length - kept];
      sum += value;
      if (value <= (sum - 1) / kept) {
        break;
      }
      level = (sum - 1) / kept;
    }
    double[] kept = new double[row.length];
    double total = 0;
    for (int place = 0; place < row.length; place++) {
      kept[place] = Math.max(0, row[place] - level);
      total += kept[place];
    }
    for (int place = 0; place < row.length; place++) {
      kept[place] /= total;
    }
    return kept;
  }

  private static double slope(Point at, double[][] from, double[][] to) {
    double sum = 0;
    for (int k = 0; k < from.length; k++) {
      for (int place = 0; place < from[k].length; place++) {
        sum += at.gradient[k][place] * (to[k][place] - from[k][place]);
      }
    }
    return sum;
  }

  /** Squared, with each class counted by its traffic. */
  private double distance(double[][] from, double[][] to) {
    double sum = 0;
    for (int k = 0; k < from.length; k++) {
      for (int place = 0; place < from[k].length; place++) {
        double change = to[k][place] - from[k][place];
        sum += trafficShares[k] * change * change;
      }
    }
    return sum;
  }
}
