package io.queuescope.models.fluid;

import io.queuescope.models.RefusedException;
import java.util.ArrayDeque;
import java.util.BitSet;
import java.util.Deque;
import java.util.List;

/**
 * Independent sources that are alike, each sending at a rate set by its own Markov chain.
 *
 * @param ratesBps what one source sends in each state
 * @param transitions the rates, per second, from the row's state to the column's; every state must
 *     lead to every other, and the diagonal is ignored
 */
public record Source(
    String name, int count, List<Double> ratesBps, List<List<Double>> transitions) {
  public static final int MOST_COUNT = 100_000_000;
  public static final int MOST_STATES = 32;

  public Source {
    ratesBps = List.copyOf(ratesBps);
    transitions = transitions.stream().<List<Double>>map(List::copyOf).toList();
    int states = ratesBps.size();
    require(name, count >= 0 && count <= MOST_COUNT, "count must be from 0 to 1e8");
    require(name, states >= 1 && states <= MOST_STATES, "there must be 1 to 32 rates");
    require(
        name,
        ratesBps.stream().allMatch(rate -> rate >= 0 && rate <= 1e15),
        "rates must be from 0 to 1e15 bit/s");
    require(
        name,
        transitions.size() == states && transitions.stream().allMatch(row -> row.size() == states),
        "transitions must have "
            + states
            + " rows of "
            + states
            + ", as there are that many rates");
    for (int from = 0; from < states; from++) {
      for (int to = 0; to < states; to++) {
        double rate = transitions.get(from).get(to);
        require(
            name,
            from == to || rate == 0 || (rate >= 1e-12 && rate <= 1e12),
            "transitions must be 0, or from 1e-12 to 1e12 per second");
      }
      int unreached = reachedFrom(from, transitions).nextClearBit(0);
      require(
          name,
          unreached == states,
          "transitions must be irreducible, but state " + from + " never leads to " + unreached);
    }
  }

  /** Sources with exponential on and off periods; state 0 is off. Without pauses, a steady rate. */
  public static Source onOff(
      String name, int count, double peakBps, double meanOnSeconds, double meanOffSeconds) {
    if (meanOffSeconds == 0) {
      return new Source(name, count, List.of(peakBps), List.of(List.of(0.0)));
    }
    require(
        name,
        Math.min(meanOnSeconds, meanOffSeconds) >= 1e-12
            && Math.max(meanOnSeconds, meanOffSeconds) <= 1e12,
        "mean_on and mean_off must be from 1e-12 to 1e12 seconds");
    return new Source(
        name,
        count,
        List.of(0.0, peakBps),
        List.of(List.of(0.0, 1 / meanOffSeconds), List.of(1 / meanOnSeconds, 0.0)));
  }

  private static BitSet reachedFrom(int start, List<List<Double>> transitions) {
    BitSet reached = new BitSet();
    reached.set(start);
    Deque<Integer> open = new ArrayDeque<>(List.of(start));
    while (!open.isEmpty()) {
      List<Double> row = transitions.get(open.remove());
      for (int to = 0; to < row.size(); to++) {
        if (row.get(to) != 0 && !reached.get(to)) {
          reached.set(to);
          open.add(to);
        }
      }
    }
    return reached;
  }

  private static void require(String name, boolean holds, String complaint) {
    if (!holds) {
      throw new RefusedException("source '" + name + "': " + complaint);
    }
  }
}
