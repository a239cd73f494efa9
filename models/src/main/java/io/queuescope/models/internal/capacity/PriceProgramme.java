package io.queuescope.models.internal.capacity;

import io.queuescope.models.Execution;
import io.queuescope.models.RefusedException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;

/**
 * The load of one rate vector, by the dual of the routing and scheduling programme: put a price on
 * each link's time so that no mode is worth more than 1, and so that the traffic, on its cheapest
 * paths, pays as much as possible. That payment is the load.
 *
 * <p>Paths and modes are far too many to list, so they enter as constraints when the prices violate
 * them. Any prices prove a lower bound, and the programme so far gives an upper one.
 */
final class PriceProgramme {
  /** Classes are routed in this many groups at most, each of which costs a variable. */
  private static final int MOST_GROUPS = 24;

  private static final int SEED_ROUTINGS = 6;
  private static final double STEADINESS = 0.8;
  private static final double GAP = 1e-10;
  private static final double NEGLIGIBLE_PRICE = 1e-12;
  private static final double MOST_ARITHMETIC = 2e10;

  /** The optimum, with prices under which the most valuable mode is worth 1. */
  static final class Solution {
    private final double load;
    private final double[] linkPrices;

    Solution(double load, double[] linkPrices) {
      this.load = load;
      this.linkPrices = linkPrices;
    }

    double load() {
      return load;
    }

    double[] linkPrices() {
      return linkPrices;
    }
  }

  private final List<Paths> paths;
  private final Modes modes;
  private final double[] peakBps;
  private final double[] rates;
  private final int[] active;

  /** For each group, the share of each link's time that it takes under each routing so far. */
  private final List<List<double[]>> routings = new ArrayList<>();

  private final List<double[]> knownModes = new ArrayList<>();
  private final BitSet usedLinks = new BitSet();
  private double arithmetic;

  /** The prices with the highest lower bound so far, corner or not, and that bound. */
  private double[] centre;

  private double centreLoad;

  PriceProgramme(List<Paths> paths, Modes modes, double[] peakBps, double[] rates) {
    this.paths = paths;
    this.modes = modes;
    this.peakBps = peakBps;
    this.rates = rates;
    centre = new double[peakBps.length];
    active = IntStream.range(0, rates.length).filter(k -> rates[k] > 1e-280).toArray();
    for (int group = 0; group < Math.min(MOST_GROUPS, active.length); group++) {
      routings.add(new ArrayList<>());
    }
  }

  boolean isSilent() {
    return active.length == 0;
  }

  Solution solve() {
    double scale = seed();
    Solution best = new Solution(0, new double[peakBps.length]);
    while (true) {
      Execution.checkCancelled();
      coverUsedLinks();
      double[] prices = optimalPrices(scale);
      double promised = 0;
      double paid = 0;
      boolean grown = false;
      double[] steadied = active.length > MOST_GROUPS ? steady(prices) : prices;
      for (int group = 0; group < routings.size(); group++) {
        double known =
            routings.get(group).stream().mapToDouble(r -> Vectors.dot(r, prices)).min().orElse(0);
        double[] routing = route(group, prices);
        double payment = Vectors.dot(routing, prices);
        promised += known;
        paid += payment;
        double[] steadier = active.length > MOST_GROUPS ? route(group, steadied) : routing;
        grown |=
            (Vectors.dot(steadier, prices) < known * (1 - GAP) && addRouting(group, steadier))
                || (payment < known * (1 - GAP) && addRouting(group, routing));
      }
      List<double[]> valuable = modes.mostValuable(prices);
      double worth = Vectors.dot(valuable.get(0), prices);
      for (double[] mode : valuable) {
        grown |= Vectors.dot(mode, prices) > 1 + GAP && addNew(knownModes, mode);
      }
      if (paid / worth > best.load) {
        best = new Solution(paid / worth, Arrays.stream(prices).map(p -> p / worth).toArray());
      }
      if (!grown || promised <= best.load * (1 + GAP)) {
        return best;
      }
    }
  }

  /**
   * Prices between these and the best so far. The programme's own swing from corner to corner and
   * leave most links free, so the cheapest paths under them are long detours that help little.
   */
  private double[] steady(double[] prices) {
    double[] mixed = new double[prices.length];
    Arrays.setAll(mixed, link -> STEADINESS * centre[link] + (1 - STEADINESS) * prices[link]);
    offerAsCentre(mixed);
    return mixed;
  }

