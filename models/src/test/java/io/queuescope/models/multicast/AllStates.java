package io.queuescope.models.multicast;

import io.queuescope.models.multicast.Multicast.Channel;
import io.queuescope.models.multicast.Multicast.Link;
import io.queuescope.models.multicast.Multicast.Population;
import io.queuescope.models.multicast.Multicast.Unicast;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Random;
import java.util.stream.IntStream;

/**
 * The product form summed over every state of every population. Finite users are placed one by one,
 * and their call blocking weights each state by its idle users, not by leaving a user out.
 */
final class AllStates {
  private static final MathContext DIGITS = MathContext.DECIMAL64;

  private final Multicast tree;
  private final Map<String, Link> links = new HashMap<>();
  private final Map<List<Object>, BigDecimal> sums = new HashMap<>();
  private final int[] watched;
  private final int[] idle;

  AllStates(Multicast tree) {
    this.tree = tree;
    tree.links().forEach(link -> links.put(link.name(), link));
    watched = new int[tree.populations().size()];
    idle = new int[watched.length];
    visit(0, BigDecimal.ONE);
  }

  /** Up to four links and three channels and populations, with loads around {@code load}. */
  static Multicast randomTree(Random random, double load, boolean finite) {
    List<Link> links = new ArrayList<>();
    for (int j = 0, count = 1 + random.nextInt(4); j < count; j++) {
      Optional<String> parent = j == 0 ? Optional.empty() : Optional.of("l" + random.nextInt(j));
      Unicast calls = new Unicast(1 + random.nextInt(3), load * random.nextDouble());
      links.add(
          new Link(
              "l" + j,
              2 + random.nextInt(8),
              parent,
              random.nextInt(3) == 0 ? List.of(calls) : List.of()));
    }
    List<Channel> channels =
        IntStream.range(0, 1 + random.nextInt(3))
            .mapToObj(
                i -> new Channel("c" + i, 1 + random.nextInt(4), 0.1 + random.nextDouble(), 1 + i))
            .toList();
    List<Population> populations = new ArrayList<>();
    for (int p = random.nextInt(3); p >= 0; p--) {
      OptionalInt users =
          finite && random.nextBoolean()
              ? OptionalInt.of(1 + random.nextInt(2))
              : OptionalInt.empty();
      double rate = random.nextInt(10) == 0 ? 0 : load * random.nextDouble();
      populations.add(new Population("p" + p, "l" + random.nextInt(links.size()), rate, users));
    }
    return new Multicast(links, channels, populations);
  }

  double timeBlocking(int population, int channel) {
    return ratio(List.of("time", population, channel), List.of("time", population));
  }

  double callBlocking(int population, int channel) {
    return ratio(List.of("call", population, channel), List.of("call", population));
  }

  private double ratio(List<Object> part, List<Object> whole) {
    return sums.get(part).divide(sums.get(whole), DIGITS).doubleValue();
  }

  private double load(int p, int i) {
    double all = tree.channels().stream().mapToDouble(Channel::weight).sum();
    Channel channel = tree.channels().get(i);
    return tree.populations().get(p).requestsPerSecond()
        * channel.weight()
        / all
        * channel.holdingSeconds();
  }

  private void visit(int p, BigDecimal weight) {
    if (p == watched.length) {
      addState(weight);
      return;
    }
    OptionalInt users = tree.populations().get(p).users();
    if (users.isPresent()) {
      placeUsers(p, users.getAsInt(), 0, 0, weight);
      return;
    }
    idle[p] = 1;
    for (watched[p] = 0; watched[p] < 1 << tree.channels().size(); watched[p]++) {
      BigDecimal product = weight;
      for (int i = 0; i < tree.channels().size(); i++) {
        product = (watched[p] >> i & 1) == 0 ? product : product.multiply(odds(load(p, i)), DIGITS);
      }
      visit(p + 1, product);
    }
  }

  private static BigDecimal odds(double load) {
    return load < 500
        ? BigDecimal.valueOf(Math.expm1(load))
        : BigDecimal.valueOf(Math.exp(load / 1024)).pow(1024, DIGITS);
  }

  private void placeUsers(int p, int left, int set, int idleSoFar, BigDecimal weight) {
    if (left == 0) {
      watched[p] = set;
      idle[p] = idleSoFar;
      visit(p + 1, weight);
      return;
    }
    placeUsers(p, left - 1, set, idleSoFar + 1, weight);
    for (int i = 0; i < tree.channels().size(); i++) {
      placeUsers(
          p,
          left - 1,
          set | 1 << i,
          idleSoFar,
          weight.multiply(BigDecimal.valueOf(load(p, i)), DIGITS));
    }
  }

  private void addState(BigDecimal weight) {
    BigDecimal[] fits = weights(watched, watched);
    for (int p = 0; p < watched.length; p++) {
      add(List.of("time", p), List.of("call", p), weight.multiply(fits[0], DIGITS), p);
      for (int i = 0; i < tree.channels().size(); i++) {
        int[] joined = watched.clone();
        joined[p] |= 1 << i;
        BigDecimal refused = weight.multiply(weights(watched, joined)[1], DIGITS);
        add(List.of("time", p, i), List.of("call", p, i), refused, p);
      }
    }
  }

  private void add(List<Object> time, List<Object> call, BigDecimal weight, int p) {
    sums.merge(time, weight, (a, b) -> a.add(b, DIGITS));
    sums.merge(call, weight.multiply(BigDecimal.valueOf(idle[p])), (a, b) -> a.add(b, DIGITS));
  }

  /**
   * The weight of the unicast states that fit beside both, and beside the first but not the second.
   */
  private BigDecimal[] weights(int[] before, int[] after) {
    BigDecimal both = BigDecimal.ONE;
    BigDecimal onlyBefore = BigDecimal.ZERO;
    for (Link link : tree.links()) {
      BigDecimal[] own = {BigDecimal.ZERO, BigDecimal.ZERO};
      Unicast calls = link.unicast().isEmpty() ? new Unicast(1e15, 0) : link.unicast().get(0);
      double roomBefore = room(link, before);
      double roomAfter = room(link, after);
      BigDecimal weight = BigDecimal.ONE;
      for (int n = 0; n * calls.bandwidthBps() <= roomBefore; n++) {
        int kind = n * calls.bandwidthBps() <= roomAfter ? 0 : 1;
        own[kind] = own[kind].add(weight, DIGITS);
        weight = weight.multiply(BigDecimal.valueOf(calls.loadErlangs() / (n + 1)), DIGITS);
      }
      onlyBefore =
          onlyBefore.multiply(own[0].add(own[1]), DIGITS).add(both.multiply(own[1]), DIGITS);
      both = both.multiply(own[0], DIGITS);
    }
    return new BigDecimal[] {both, onlyBefore};
  }

  private double room(Link link, int[] sets) {
    int carried =
        IntStream.range(0, sets.length)
            .filter(p -> isBelow(tree.populations().get(p).link(), link))
            .map(p -> sets[p])
            .reduce(0, (a, b) -> a | b);
    double[] used = new double[tree.channels().size()];
    Arrays.setAll(used, i -> (carried >> i & 1) * tree.channels().get(i).bandwidthBps());
    return link.capacityBps() - Arrays.stream(used).sum();
  }

  private boolean isBelow(String name, Link link) {
    return name.equals(link.name())
        || links.get(name).parent().filter(up -> isBelow(up, link)).isPresent();
  }
}
