package io.queuescope.models.loadbalancing;

import static io.queuescope.models.Draws.between;
import static io.queuescope.models.Draws.trials;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.queuescope.models.Execution;
import io.queuescope.models.loadbalancing.LoadBalancing.Outcome;
import io.queuescope.models.loadbalancing.LoadBalancing.Policy;
import io.queuescope.models.loadbalancing.ServerFarm.FlowClass;
import io.queuescope.models.loadbalancing.ServerFarm.Server;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** What must hold of any farm. */
class BalancingPropertiesTest {
  private static ServerFarm farm(SplittableRandom random, int servers, int classes, double load) {
    List<Server> all =
        IntStream.range(0, servers)
            .mapToObj(
                i ->
                    new Server(
                        "s" + i, between(random, 8, 40), Map.of("c0", between(random, 0.3, 3))))
            .toList();
    double bytesPerSecond =
        load * all.stream().mapToDouble(Server::capacityBps).sum() / 8 / classes;
    List<FlowClass> flows = new ArrayList<>();
    while (flows.size() < classes) {
      double bytes = between(random, 1, 4);
      flows.add(new FlowClass("c" + flows.size(), bytesPerSecond / bytes, bytes));
    }
    return new ServerFarm(all, flows);
  }

  /** No flow beats the fastest server, and no rule leaves less work than one pooled server. */
  private static void assertPossible(ServerFarm farm, Outcome outcome) {
    double fastestBps =
        farm.servers().stream().mapToDouble(Server::capacityBps).max().orElseThrow();
    double allBps = farm.servers().stream().mapToDouble(Server::capacityBps).sum();
    double work = 0;
    double pooled = 0;
    for (FlowClass flows : farm.classes()) {
      assertThat(outcome.classes().get(flows.name()).throughputBps()).isBetween(0.0, fastestBps);
      work += outcome.classes().get(flows.name()).meanFlows() * flows.meanBytes();
      pooled += flows.trafficBps() / allBps * flows.meanBytes() / (1 - farm.load());
    }
    assertThat(work).isGreaterThan(pooled);
  }

  @Test
  void theOptimumBeatsEveryRuleAndOneIterationBeatsTheStaticSplit() {
    trials(
        10,
        random -> {
          int classes = random.nextInt(1, 3);
          ServerFarm farm = farm(random, 2, classes, random.nextDouble(0.1, 0.9 / classes));
          Map<Policy, Outcome> found =
              LoadBalancing.solve(farm, EnumSet.allOf(Policy.class), Execution.quiet()).policies();
          for (Outcome outcome : found.values()) {
            assertPossible(farm, outcome);
            assertThat(found.get(Policy.OPTIMAL).meanFlows())
                .isLessThan((1 + LoadBalancing.TOLERANCE) * outcome.meanFlows());
          }
          assertThat(found.get(Policy.FIRST_ITERATION).meanFlows())
              .isLessThan((1 + LoadBalancing.TOLERANCE) * found.get(Policy.STATIC).meanFlows());
        });
  }

  @Test
  void aLargeFarmLeavesOutTheDynamicRulesAndSplitsEveryFlow() {
    trials(
        2,
        random -> {
          ServerFarm farm = farm(random, 6, 3, random.nextDouble(0.8, 0.999));
          List<Policy> omitted = new ArrayList<>();
          Outcome split =
              LoadBalancing.solve(
                      farm,
                      EnumSet.allOf(Policy.class),
                      Execution.quiet(),
                      (policy, why) -> omitted.add(policy))
                  .policies()
                  .get(Policy.STATIC);

          assertThat(omitted).hasSize(5);
          assertPossible(farm, split);
          for (Map<String, Double> shares : split.split().values()) {
            assertThat(shares.values().stream().mapToDouble(share -> share).sum())
                .isCloseTo(1, within(1e-9));
          }
        });
  }
}
