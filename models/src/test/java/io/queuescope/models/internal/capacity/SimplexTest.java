package io.queuescope.models.internal.capacity;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import org.apache.commons.math3.optim.linear.LinearConstraint;
import org.apache.commons.math3.optim.linear.LinearConstraintSet;
import org.apache.commons.math3.optim.linear.LinearObjectiveFunction;
import org.apache.commons.math3.optim.linear.NonNegativeConstraint;
import org.apache.commons.math3.optim.linear.PivotSelectionRule;
import org.apache.commons.math3.optim.linear.Relationship;
import org.apache.commons.math3.optim.linear.SimplexSolver;
import org.apache.commons.math3.optim.nonlinear.scalar.GoalType;
import org.junit.jupiter.api.Test;

class SimplexTest {
  @Test
  void degenerateProgrammesGetAFeasiblePointAsGoodAsAnotherSolvers() {
    SplittableRandom random = new SplittableRandom(1);
    for (int trial = 0; trial < 500; trial++) {
      int variables = random.nextInt(1, 8);
      double[] gains = random.ints(variables, 0, 3).asDoubleStream().toArray();
      List<double[]> rows = new ArrayList<>(List.of(random.doubles(variables, 0.1, 1).toArray()));
      double[] limits = new double[random.nextInt(1, 12)];
      limits[0] = 1;
      while (rows.size() < limits.length) {
        rows.add(random.ints(variables, -2, 2).asDoubleStream().toArray());
      }

      double[] found = Simplex.maximise(gains, rows, limits);

      assertThat(Arrays.stream(found).min().orElseThrow()).isGreaterThan(-1e-9);
      List<LinearConstraint> constraints = new ArrayList<>();
      for (int row = 0; row < limits.length; row++) {
        assertThat(Vectors.dot(rows.get(row), found)).isLessThan(limits[row] + 1e-9);
        constraints.add(new LinearConstraint(rows.get(row), Relationship.LEQ, limits[row]));
      }
      double best =
          new SimplexSolver()
              .optimize(
                  new LinearObjectiveFunction(gains, 0),
                  new LinearConstraintSet(constraints),
                  GoalType.MAXIMIZE,
                  new NonNegativeConstraint(true),
                  PivotSelectionRule.BLAND)
              .getValue();
      assertThat(Vectors.dot(gains, found)).isCloseTo(best, within(1e-9));
    }
  }
}
