package io.queuescope.models.lossnetwork;

import io.queuescope.models.Execution;
import io.queuescope.models.internal.occupancy.Occupancy;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;

/**
 * Exact blocking in a tree. On the way up, each part's occupancy is convolved and truncated. On the
 * way down, each part learns the weight of the rest of the network for each of its occupancies, and
 * for each width the share of that in which a link above blocks. Nothing is subtracted.
 *
 * <p>Loads are lowered by the links' prices, and each link's weights corrected for that, so the
 * states that matter stay within a double's range even in heavy overload.
 */
final class TreeConvolution {
  private static final double MOST_OPERATIONS = 2.5e10;
  private static final long MOST_CELLS = 12_000_000;

  private final Network network;
  private final LinkTree tree;
  private final Execution execution;
  private final Exact exact;
  private double operations;
  private double operationsDone;
  private double cells;

  private TreeConvolution(Network network, LinkTree tree, Execution execution) {
    this.network = network;
    this.tree = tree;
    this.execution = execution;
    this.exact = new Exact(network.classes());
  }

  /** Empty if the network is no tree, or too large. */
  static Optional<Exact> solve(Network network, Execution execution) {
    return LinkTree.of(network)
        .flatMap(tree -> new TreeConvolution(network, tree, execution).solve());
  }

  private Optional<Exact> solve() {
    Part root = link(tree.root(), Long.MAX_VALUE, 0);
    // One path's messages, one for each width, are held beside all the parts' weights.
    double held = cells + 4.0 * root.top * root.widths.size();
    if (root.top >= Occupancy.MOST_UNITS || operations > MOST_OPERATIONS || held > MOST_CELLS) {
      return Optional.empty();
    }
    root.up();
    Map<Long, Weights> blocked = new HashMap<>();
    root.widths.forEach(width -> blocked.put(width, Weights.of(0, -1, n -> 0)));
    root.down(Weights.of(0, (int) root.top, n -> 1).normalised(), blocked);
    return Optional.of(exact);
  }

  private Part link(int link, long capacityAbove, double priceAbove) {
    long capacity = Math.min(capacityAbove, network.capacity(link));
    double price = Math.max(priceAbove, tree.threshold(link));
    Deque<Part> parts = new ArrayDeque<>();
    int[] own = tree.ownClasses(link);
    if (own.length > 0) {
      parts.add(new Calls(own, capacity, price));
    }
    for (int child : tree.children(link)) {
      parts.add(link(child, capacity, price));
    }
    while (parts.size() > 1) {
      parts.add(new Pair(parts.remove(), parts.remove(), capacity));
    }
    return new Limit(parts.remove(), network.capacity(link), price - priceAbove);
  }

  /** Some of the classes, with the links that only they cross. */
  private abstract class Part {
    final long top;
    final Set<Long> widths;
    Weights weights = Weights.of(0, -1, n -> 0);

    Part(long top, Set<Long> widths) {
      this.top = top;
      this.widths = widths;
      cells += top;
    }

    /** Sets {@link #weights}. */
    abstract void up();

    abstract void down(Weights rest, Map<Long, Weights> blocked);
  }

  private final class Calls extends Part {
    private final int[] classes;
    private final double[] loads;

    Calls(int[] classes, long capacity, double price) {
      this(
          classes,
          Arrays.stream(classes).mapToDouble(k -> network.pricedLoad(k, price)).toArray(),
          capacity);
    }

    private Calls(int[] classes, double[] loads, long capacity) {
      super(
          Occupancy.reach(network.widths(classes), loads, capacity),
          Arrays.stream(classes).mapToObj(network::width).collect(Collectors.toSet()));
      this.classes = classes;
      this.loads = loads;
      operations += 10.0 * top * classes.length;
    }

    @Override
    void up() {
      Occupancy law = Occupancy.upTo(top, network.widths(classes), loads);
      weights = Weights.of((int) law.first(), (int) law.last(), law::weight).normalised();
    }

    @Override
    void down(Weights rest, Map<Long, Weights> blocked) {
      double total = weights.dot(rest, 0);
      for (int i = 0; i < classes.length; i++) {
        Execution.checkCancelled();
        long width = network.width(classes[i]);
        exact.blocking()[classes[i]] = weights.dot(blocked.getOrDefault(width, rest), 0) / total;
        exact.meanCalls()[classes[i]] = loads[i] * (weights.dot(rest, width) / total);
      }
    }
  }

  private final class Pair extends Part {
    private final Part left;
    private final Part right;

    Pair(Part left, Part right, long capacity) {
      super(Math.min(capacity, left.top + right.top), new HashSet<>(left.widths));
      widths.addAll(right.widths);
      this.left = left;
      this.right = right;
      operations += cost() * (3 + left.widths.size() + right.widths.size());
    }

    /** The pairs of occupancies that fit together. */
    private double cost() {
      double excess = (double) left.top + right.top - top;
      return (double) left.top * right.top - excess * excess / 2;
    }

    @Override
    void up() {
      left.up();
      right.up();
      weights = left.weights.convolve(right.weights, (int) top, execution.threads()).normalised();
      advance();
    }

    @Override
    void down(Weights rest, Map<Long, Weights> blocked) {
      pass(left, right, rest, blocked);
      pass(right, left, rest, blocked);
    }

    private void pass(Part to, Part beside, Weights rest, Map<Long, Weights> blocked) {
      Weights all = seenBy(to, beside, rest);
      Map<Long, Weights> passed = new HashMap<>();
      blocked.forEach(
          (width, share) -> {
            if (to.widths.contains(width)) {
              passed.put(width, seenBy(to, beside, share).scaledLike(all));
            }
          });
      to.down(all.normalised(), passed);
    }

    private Weights seenBy(Part to, Part beside, Weights above) {
      advance();
      return above.correlate(
          beside.weights, to.weights.first(), to.weights.last(), execution.threads());
    }

    private void advance() {
      operationsDone += cost();
      execution.advance(operationsDone / operations);
    }
  }

  private final class Limit extends Part {
    private final Part inner;
    private final long capacity;
    private final double price;

    Limit(Part inner, long capacity, double price) {
      super(inner.top, inner.widths);
      this.inner = inner;
      this.capacity = capacity;
      this.price = price;
    }

    @Override
    void up() {
      inner.up();
      weights = corrected(inner.weights).normalised();
    }

    @Override
    void down(Weights rest, Map<Long, Weights> blocked) {
      Weights all = corrected(rest);
      blocked.replaceAll(
          (width, above) ->
              corrected(
                      Weights.of(
                          rest.first(),
                          rest.last(),
                          n -> n + width > capacity ? rest.at(n) : above.at(n)))
                  .scaledLike(all));
      inner.down(all.normalised(), blocked);
    }

    /** Undoes the price, up to a factor. */
    private Weights corrected(Weights priced) {
      int fullest = inner.weights.last();
      return Weights.of(
          priced.first(),
          Math.min(priced.last(), fullest),
          n -> priced.at(n) * Math.exp(-price * (fullest - n)));
    }
  }
}
