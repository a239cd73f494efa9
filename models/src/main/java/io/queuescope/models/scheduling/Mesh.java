package io.queuescope.models.scheduling;

import io.queuescope.models.sizes.SizeDistribution;
import io.queuescope.models.sizes.SizeDistribution.Atom;
import java.util.Comparator;
import java.util.TreeSet;
import java.util.stream.DoubleStream;

/**
 * How the bytes sent past a threshold are cut into cells: geometrically, since sizes span decades,
 * with further edges at the weightiest sizes of a measured list, where the solution jumps.
 */
record Mesh(int cellsPerDecade, int mostAtoms) {
  static final Mesh FINE = new Mesh(12, 64);

  /** Good enough to rank thresholds. */
  static final Mesh COARSE = new Mesh(4, 12);

  private static final int MOST_DECADES = 20;

  /** A narrower cell would lose its weights in rounding. */
  private static final double LEAST_RELATIVE_WIDTH = 1e-3;

  /** Rising edges from 0 to {@code width}, for the level that starts at {@code from}. */
  double[] edges(SizeDistribution sizes, double from, double width) {
    double first = firstEdge(sizes, from, width);
    TreeSet<Double> edges = new TreeSet<>();
    edges.add(0.0);
    edges.add(width);
    add(edges, sizes.largeBytes() - from, first);
    add(edges, sizes.smallBytes() - from, first);
    sizes.atoms().stream()
        .filter(atom -> atom.bytes() > from && atom.bytes() < from + width)
        .sorted(Comparator.comparingDouble(atom -> -weight(atom, from)))
        .limit(mostAtoms)
        .forEach(atom -> add(edges, atom.bytes() - from, first));
    double decades = Math.min(MOST_DECADES, Math.log10(width / first));
    geometric(first, width, (int) Math.ceil(cellsPerDecade * decades))
        .forEach(edge -> add(edges, edge, first));
    return edges.stream().mapToDouble(edge -> edge).toArray();
  }

  /** An end for the first cell, within which nothing changes much. */
  static double firstEdge(SizeDistribution sizes, double from, double width) {
    return 1e-3 * Math.min(width, Math.max(from, sizes.smallBytes()));
  }

  /** {@code steps} points from {@code first}, in equal ratios, stopping short of {@code end}. */
  static DoubleStream geometric(double first, double end, int steps) {
    double ratio = Math.pow(end / first, 1.0 / steps);
    return DoubleStream.iterate(first, point -> point * ratio).limit(steps);
  }

  /** A jump inside a cell costs its square times the cell's width, which grows with the size. */
  private static double weight(Atom atom, double from) {
    return atom.probability() * atom.probability() * (atom.bytes() - from);
  }

  private static void add(TreeSet<Double> edges, double edge, double least) {
    double margin = LEAST_RELATIVE_WIDTH * edge;
    if (edge >= least
        && edge < edges.last()
        && edges.subSet(edge - margin, edge + margin).isEmpty()) {
      edges.add(edge);
    }
  }
}
