package io.queuescope.models.internal.capacity;

import java.util.Arrays;
import java.util.List;
import org.ojalgo.array.ArrayR064;
import org.ojalgo.matrix.store.RawStore;
import org.ojalgo.optimisation.Optimisation;
import org.ojalgo.optimisation.linear.LinearSolver;

/** The one place that calls ojAlgo. */
final class Simplex {
  static {
    // Without this, ojAlgo prints a notice about unknown hardware to standard output.
    System.getProperties().putIfAbsent("shut.up.ojAlgo", "true");
  }

  private Simplex() {}

  /**
   * The x ≥ 0 with the greatest gains · x, given rows · x ≤ limits. It must exist, and no gain may
   * be negative. It is read off the dual's multipliers: with many limits of 0, the simplex method
   * stalls on the primal.
   */
  static double[] maximise(double[] gains, List<double[]> rows, double[] limits) {
    // Equalities with surplus variables, since ojAlgo reorders the multipliers of inequalities.
    double[][] dual = new double[gains.length][rows.size() + gains.length];
    for (int variable = 0; variable < gains.length; variable++) {
      for (int row = 0; row < rows.size(); row++) {
        dual[variable][row] = rows.get(row)[variable];
      }
      dual[variable][rows.size() + variable] = -1;
    }
    Optimisation.Result result =
        LinearSolver.newBuilder(Arrays.copyOf(limits, rows.size() + gains.length))
            .equalities(RawStore.wrap(dual), ArrayR064.wrap(gains))
            .build()
            .solve();
    if (!result.getState().isOptimal()) {
      throw new IllegalStateException("a linear programme ended as " + result.getState());
    }
    return Arrays.stream(result.getMultipliers().orElseThrow().toRawCopy1D())
        .map(x -> -x)
        .toArray();
  }
}
