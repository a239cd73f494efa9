package io.queuescope.models.loadbalancing;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.queuescope.models.Execution;
import io.queuescope.models.internal.flows.FlowSimulation;
import io.queuescope.models.loadbalancing.LoadBalancing.Outcome;
import io.queuescope.models.loadbalancing.LoadBalancing.Policy;
import io.queuescope.models.loadbalancing.ServerFarm.FlowClass;
import io.queuescope.models.loadbalancing.ServerFarm.Server;
import io.queuescope.models.processorsharing.ProcessorSharing;
import io.queuescope.models.processorsharing.SharedLink;
import java.util.Arrays;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class LoadBalancingTest {
  private static final double[] BYTES_PER_SECOND = {9, 4};
  private static final double[][] WEIGHTS = {{9, 1}, {1, 9}};
  private static final double[] SIZES = {1, 5};
  private static final double[] ARRIVALS = {4.55, 0.91};

  /** Leino's example at load 0.7, where the static problem has two local optima. */
  private static final ServerFarm FARM =
      new ServerFarm(
          List.of(
              new Server("fast", 72, Map.of("short", 9.0)),
              new Server("slow", 32, Map.of("long", 9.0))),
          List.of(
              new FlowClass("short", ARRIVALS[0], SIZES[0]),
              new FlowClass("long", ARRIVALS[1], SIZES[1])));

  private static Outcome solve(ServerFarm farm, Policy policy) {
    return LoadBalancing.solve(farm, EnumSet.of(policy), Execution.quiet()).policies().get(policy);
  }

  private static ServerFarm oneClass(double arrivals, double... bytesPerSecond) {
    return new ServerFarm(
        IntStream.range(0, bytesPerSecond.length)
            .mapToObj(s -> new Server("s" + s, 8 * bytesPerSecond[s], Map.of()))
            .toList(),
        List.of(new FlowClass("all", arrivals, 1)));
  }

  /** The heuristics, written out again. A place is 2 * server + class. */
  private record Heuristic(Policy policy) implements FlowSimulation.Network {
    @Override
    public int place(int k, int[] flows, SplittableRandom random) {
      return (cost(1, k, flows) < cost(0, k, flows) - 1e-9 ? 2 : 0) + k;
    }

    private double cost(int s, int k, int[] flows) {
      return switch (policy) {
        case SHORTEST_QUEUE -> flows[2 * s] + flows[2 * s + 1];
        case LEAST_WORK -> (flows[2 * s] + 5 * flows[2 * s + 1]) / BYTES_PER_SECOND[s];
        default -> -BYTES_PER_SECOND[s] * WEIGHTS[s][k] / (claims(s, flows) + WEIGHTS[s][k]);
      };
    }

    private static double claims(int s, int[] flows) {
      return WEIGHTS[s][0] * flows[2 * s] + WEIGHTS[s][1] * flows[2 * s + 1];
    }

    @Override
    public double rate(int place, int[] flows) {
      return BYTES_PER_SECOND[place / 2] * WEIGHTS[place / 2][place % 2] / claims(place / 2, flows);
    }
  }

  @Test
  void theHeuristicsMatchASimulation() {
    for (Policy policy : EnumSet.range(Policy.SHORTEST_QUEUE, Policy.MAX_CAPACITY)) {
      FlowSimulation.Sizes sizes = (k, random) -> FlowSimulation.exponential(SIZES[k], random);
      double[] flows =
          FlowSimulation.run(new Heuristic(policy), 4, ARRIVALS, sizes, 1_000_000).flows();
      var classes = solve(FARM, policy).classes();
      assertThat(classes.get("short").meanFlows())
          .isCloseTo(flows[0] + flows[2], withinPercentage(3));
      assertThat(classes.get("long").meanFlows())
          .isCloseTo(flows[1] + flows[3], withinPercentage(3));
    }
  }

  @Test
  void theStaticSplitFindsTheBestOfAGrid() {
    double best = Double.POSITIVE_INFINITY;
    for (int one = 0; one <= 60; one++) {
      for (int other = 0; other <= 60; other++) {
        best =
            Math.min(
                best,
                flowsAt(0, one / 60.0, other / 60.0)
                    + flowsAt(1, 1 - one / 60.0, 1 - other / 60.0));
      }
    }
    assertThat(solve(FARM, Policy.STATIC).meanFlows()).isBetween(0.998 * best, best);
  }

  private static double flowsAt(int server, double... shares) {
    SharedLink link =
        new SharedLink(
            8 * BYTES_PER_SECOND[server],
            SharedLink.Discipline.DPS,
            IntStream.range(0, 2)
                .mapToObj(
                    k ->
                        new SharedLink.FlowClass(
                            "c" + k, ARRIVALS[k] * shares[k] + 1e-12, SIZES[k], WEIGHTS[server][k]))
                .toList());
    return link.load() > 0.999
        ? Double.POSITIVE_INFINITY
        : ProcessorSharing.solve(link, ProcessorSharing.Method.EXACT).all().meanFlows();
  }

  @Test
  void theStaticSplitOfOneClassFollowsTheSquareRootRule() {
    for (double traffic : new double[] {6, 12, 12.99}) {
      Map<String, Double> split =
          solve(oneClass(traffic, 9, 4, 1e-9), Policy.STATIC).split().get("all");
      assertThat(split.get("s0")).isCloseTo((9 - (13 - traffic) * 3 / 5) / traffic, within(1e-10));
      assertThat(split.get("s2")).isZero();
    }
  }

  @Test
  void theOptimumMatchesValueIteration() {
    int most = 40;
    double[][] values = new double[most + 1][most + 1];
    double gain = 0;
    for (int sweep = 0; sweep < 3000; sweep++) {
      double[][] next = new double[most + 1][most + 1];
      for (int a = 0; a <= most; a++) {
        for (int b = 0; a + b <= most; b++) {
          double joined =
              a + b == most ? values[a][b] : Math.min(values[a + 1][b], values[a][b + 1]);
          double served = 5 * values[Math.max(0, a - 1)][b] + values[a][Math.max(0, b - 1)];
          next[a][b] = a + b + (4 * joined + served) / 10;
        }
      }
      gain = next[0][0] - values[0][0];
      values = next;
    }
    assertThat(solve(oneClass(4, 5, 1), Policy.OPTIMAL).meanFlows())
        .isCloseTo(gain, withinPercentage(0.3));
  }

  @Test
  void oneStepOfIterationLiesBetweenTheStaticSplitAndTheOptimum() {
    assertThat(solve(FARM, Policy.FIRST_ITERATION).meanFlows())
        .isStrictlyBetween(
            solve(FARM, Policy.OPTIMAL).meanFlows(), solve(FARM, Policy.STATIC).meanFlows());
  }

  @Test
  void everyPolicyOnOneServerIsThatQueueEvenNearOverload() {
    for (Policy policy : Policy.values()) {
      assertThat(solve(oneClass(0.99, 1), policy).meanFlows()).isCloseTo(99, withinPercentage(0.5));
    }
  }

  @Test
  void refusesALargeChainButNotItsStaticSplit() {
    double[] capacities = new double[40];
    Arrays.fill(capacities, 1);
    ServerFarm farm = oneClass(30, capacities);
    assertThatThrownBy(() -> solve(farm, Policy.SHORTEST_QUEUE))
        .hasMessageContainingAll("too large", "static");
    assertThat(solve(farm, Policy.STATIC).meanFlows()).isCloseTo(120, within(1e-6));
  }
}
