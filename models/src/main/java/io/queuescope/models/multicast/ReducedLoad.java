package io.queuescope.models.multicast;

import io.queuescope.models.Execution;
import io.queuescope.models.internal.sampling.Workers;
import io.queuescope.models.multicast.LoneLink.Refusals;
import io.queuescope.models.multicast.LoneLink.Users;
import java.util.Arrays;
import java.util.function.IntFunction;
import java.util.stream.IntStream;

/**
 * The reduced-load approximation. Each link is solved alone, for the demand that the other links
 * let through as if they refused independently, until the links agree. Meanwhile a finite
 * population counts as the Poisson stream of its mean idle users; a last pass puts in its fixed
 * size. Alike links are solved once.
 */
final class ReducedLoad {
  private static final int MOST_CELLS = 8192;
  private static final int FEWEST_CELLS = 256;

  /** Multiplications in one pass over the links, beyond which cells grow, and in all passes. */
  private static final double PASS_OPERATIONS = 3e8;

  private static final double ALL_OPERATIONS = 1e10;
  private static final int FEWEST_PASSES = 10;
  private static final int MOST_PASSES = 300;
  private static final double TOLERANCE = 1e-6;

  /** Chances of refusal below this have settled once they stay that small. */
  private static final double SLIGHT = 1e-4;

  private static final double SHORTEST_STEP = 0.1;

  private final Tree tree;
  private final Symmetry symmetry;
  private final Execution execution;
  private final int[] links;

  /** The links that keep out states, and those that can refuse one more viewer. */
  private final boolean[] truncating;

  private final boolean[] refusing;
  private final int cells;
  private final int passes;
  private final double[][] logAdmitted;
  private final LoneLink[] solved;

  /** By population: its idle users, or 1 if it is infinite. */
  private final double[] idle;

  private Wanting wanting;
  private final boolean converged;
  private final double[][] time;
  private final double[][] call;

  ReducedLoad(Tree tree, Symmetry symmetry, Execution execution) {
    this.tree = tree;
    this.symmetry = symmetry;
    this.execution = execution;
    truncating = TightLinks.of(tree, 0);
    refusing = TightLinks.of(tree, 1);
    links = Arrays.stream(symmetry.distinctLinks()).filter(link -> refusing[link]).toArray();
    double perCell = tree.channels() * (2 + Math.log(tree.channels()) / Math.log(2));
    int tried = MOST_CELLS;
    while (tried > FEWEST_CELLS && perCell * allCells(tried) > PASS_OPERATIONS) {
      tried /= 2;
    }
    cells = tried;
    double affordable = ALL_OPERATIONS / (perCell * allCells(cells));
    passes = (int) Math.max(FEWEST_PASSES, Math.min(MOST_PASSES, affordable));
    logAdmitted = byLink();
    solved = new LoneLink[tree.links()];
    idle = new double[tree.populations()];
    double[] noBlocking = new double[tree.channels()];
    Arrays.setAll(idle, p -> idleUsers(p, noBlocking));
    wanting = wanting();
    converged = settle();
    Refusals[] refusals = new Refusals[tree.links()];
    Workers.run(links.length, progress(0.5, 0.5), i -> refusals[links[i]] = refusals(links[i]));
    time = alongRoutes(link -> refusals[link].time());
    call = alongRoutes(link -> refusals[link].call());
  }

  boolean converged() {
    return converged;
  }

  /** Whether nothing was approximated: one link can refuse, and its finite users are all alike. */
  boolean isExact() {
    int[] tight = IntStream.range(0, tree.links()).filter(link -> refusing[link]).toArray();
    return tight.length == 0
        || (tight.length == 1
            && tree.capacity(tight[0]) <= cells
            && below(tight[0])
                    .filter(p -> tree.users(p) > 0)
                    .mapToDouble(tree::requestRate)
                    .distinct()
                    .count()
                <= 1);
  }

  double timeBlocking(int population, int channel) {
    return at(time, population, channel);
  }

  double callBlocking(int population, int channel) {
    return at(tree.users(population) == 0 ? time : call, population, channel);
  }

  private double at(double[][] byLink, int population, int channel) {
    return byLink[symmetry.link(tree.home(population))][channel];
  }

  private double allCells(int most) {
    return Arrays.stream(links)
        .mapToDouble(link -> 1.0 + Math.min(most, tree.capacity(link)))
        .sum();
  }

  private double[][] byLink() {
    double[][] rows = new double[tree.links()][];
    for (int link : symmetry.distinctLinks()) {
      rows[link] = new double[tree.channels()];
    }
    return rows;
  }

