package io.queuescope.models.insensitiverouting;

import static io.queuescope.models.insensitiverouting.InsensitiveRoutingTest.BOTH;
import static io.queuescope.models.insensitiverouting.InsensitiveRoutingTest.network;
import static io.queuescope.models.insensitiverouting.InsensitiveRoutingTest.solve;
import static io.queuescope.models.internal.flows.FlowSimulation.exponential;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.queuescope.models.insensitiverouting.InsensitiveRouting.Policy;
import io.queuescope.models.insensitiverouting.ParallelLinks.FlowClass;
import io.queuescope.models.internal.flows.FlowSimulation;
import io.queuescope.models.internal.flows.FlowSimulation.Network;
import io.queuescope.models.internal.flows.FlowSimulation.Sizes;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;
import org.ojalgo.optimisation.Expression;
import org.ojalgo.optimisation.ExpressionsBasedModel;
import org.ojalgo.optimisation.Variable;

/**
 * Runs each policy in a simulation with constant and with highly variable sizes of mean 1. Places 0
 * and 1 are the free class on links a and b; place 2 is the class that is pinned to b.
 */
class InsensitivityTest {
  private static final double[] CAPACITY = {3, 3, 3};
  private static final double[] ARRIVALS = {3.5, 1.5};
  private static final ParallelLinks LINKS =
      network(
          3,
          3,
          new FlowClass("free", BOTH, ARRIVALS[0], 1),
          new FlowClass("pinned", List.of("b"), ARRIVALS[1], 1));
  private static final Sizes CONSTANT = (k, random) -> 1;
  private static final Sizes VARIABLE =
      (k, random) -> exponential(random.nextDouble() < 0.1 ? 7.3 : 0.3, random);

  private static double blocking(Network network, Sizes sizes) {
    return FlowSimulation.run(network, 3, ARRIVALS, sizes, 400_000).blocking();
  }

  private static void assertInsensitive(Network network, Policy policy) {
    double solved = solve(LINKS, policy).blocking();
    assertThat(blocking(network, CONSTANT)).isCloseTo(solved, withinPercentage(3));
    assertThat(blocking(network, VARIABLE)).isCloseTo(solved, withinPercentage(3));
  }

  private static int onLink(int place, int[] flows) {
    return place == 0 ? flows[0] : flows[1] + flows[2];
  }

  private static int[] plus(int[] flows, int place, int change) {
    int[] changed = flows.clone();
    changed[place] += change;
    return changed;
  }

  private interface EqualShares extends Network {
    @Override
    default double rate(int place, int[] flows) {
      return CAPACITY[place] / onLink(place, flows);
    }
  }

  @Test
  void theStaticSplitIsInsensitive() {
    double toFirst = solve(LINKS, Policy.STATIC).split().get("free").get("a");
    EqualShares split =
        (k, flows, random) -> {
          int place = k == 1 ? 2 : random.nextDouble() < toFirst ? 0 : 1;
          return onLink(place, flows) < 3 ? place : -1;
        };
    assertInsensitive(split, Policy.STATIC);
  }

  @Test
  void theBalancedPoliciesAreInsensitiveAndMatchASimplexSolver() {
    for (Policy policy : List.of(Policy.SEPARATE, Policy.JOINT)) {
      Balanced balanced = new Balanced(policy == Policy.JOINT);
      assertThat(solve(LINKS, policy).blocking())
          .isCloseTo(balanced.blocking, withinPercentage(0.01));
      assertInsensitive(balanced, policy);
    }
  }

  @Test
  void packetRoutingIsInsensitive() {
    assertInsensitive(new Pooled(), Policy.PACKET);
  }

  @Test
  void greedyRoutingHoldsForExponentialSizes() {
    EqualShares greedy =
        (k, flows, random) -> {
          int lead = onLink(0, flows) - onLink(1, flows);
          int place = k == 1 ? 2 : lead == 0 ? random.nextInt(2) : lead < 0 ? 0 : 1;
          return onLink(place, flows) < 3 ? place : -1;
        };
    assertThat(blocking(greedy, (k, random) -> exponential(1, random)))
        .isCloseTo(solve(LINKS, Policy.SENSITIVE).blocking(), withinPercentage(2));
  }

