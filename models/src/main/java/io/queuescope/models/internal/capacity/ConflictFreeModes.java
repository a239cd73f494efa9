package io.queuescope.models.internal.capacity;

import io.queuescope.models.Execution;
import io.queuescope.models.RefusedException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Spatial TDMA: any set of links without a conflict may be on together. There are too many sets to
 * list, so the most valuable one is found by branch and bound when it is needed.
 */
public final class ConflictFreeModes implements Modes {
  private static final int GREEDY_MODES = 12;
  private static final int MOST_BRANCHES = 1_000_000;

  private final BitSet[] conflicts;

  public ConflictFreeModes(List<RadioLink> links) {
    conflicts = new BitSet[links.size()];
    for (int link = 0; link < conflicts.length; link++) {
      conflicts[link] = new BitSet();
      for (int other = 0; other < conflicts.length; other++) {
        conflicts[link].set(other, links.get(link).conflictsWith(links.get(other)));
      }
    }
  }

  @Override
  public List<double[]> mostValuable(double[] linkPrices) {
    int[] byPrice =
        IntStream.range(0, conflicts.length)
            .boxed()
            .sorted(Comparator.comparingDouble(link -> -linkPrices[link]))
            .mapToInt(link -> link)
            .toArray();
    int[] priced = Arrays.stream(byPrice).filter(link -> linkPrices[link] > 0).toArray();
    List<double[]> modes = new ArrayList<>();
    modes.add(completed(new Search(priced, linkPrices).best(), byPrice));
    int stride = Math.max(1, priced.length / GREEDY_MODES);
    for (int rank = 0; rank < priced.length; rank += stride) {
      modes.add(completed(new int[] {priced[rank]}, byPrice));
    }
    return modes;
  }

  /** The mode of {@code first} and then every link that still fits. */
  private double[] completed(int[] first, int[] byPrice) {
    double[] mode = new double[conflicts.length];
    BitSet barred = new BitSet();
    for (int[] links : List.of(first, byPrice)) {
      for (int link : links) {
        if (!barred.get(link)) {
          mode[link] = 1;
          barred.or(conflicts[link]);
        }
      }
    }
    return mode;
  }

  /** A maximum-weight independent set among the priced links, which go by rank of price here. */
  private final class Search {
    private final int[] links;
    private final double[] prices;
    private final BitSet[] barredBy;
    private final BitSet chosen = new BitSet();
    private BitSet best = new BitSet();
    private double bestValue;
    private int branches;

    Search(int[] links, double[] linkPrices) {
      this.links = links;
      prices = Arrays.stream(links).mapToDouble(link -> linkPrices[link]).toArray();
      barredBy = new BitSet[links.length];
      for (int rank = 0; rank < links.length; rank++) {
        barredBy[rank] = new BitSet();
        for (int other = 0; other < links.length; other++) {
          barredBy[rank].set(other, conflicts[links[rank]].get(links[other]));
        }
      }
    }

    int[] best() {
      BitSet all = new BitSet();
      all.set(0, links.length);
      extend(all, 0);
      return best.stream().map(rank -> links[rank]).toArray();
    }

    private void extend(BitSet open, double value) {
      if (++branches > MOST_BRANCHES) {
        throw new RefusedException(
            "the stdma network has too many conflict-free link sets to search; list its modes");
      }
      Execution.checkCancelled();
      if (value > bestValue) {
        bestValue = value;
        best = (BitSet) chosen.clone();
      }
      while (!open.isEmpty() && value + bound(open) > bestValue * (1 + 1e-11)) {
        int rank = open.nextSetBit(0);
        BitSet rest = (BitSet) open.clone();
        rest.andNot(barredBy[rank]);
        chosen.set(rank);
        extend(rest, value + prices[rank]);
        chosen.clear(rank);
        open.clear(rank);
      }
    }

    /** Pays off the open links' prices by cliques, of each of which a mode has one link at most. */
    private double bound(BitSet open) {
      double[] unpaid = prices.clone();
      BitSet left = (BitSet) open.clone();
      BitSet joinable = new BitSet();
      double bound = 0;
      while (!left.isEmpty()) {
        int cheapest = left.length() - 1;
        double payment = unpaid[cheapest];
        bound += payment;
        joinable.or(left);
        for (int rank = cheapest; rank >= 0; rank = joinable.previousSetBit(rank)) {
          joinable.and(barredBy[rank]);
          joinable.clear(rank);
          unpaid[rank] -= payment;
          left.set(rank, unpaid[rank] > 0);
        }
      }
      return bound;
    }
  }
}
