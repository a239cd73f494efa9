package io.queuescope.models.scheduling;

import io.queuescope.models.sizes.SizeDistribution;
import java.util.Arrays;
import java.util.stream.DoubleStream;

/**
 * g(y) = P(S &gt; from + y) within a level and 0 outside it, with its first three integrals from 0.
 * g is held as fine steps of exact area, so the integrals are free of the cancellation that
 * differences of moments would suffer just above a large threshold.
 */
final class ExcessTable {
  private static final int STEPS = 4000;

  private final double[] starts;

  /** At each step's start: g, then its first, second and third integral. */
  private final double[][] values;

  ExcessTable(SizeDistribution sizes, double from, double width) {
    DoubleStream inner =
        !sizes.atoms().isEmpty() && sizes.atoms().size() <= STEPS
            ? sizes.atoms().stream().mapToDouble(atom -> atom.bytes() - from)
            : Mesh.geometric(Mesh.firstEdge(sizes, from, width), width, STEPS);
    starts =
        DoubleStream.concat(DoubleStream.of(0, width), inner.filter(y -> y > 0 && y < width))
            .sorted()
            .toArray();
    values = new double[starts.length][4];
    double area = sizes.truncatedMean(from);
    for (int i = 0; i + 1 < starts.length; i++) {
      double step = starts[i + 1] - starts[i];
      double nextArea = sizes.truncatedMean(from + starts[i + 1]);
      // Far in the tail a difference of areas is only rounding, and the midpoint is better.
      values[i][0] =
          nextArea - area > 1e-9 * nextArea
              ? (nextArea - area) / step
              : sizes.survival(from + starts[i] + step / 2);
      area = nextArea;
      for (int order = 1; order < 4; order++) {
        values[i + 1][order] = expand(values[i], order, step);
      }
    }
  }

  /** The {@code order}-fold integral of g from 0 to y; order 0 is g itself. */
  double integral(int order, double y) {
    if (y <= 0) {
      return 0;
    }
    int found = Arrays.binarySearch(starts, y);
    int step = found >= 0 ? found : -found - 2;
    return expand(values[step], order, y - starts[step]);
  }

  private static double expand(double[] atStart, int order, double distance) {
    double sum = atStart[0];
    for (int i = 1; i <= order; i++) {
      sum = atStart[i] + sum * distance / (order - i + 1);
    }
    return sum;
  }
}
