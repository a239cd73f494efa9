package io.queuescope.models.processorsharing;

import io.queuescope.models.Execution;
import io.queuescope.models.RefusedException;
import io.queuescope.models.processorsharing.SharedLink.FlowClass;
import io.queuescope.models.processorsharing.SharedLink.Phase;
import java.util.Arrays;
import java.util.function.UnaryOperator;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;

/**
 * The exact moments of a DPS queue with Cox sizes, one coordinate x[i] for each phase.
 *
 * <p>Relative values are polynomials of degree 2 for a mean and 3 for a second moment. Matching
 * their coefficients takes a system for each reward; its transpose, solved here, serves all rewards
 * at once. It says that each product of up to three coordinates has no drift in the long run. With
 * W the sum of weight[i] x[i], falling products written x[i,j], F = E[product] and G = E[product /
 * W]:
 *
 * <ul>
 *   <li>no drift gives the G of one degree from the F of the degree below, phase by phase;
 *   <li>F[J] = sum over c of weight[c] G[J,c] + (the weights of J) G[J] closes the system.
 * </ul>
 */
final class DiscriminatoryMoments {
  /** The second moments take a dense system of n (n + 1) / 2 unknowns. */
  private static final int MOST_PHASES = 60;

  private final int size;
  private final int[] classOf;
  private final double[] weight;

  /** New flows a second; 0 except in a class's first phase. */
  private final double[] arrivals;

  /** Weight times the rate at which the phase would end with the link to itself. */
  private final double[] leaving;

  /** The part of the previous coordinate's {@link #leaving} that goes on to this one. */
  private final double[] entering;

  private DiscriminatoryMoments(SharedLink link) {
    size = link.classes().stream().mapToInt(flows -> flows.phases().size()).sum();
    if (size > MOST_PHASES) {
      throw new RefusedException(
          "too large: dps takes up to "
              + MOST_PHASES
              + " classes and phases in all, not "
              + size
              + "; merge similar ones, or use discipline ps");
    }
    classOf = new int[size];
    weight = new double[size];
    arrivals = new double[size];
    leaving = new double[size];
    entering = new double[size + 1];
    for (int k = 0, i = 0; k < link.classes().size(); k++) {
      FlowClass flows = link.classes().get(k);
      arrivals[i] = flows.arrivalsPerSecond();
      for (Phase phase : flows.phases()) {
        classOf[i] = k;
        weight[i] = flows.weight();
        leaving[i] = weight[i] * link.capacityBps() / (8 * phase.meanBytes());
        entering[i + 1] = leaving[i] * phase.continueProbability();
        i++;
      }
    }
  }

  static Moments of(SharedLink link) {
    DiscriminatoryMoments queue = new DiscriminatoryMoments(link);
    double[] means = queue.means();
    double[] pairs = queue.pairs(means);
    int all = link.classes().size();
    double[] first = new double[all + 1];
    double[] second = new double[all + 1];
    for (int i = 0; i < queue.size; i++) {
      int k = queue.classOf[i];
      first[k] += means[i];
      first[all] += means[i];
      for (int j = 0; j < queue.size; j++) {
        double product = pairs[pair(i, j)] + (i == j ? means[i] : 0);
        second[all] += product;
        second[k] += queue.classOf[j] == k ? product : 0;
      }
    }
    return new Moments(first, second);
  }

  private double[] means() {
    double[] known = new double[size];
    double share = 0;
    for (int i = 0; i < size; i++) {
      share = (arrivals[i] + entering[i] * share) / leaving[i];
      known[i] = weight[i] * share;
    }
    return fixedPoint(known, this::meansFrom);
  }

  private double[] meansFrom(double[] means) {
    double[] shares = pairShares(means);
    double[] result = new double[size];
    for (int i = 0; i < size; i++) {
      for (int c = 0; c < size; c++) {
        result[i] += weight[c] * shares[pair(i, c)];
      }
    }
    return result;
  }

  /** G[i,j] from F[i]. */
  private double[] pairShares(double[] means) {
    double[] shares = new double[pair(size, 0)];
    for (int i = 0; i < size; i++) {
      for (int j = 0; j <= i; j++) {
        double inflow = arrivals[i] * means[j] + arrivals[j] * means[i];
        inflow += entering[i] == 0 ? 0 : entering[i] * shares[pair(i - 1, j)];
        inflow += entering[j] == 0 ? 0 : entering[j] * shares[pair(i, j - 1)];
        shares[pair(i, j)] = inflow / (leaving[i] + leaving[j]);
      }
    }
    return shares;
  }

  private double[] pairs(double[] means) {
    double[] known = pairShares(means);
    for (int i = 0; i < size; i++) {
      for (int j = 0; j <= i; j++) {
        known[pair(i, j)] *= weight[i] + weight[j];
      }
    }
    return fixedPoint(known, this::pairsFrom);
  }

  /** The sum over c of weight[c] G[i,j,c], from F[i,j]. */
  private double[] pairsFrom(double[] pairs) {
    double[] shares = new double[triple(size, 0, 0)];
    double[] result = new double[pairs.length];
    for (int i = 0; i < size; i++) {
      for (int j = 0; j <= i; j++) {
        for (int c = 0; c <= j; c++) {
          double inflow =
              inflow(i, j, c, pairs, shares)
                  + inflow(j, i, c, pairs, shares)
                  + inflow(c, i, j, pairs, shares);
          double share = inflow / (leaving[i] + leaving[j] + leaving[c]);
          shares[triple(i, j, c)] = share;
          result[pair(i, j)] += weight[c] * share;
          result[pair(i, c)] += j == c ? 0 : weight[j] * share;
          result[pair(j, c)] += i == j ? 0 : weight[i] * share;
        }
      }
    }
    return result;
  }

  private double inflow(int into, int j, int c, double[] pairs, double[] shares) {
    return arrivals[into] * pairs[pair(j, c)]
        + (entering[into] == 0 ? 0 : entering[into] * shares[triple(into - 1, j, c)]);
  }

  /** Solves F = known + map(F) for a linear map. */
  private static double[] fixedPoint(double[] known, UnaryOperator<double[]> map) {
    DMatrixRMaj system = CommonOps_DDRM.identity(known.length);
    for (int column = 0; column < known.length; column++) {
      Execution.checkCancelled();
      double[] unit = new double[known.length];
      unit[column] = 1;
      double[] image = map.apply(unit);
      for (int row = 0; row < known.length; row++) {
        system.add(row, column, -image[row]);
      }
    }
    DMatrixRMaj solution = new DMatrixRMaj(known.length, 1);
    if (!CommonOps_DDRM.solve(system, new DMatrixRMaj(known), solution)
        || !Arrays.stream(solution.data).allMatch(Double::isFinite)) {
      throw new RefusedException("the load is too near overload for the equations to be solved");
    }
    return solution.data;
  }

  private static int pair(int i, int j) {
    int high = Math.max(i, j);
    return high * (high + 1) / 2 + Math.min(i, j);
  }

  private static int triple(int i, int j, int c) {
    int high = Math.max(i, Math.max(j, c));
    int low = Math.min(i, Math.min(j, c));
    return high * (high + 1) * (high + 2) / 6 + pair(i + j + c - high - low, low);
  }
}
