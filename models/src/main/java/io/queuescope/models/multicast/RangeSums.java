package io.queuescope.models.multicast;

import io.queuescope.models.internal.occupancy.Logs;

/** Sums of any range of a link's unicast weights, in logarithms and without subtraction. */
final class RangeSums {
  private final long unit;
  private final int size;

  /** Node n is the sum of nodes 2n and 2n + 1; the weights start at {@code size}. */
  private final double[] nodes;

  RangeSums(Background background, long capacity) {
    double[] logWeights = background.logWeights(capacity);
    unit = background.unit();
    size = logWeights.length;
    nodes = new double[2 * size];
    System.arraycopy(logWeights, 0, nodes, size, size);
    for (int node = size - 1; node > 0; node--) {
      nodes[node] = Logs.add(nodes[2 * node], nodes[2 * node + 1]);
    }
  }

  /** The weight of the occupancies above {@code above} and up to {@code upTo}. */
  double between(long above, long upTo) {
    int from = size + steps(above);
    int to = size + steps(upTo);
    double sum = Logs.ZERO;
    for (; from < to; from = (from + 1) / 2, to /= 2) {
      sum = from % 2 == 1 ? Logs.add(sum, nodes[from]) : sum;
      sum = to % 2 == 1 ? Logs.add(sum, nodes[to - 1]) : sum;
    }
    return sum;
  }

  double upTo(long units) {
    return between(-1, units);
  }

  /** How many weights belong to occupancies of at most these units. */
  private int steps(long units) {
    return units < 0 ? 0 : (int) Math.min(size, units / unit + 1);
  }
}
