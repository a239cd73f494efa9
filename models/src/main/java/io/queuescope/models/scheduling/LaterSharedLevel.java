package io.queuescope.models.scheduling;

import io.queuescope.models.Execution;
import io.queuescope.models.sizes.SizeDistribution;
import org.apache.commons.math3.linear.Array2DRowRealMatrix;
import org.apache.commons.math3.linear.ArrayRealVector;
import org.apache.commons.math3.linear.LUDecomposition;

/**
 * Processor sharing below the first level, which flows enter in batches.
 *
 * <p>For the level that starts at a, let ρ and W be the load and backlog of the earlier levels, k =
 * λ / (1 - ρ), g(y) = P(S &gt; a + y) inside the level, and G the integral of g. Then T(a + y) = (W
 * + a + U(y)) / (1 - ρ), where U and its derivative u satisfy
 *
 * <pre>U(y) = y + 2k (W + a) G(y) + k ∫ u(z) (G(y - z) + G(y + z) - G(z)) dz.</pre>
 *
 * <p>u is taken to be linear in each cell, and the equation is met at the cell's two Radau points.
 * Constant cells would be of first order only near full load, where u relaxes over many cells.
 */
final class LaterSharedLevel implements Level {
  private final double from;
  private final double idle;
  private final double entryWork;
  private final double batchRate;
  private final double flowsEntering;
  private final double flowsPassing;
  private final double occupiedWidth;
  private final ExcessTable excess;
  private final double[] edges;

  /** For each cell, the mean of u and then its rise across the cell. */
  private final double[] shape;

  LaterSharedLevel(Workload workload, double from, double to, double largestAsked, Mesh mesh) {
    SizeDistribution sizes = workload.sizes();
    this.from = from;
    idle = workload.idle(from);
    entryWork = workload.backlog(from) + from;
    batchRate = workload.arrivalRate() / idle;
    flowsEntering = sizes.survival(from);
    flowsPassing = sizes.survival(to);
    double largest = sizes.largeBytes() > from ? sizes.largeBytes() : 2 * from;
    occupiedWidth = Math.min(to, largest) - from;
    excess = new ExcessTable(sizes, from, occupiedWidth);
    edges = mesh.edges(sizes, from, Math.min(to, Math.max(largest, largestAsked)) - from);
    shape = solve();
  }

  private double[] solve() {
    int unknowns = 2 * (edges.length - 1);
    double[][] matrix = new double[unknowns][];
    double[] known = new double[unknowns];
    for (int row = 0; row < unknowns; row++) {
      Execution.checkCancelled();
      int cell = row / 2;
      double width = edges[cell + 1] - edges[cell];
      double part = row % 2 == 0 ? 1.0 / 3 : 1;
      double y = edges[cell] + part * width;
      double[] weights = kernelWeights(y);
      for (int earlier = 0; earlier < cell; earlier++) {
        weights[2 * earlier] -= edges[earlier + 1] - edges[earlier];
      }
      weights[2 * cell] -= part * width;
      weights[2 * cell + 1] -= part * (part - 1) / 2 * width;
      for (int column = 0; column < unknowns; column++) {
        weights[column] /= -y;
      }
      matrix[row] = weights;
      known[row] = source(y) / y;
    }
    return new LUDecomposition(new Array2DRowRealMatrix(matrix, false), 0)
        .getSolver()
        .solve(new ArrayRealVector(known, false))
        .toArray();
  }

  private double source(double y) {
    return y + 2 * batchRate * entryWork * excess.integral(1, y);
  }

  /** What each entry of {@link #shape} adds to the equation's integral at y. */
  private double[] kernelWeights(double y) {
    double[] weights = new double[2 * (edges.length - 1)];
    for (int cell = 0; cell + 1 < edges.length; cell++) {
      double start = edges[cell];
      double end = edges[cell + 1];
      if (start < y) {
        addCell(weights, cell, 1, y - start, y - end, batchRate);
      }
      if (start >= occupiedWidth) {
        continue;
      }
      if (y < 1e-6 * start) {
        // G(y + z) - G(z) would cancel; it is y g(z).
        addCell(weights, cell, 0, start, end, batchRate * y);
      } else {
        addCell(weights, cell, 1, y + start, y + end, batchRate);
        addCell(weights, cell, 1, start, end, -batchRate);
      }
    }
    return weights;
  }

  /**
   * Adds factor × ∫ u(z) I(t) dz over a cell, where I is the {@code order}-fold integral of g and t
   * runs from {@code first} to {@code last} as z crosses the cell.
   */
  private void addCell(
      double[] weights, int cell, int order, double first, double last, double factor) {
    double scale = factor * (edges[cell + 1] - edges[cell]);
    double span = last - first;
    if (Math.abs(span) < 1e-4 * first) {
      weights[2 * cell] += scale * excess.integral(order, (first + last) / 2);
      return;
    }
    double atFirst = excess.integral(order + 1, first);
    double atLast = excess.integral(order + 1, last);
    double mean = (excess.integral(order + 2, last) - excess.integral(order + 2, first)) / span;
    weights[2 * cell] += scale * (atLast - atFirst) / span;
    weights[2 * cell + 1] += scale * ((atLast + atFirst) / 2 - mean) / span;
  }

  private double applied(double[] weights) {
    double sum = 0;
    for (int i = 0; i < shape.length; i++) {
      sum += weights[i] * shape[i];
    }
    return sum;
  }

  @Override
  public double time(double bytes) {
    // The equation's right side follows the kinks of U inside a cell, which the cells cannot.
    double y = bytes - from;
    return (entryWork + source(y) + applied(kernelWeights(y))) / idle;
  }

  @Override
  public double shareOfMean() {
    // By parts, E[U(S - a); S in the level] = ∫ u(y) (g(y) - P(S passes the level)) dy.
    double[] weights = new double[shape.length];
    for (int cell = 0; cell + 1 < edges.length; cell++) {
      addCell(weights, cell, 0, edges[cell], edges[cell + 1], 1);
      weights[2 * cell] -= flowsPassing * (edges[cell + 1] - edges[cell]);
    }
    return (entryWork * (flowsEntering - flowsPassing) + applied(weights)) / idle;
  }
}
