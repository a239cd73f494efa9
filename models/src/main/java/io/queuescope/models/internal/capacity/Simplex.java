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

  /** The x ≥ 0 with the greatest gains · x, given rows · x ≤ limits. It must exist. */
  static double[] maximise(double[] gains, List<double[]> rows, double[] limits) {
    Optimisation.Result result =
        LinearSolver.newBuilder(Arrays.stream(gains).map(gain -> -gain).toArray())
            .inequalities(RawStore.wrap(rows.toArray(double[][]::new)), ArrayR064.wrap(limits))
            .build()
            .solve();
    if (!result.getState().isOptimal()) {
      throw new IllegalStateException("a linear programme ended as " + result.getState());
    }
    return result.toRawCopy1D();
  }
}