  private void offerAsCentre(double[] prices) {
    double worth = Vectors.dot(modes.mostValuable(prices).get(0), prices);
    double paid = 0;
    for (int group = 0; group < routings.size(); group++) {
      paid += Vectors.dot(route(group, prices), prices);
    }
    if (paid / worth > centreLoad) {
      centreLoad = paid / worth;
      centre = Arrays.stream(prices).map(price -> price / worth).toArray();
    }
  }

  /**
   * Routes the groups a few times, each time away from the links used so far, which spares many
   * programmes. Returns the busiest link's mean time, by which the programme is scaled to order 1.
   */
  private double seed() {
    double[] time = new double[peakBps.length];
    double[] prices = new double[peakBps.length];
    Arrays.fill(prices, 1);
    double busiest = 0;
    for (int round = 0; round < SEED_ROUTINGS; round++) {
      for (int group = 0; group < routings.size(); group++) {
        double[] routing = route(group, prices);
        addRouting(group, routing);
        Arrays.setAll(time, link -> time[link] + routing[link]);
      }
      double most = Arrays.stream(time).max().orElseThrow();
      Arrays.setAll(prices, link -> Math.exp(4 * time[link] / most));
      busiest = most;
      if (active.length > MOST_GROUPS) {
        offerAsCentre(prices);
      }
    }
    return busiest / SEED_ROUTINGS;
  }

  private double[] route(int group, double[] prices) {
    double[] costs = new double[peakBps.length];
    Arrays.setAll(costs, link -> prices[link] > 0 ? prices[link] / peakBps[link] : 0);
    double[] time = new double[peakBps.length];
    int end = (group + 1) * active.length / routings.size();
    for (int at = group * active.length / routings.size(); at < end; at++) {
      for (int link : paths.get(active[at]).cheapest(costs)) {
        time[link] += rates[active[at]] / peakBps[link];
      }
    }
    return time;
  }

  private boolean addRouting(int group, double[] routing) {
    IntStream.range(0, routing.length).filter(link -> routing[link] > 0).forEach(usedLinks::set);
    return addNew(routings.get(group), routing);
  }

  private static boolean addNew(List<double[]> rows, double[] row) {
    return rows.stream().noneMatch(known -> Arrays.equals(known, row)) && rows.add(row);
  }

  /** A link that no known mode runs at its peak rate could be priced without bound. */
  private void coverUsedLinks() {
    for (int link : usedLinks.stream().toArray()) {
      if (knownModes.stream().noneMatch(mode -> mode[link] == 1)) {
        double[] prices = new double[peakBps.length];
        prices[link] = 1;
        addNew(knownModes, modes.mostValuable(prices).get(0));
      }
    }
  }

  /** The variables are the used links' prices, then what each group with a choice pays. */
  private double[] optimalPrices(double scale) {
    int[] links = usedLinks.stream().toArray();
    int variables = links.length + (int) routings.stream().filter(of -> of.size() > 1).count();
    double[] gains = new double[variables];
    List<double[]> rows = new ArrayList<>();
    knownModes.forEach(mode -> rows.add(row(mode, links, 1, variables)));
    int payment = links.length;
    for (List<double[]> choices : routings) {
      if (choices.size() == 1) {
        double[] fixed = row(choices.get(0), links, 1 / scale, variables);
        Arrays.setAll(gains, at -> gains[at] + fixed[at]);
        continue;
      }
      for (double[] routing : choices) {
        double[] row = row(routing, links, -1 / scale, variables);
        row[payment] = 1;
        rows.add(row);
      }
      gains[payment++] = 1;
    }
    arithmetic += (double) rows.size() * variables * (rows.size() + variables);
    if (arithmetic > MOST_ARITHMETIC) {
      throw new RefusedException(
          "the network has too many paths or modes to find its capacity; give fixed routes or modes");
    }
    double[] limits = new double[rows.size()];
    Arrays.fill(limits, 0, knownModes.size(), 1);
    double[] solution = Simplex.maximise(gains, rows, limits);
    double[] prices = new double[peakBps.length];
    for (int at = 0; at < links.length; at++) {
      prices[links[at]] = solution[at] > NEGLIGIBLE_PRICE ? solution[at] : 0;
    }
    return prices;
  }

  private static double[] row(double[] byLink, int[] links, double factor, int variables) {
    double[] row = new double[variables];
    for (int at = 0; at < links.length; at++) {
      row[at] = factor * byLink[links[at]];
    }
    return row;
  }
}