  private Execution progress(double from, double span) {
    return new Execution(execution.threads(), done -> execution.advance(from + span * done));
  }

  private Wanting wanting() {
    double[][] own = byLink();
    for (int p = 0; p < idle.length; p++) {
      for (int c = 0; symmetry.link(tree.home(p)) == tree.home(p) && c < tree.channels(); c++) {
        own[tree.home(p)][c] += idle[p] * tree.load(p, c);
      }
    }
    return new Wanting(tree, symmetry, own, logAdmitted);
  }

  /** Ends with {@link #solved} and {@link #idle} as they belong to {@link #wanting}. */
  private boolean settle() {
    double step = 1;
    double before = Double.POSITIVE_INFINITY;
    for (int pass = 1; ; pass++) {
      Workers.run(links.length, progress(0.5 * pass / passes, 0), i -> solve(links[i]));
      double[][] blocking =
          alongRoutes(
              link -> truncating[link] ? solved[link].refused() : new double[tree.channels()]);
      double[] nextIdle = new double[idle.length];
      Arrays.setAll(nextIdle, p -> idleUsers(p, blocking[symmetry.link(tree.home(p))]));
      double change = change(nextIdle);
      if (change < TOLERANCE || pass == passes) {
        return change < TOLERANCE;
      }
      // Full steps overshoot where several links on a route are overloaded.
      step = change > 0.9 * before ? Math.max(SHORTEST_STEP, 0.7 * step) : step;
      before = change;
      move(step, nextIdle);
      wanting = wanting();
    }
  }

  private void solve(int link) {
    solved[link] = new LoneLink(tree, link, wanting.loads[link], wanting.logOdds[link], cells);
  }

  private double change(double[] nextIdle) {
    double change = 0;
    for (int link : links) {
      for (int c = 0; truncating[link] && c < tree.channels(); c++) {
        double next = solved[link].logAdmitted(c);
        change = Math.max(change, Math.abs(next - logAdmitted[link][c]) / (SLIGHT - next));
      }
    }
    for (int p = 0; p < idle.length; p++) {
      change = Math.max(change, Math.abs(nextIdle[p] / idle[p] - 1));
    }
    return change;
  }

  private void move(double step, double[] nextIdle) {
    for (int link : links) {
      for (int c = 0; truncating[link] && c < tree.channels(); c++) {
        logAdmitted[link][c] += step * (solved[link].logAdmitted(c) - logAdmitted[link][c]);
      }
    }
    Arrays.setAll(idle, p -> idle[p] + step * (nextIdle[p] - idle[p]));
  }

  private double idleUsers(int population, double[] blocking) {
    if (tree.users(population) == 0) {
      return 1;
    }
    double watchingPerIdle = 0;
    for (int c = 0; c < blocking.length; c++) {
      watchingPerIdle +=
          tree.neverFits(population, c) ? 0 : tree.load(population, c) * (1 - blocking[c]);
    }
    return tree.users(population) / (1 + watchingPerIdle);
  }

  private IntStream below(int link) {
    return IntStream.range(0, idle.length).filter(p -> tree.feeds(link, tree.home(p)));
  }

  private Refusals refusals(int link) {
    int[] finite = below(link).filter(p -> tree.users(p) > 0).toArray();
    double finiteRate = Arrays.stream(finite).mapToDouble(p -> idle[p] * tree.requestRate(p)).sum();
    if (finiteRate == 0) {
      return new Refusals(solved[link].refused(), solved[link].refused());
    }
    return solved[link].refused(
        new Users(
            Arrays.stream(finite).mapToLong(tree::users).sum(),
            Arrays.stream(finite).mapToDouble(p -> idle[p]).sum(),
            finiteRate / below(link).mapToDouble(p -> idle[p] * tree.requestRate(p)).sum()));
  }

  /** Adds up, from the root, the chances that each link is the first to refuse. */
  private double[][] alongRoutes(IntFunction<double[]> refusedAt) {
    double[][] blocking = byLink();
    for (int link : symmetry.distinctLinks()) {
      double[] own = refusing[link] ? refusedAt.apply(link) : new double[tree.channels()];
      for (int c = 0; c < own.length; c++) {
        double above = link == 0 ? 0 : blocking[tree.parent(link)][c];
        blocking[link][c] =
            tree.width(c) > tree.routeCapacity(link)
                ? 1
                : Math.min(1, above + own[c] * wanting.clearAbove[link][c]);
      }
    }
    return blocking;
  }
}
