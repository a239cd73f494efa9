package io.queuescope.models.lossnetwork;

import io.queuescope.models.lossnetwork.LossNetwork.CallClass;
import io.queuescope.models.lossnetwork.LossNetwork.Link;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;

/** The product form summed state by state, in decimals that cannot overflow. */
final class AllStates {
  private static final MathContext DIGITS = MathContext.DECIMAL64;

  private final List<CallClass> classes;
  private final Map<String, Double> room = new HashMap<>();
  private final BigDecimal[] blocked;
  private final BigDecimal[] admitted;
  private BigDecimal total = BigDecimal.ZERO;

  AllStates(LossNetwork network) {
    classes = network.classes();
    network.links().forEach(link -> room.put(link.name(), link.capacityBps()));
    blocked = new BigDecimal[classes.size()];
    Arrays.fill(blocked, BigDecimal.ZERO);
    admitted = blocked.clone();
    visit(0, BigDecimal.ONE);
  }

  /** Up to four links and classes, with any routes, and loads around {@code load}. */
  static LossNetwork randomNetwork(Random random, double load) {
    List<Link> links =
        IntStream.range(0, 1 + random.nextInt(4))
            .mapToObj(j -> new Link("l" + j, 3 + random.nextInt(16)))
            .toList();
    List<CallClass> classes = new ArrayList<>();
    for (int k = random.nextInt(4); k >= 0; k--) {
      int crossed = 1 + random.nextInt((1 << links.size()) - 1);
      List<String> route =
          IntStream.range(0, links.size())
              .filter(j -> (crossed >> j & 1) == 1)
              .mapToObj(j -> "l" + j)
              .toList();
      double erlangs = random.nextInt(12) == 0 ? 0 : load * Math.exp(random.nextGaussian());
      classes.add(new CallClass("c" + k, 1 + random.nextInt(5), erlangs, route));
    }
    return new LossNetwork(links, classes);
  }

  double blocking(int k) {
    return blocked[k].divide(total, DIGITS).doubleValue();
  }

  double carriedBps(int k) {
    double offered = classes.get(k).bandwidthBps() * classes.get(k).loadErlangs();
    return offered * admitted[k].divide(total, DIGITS).doubleValue();
  }

  private boolean admits(CallClass calls) {
    return calls.route().stream().allMatch(link -> room.get(link) >= calls.bandwidthBps());
  }

  private void take(CallClass calls, int count) {
    calls.route().forEach(link -> room.merge(link, -count * calls.bandwidthBps(), Double::sum));
  }

  private void visit(int k, BigDecimal weight) {
    if (k == classes.size()) {
      total = total.add(weight, DIGITS);
      for (int i = 0; i < k; i++) {
        BigDecimal[] sums = admits(classes.get(i)) ? admitted : blocked;
        sums[i] = sums[i].add(weight, DIGITS);
      }
      return;
    }
    CallClass calls = classes.get(k);
    visit(k + 1, weight);
    int count = 0;
    for (BigDecimal more = weight; admits(calls); ) {
      take(calls, 1);
      more = more.multiply(BigDecimal.valueOf(calls.loadErlangs() / ++count), DIGITS);
      visit(k + 1, more);
    }
    take(calls, -count);
  }
}
