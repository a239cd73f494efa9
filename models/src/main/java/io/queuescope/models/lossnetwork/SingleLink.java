package io.queuescope.models.lossnetwork;

import io.queuescope.models.internal.occupancy.Occupancy;
import java.util.Arrays;
import java.util.Optional;
import java.util.stream.IntStream;

/** Exact blocking where all classes share one route, from the top of the occupancy's law. */
final class SingleLink {
  private static final double MOST_OPERATIONS = 2e9;

  private SingleLink() {}

  /** Empty if routes differ, or the recursion would be too long. */
  static Optional<Exact> solve(Network network) {
    if (network.hops() < network.links() * network.classes()) {
      return Optional.empty();
    }
    int[] all = IntStream.range(0, network.classes()).toArray();
    long[] widths = network.widths(all);
    double[] loads = Arrays.stream(all).mapToDouble(network::load).toArray();
    return solve(network.leastRoom(0, network.emptyRoom()), widths, loads);
  }

  /** Empty if the recursion would be too long. Every class must fit the empty link. */
  static Optional<Exact> solve(long capacity, long[] widths, double[] loads) {
    long widest = Arrays.stream(widths).max().orElseThrow();
    // Beyond the traffic's reach, more capacity changes nothing.
    long top = Math.min(capacity, Occupancy.reach(widths, loads, capacity) + widest);
    double operations = top * (3.0 + Arrays.stream(widths).distinct().count());
    if (widest >= Occupancy.MOST_UNITS || operations > MOST_OPERATIONS) {
      return Optional.empty();
    }
    Occupancy law = Occupancy.ending(top, (int) widest + 1, widths, loads);
    Exact exact = new Exact(widths.length);
    double[] withLessRoom = new double[(int) widest + 1];
    double[] withAsMuchRoom = new double[(int) widest + 2];
    withAsMuchRoom[(int) widest + 1] = law.weightBefore();
    for (int room = (int) widest; room >= 0; room--) {
      withAsMuchRoom[room] = withAsMuchRoom[room + 1] + law.weight(top - room);
    }
    for (int room = 1; room <= widest; room++) {
      withLessRoom[room] = withLessRoom[room - 1] + law.weight(top - room + 1);
    }
    for (int k = 0; k < widths.length; k++) {
      exact.blocking()[k] = withLessRoom[(int) widths[k]] / withAsMuchRoom[0];
      exact.meanCalls()[k] = loads[k] * (withAsMuchRoom[(int) widths[k]] / withAsMuchRoom[0]);
    }
    return Optional.of(exact);
  }
}