  /** Balanced fairness with the free class in place 0, on both links at once. */
  private static final class Pooled implements Network {
    private final double[][] balance = new double[9][9];

    Pooled() {
      balance[1][1] = 1;
      for (int free = 0; free < 8; free++) {
        for (int pinned = free == 0 ? 1 : 0; pinned < 8; pinned++) {
          double fewerFree = balance[free][pinned + 1];
          double fewerPinned = balance[free + 1][pinned];
          double value = Math.max(fewerPinned / 3, (fewerFree + fewerPinned) / 6);
          boolean allowed =
              Math.min(fewerFree - free * value, fewerPinned - pinned * value) >= -1e-9 * value;
          balance[free + 1][pinned + 1] = allowed ? value : 0;
        }
      }
    }

    private double of(int[] flows) {
      return balance[flows[0] + 1][flows[2] + 1];
    }

    @Override
    public int place(int k, int[] flows, SplittableRandom random) {
      return of(plus(flows, 2 * k, 1)) > 0 ? 2 * k : -1;
    }

    @Override
    public double rate(int place, int[] flows) {
      return of(plus(flows, place, -1)) / of(flows) / flows[place];
    }
  }

  /** The programme as the documentation states it, solved by ojAlgo, and the policy it gives. */
  private static final class Balanced implements Network {
    /** By state: probability times each place's rate, then the probability. */
    private final Map<Integer, double[]> solution = new HashMap<>();

    final double blocking;

    Balanced(boolean joint) {
      System.setProperty("shut.up.ojAlgo", "true");
      ExpressionsBasedModel model = new ExpressionsBasedModel();
      Map<Integer, Variable[]> unknowns = new HashMap<>();
      List<int[]> states = new ArrayList<>();
      Expression total = model.addExpression().level(1);
      for (int code = 0; code < 64; code++) {
        int[] flows = {code / 16, code / 4 % 4, code % 4};
        if (flows[1] + flows[2] <= 3) {
          Variable[] own = new Variable[4];
          Arrays.setAll(own, j -> model.addVariable().lower(0).weight(j < 3 ? 1 : 0));
          total.set(own[3], 1);
          unknowns.put(key(flows), own);
          states.add(flows);
        }
      }
      states.forEach(flows -> constrain(model, unknowns, flows, joint));
      blocking = 1 - model.maximise().getValue() / (ARRIVALS[0] + ARRIVALS[1]);
      unknowns.forEach(
          (key, own) ->
              solution.put(
                  key, Arrays.stream(own).mapToDouble(v -> v.getValue().doubleValue()).toArray()));
    }

    private static void constrain(
        ExpressionsBasedModel model,
        Map<Integer, Variable[]> unknowns,
        int[] flows,
        boolean joint) {
      Variable[] own = unknowns.get(key(flows));
      Expression[] offers = new Expression[2];
      Arrays.setAll(offers, k -> model.addExpression().upper(0).set(own[3], -ARRIVALS[k]));
      Expression[] links = new Expression[2];
      Arrays.setAll(links, link -> model.addExpression().upper(0).set(own[3], -3));
      for (int place = 0; place < 3; place++) {
        Variable[] above = unknowns.get(key(plus(flows, place, 1)));
        if (above != null) {
          offers[place / 2].set(above[place], 1);
        }
        links[Math.min(place, 1)].set(own[place], 1);
        Expression rate = model.addExpression().set(own[place], 1);
        if (joint && flows[place] > 0) {
          rate.set(own[3], -flows[place]).lower(0);
        } else {
          rate.set(own[3], -3.0 * flows[place] / Math.max(1, onLink(place, flows))).level(0);
        }
      }
    }

    private static int key(int[] flows) {
      return 100 * flows[0] + 10 * flows[1] + flows[2];
    }

    @Override
    public int place(int k, int[] flows, SplittableRandom random) {
      double[] admitted = new double[3];
      for (int place = 2 * k; place < 2 + k; place++) {
        double[] above = solution.get(key(plus(flows, place, 1)));
        admitted[place] = above == null ? 0 : above[place];
      }
      return FlowSimulation.pick(admitted, ARRIVALS[k] * solution.get(key(flows))[3], random);
    }

    @Override
    public double rate(int place, int[] flows) {
      double[] own = solution.get(key(flows));
      return own[place] / own[3] / flows[place];
    }
  }
}
