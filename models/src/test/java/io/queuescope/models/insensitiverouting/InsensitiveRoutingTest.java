package io.queuescope.models.insensitiverouting;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.queuescope.models.Execution;
import io.queuescope.models.insensitiverouting.InsensitiveRouting.Outcome;
import io.queuescope.models.insensitiverouting.InsensitiveRouting.Policy;
import io.queuescope.models.insensitiverouting.ParallelLinks.FlowClass;
import io.queuescope.models.insensitiverouting.ParallelLinks.Link;
import java.util.EnumSet;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;

/** Rates are in bytes a second, of which each flow is promised one. */
class InsensitiveRoutingTest {
  static final List<String> BOTH = List.of("a", "b");

  static ParallelLinks network(double first, double second, FlowClass... classes) {
    return new ParallelLinks(
        List.of(new Link("a", 8 * first), new Link("b", 8 * second)), 8, List.of(classes));
  }

  static Outcome solve(ParallelLinks network, Policy policy) {
    return InsensitiveRouting.solve(network, EnumSet.of(policy), Execution.quiet())
        .policies()
        .get(policy);
  }

  private static double finiteQueue(double load, int room) {
    return Math.pow(load, room) * (1 - load) / (1 - Math.pow(load, room + 1));
  }

  @Test
  void withNothingToChooseEveryPolicyIsTheFiniteQueue() {
    for (double load : new double[] {0.001, 0.4, 0.99, 3}) {
      ParallelLinks network =
          network(
              12.5,
              3,
              new FlowClass("many", List.of("a"), 10 * load, 1),
              new FlowClass("few", List.of("a"), 2.5 * load, 1));
      for (Policy policy : Policy.values()) {
        assertThat(solve(network, policy).blocking())
            .as("%s at %s", policy, load)
            .isCloseTo(finiteQueue(load, 12), withinPercentage(0.01));
      }
    }
  }

  @Test
  void aRoomyLinkKeepsTheDigitsOfItsBlocking() {
    ParallelLinks network = network(500, 1, new FlowClass("all", List.of("a"), 490, 1));
    for (Policy policy : Policy.values()) {
      Outcome outcome = solve(network, policy);
      assertThat(outcome.blocking()).isCloseTo(finiteQueue(0.98, 500), withinPercentage(0.01));
      if (outcome.blockingError() != null) {
        assertThat(outcome.blockingError()).isLessThan(1e-4 * outcome.blocking());
      }
    }
  }

  /** For one class the best balanced routing loses flows only when every link is full. */
  @Test
  void separateBalancingOfOneClassMatchesItsClosedForm() {
    for (double traffic : new double[] {0.2, 4, 9}) {
      double[][] weight = new double[7][5];
      double total = 0;
      for (int a = 5; a >= 0; a--) {
        for (int b = 3; b >= 0; b--) {
          weight[a][b] = a + b == 8 ? 1 : (5 * weight[a + 1][b] + 3.5 * weight[a][b + 1]) / traffic;
          total += weight[a][b];
        }
      }
      ParallelLinks network = network(5, 3.5, new FlowClass("all", BOTH, traffic, 1));
      assertThat(solve(network, Policy.SEPARATE).blocking())
          .isCloseTo(1 / total, withinPercentage(0.01));
    }
  }

  @Test
  void packetRoutingPoolsTheLinks() {
    ParallelLinks network = network(2.5, 2.5, new FlowClass("all", BOTH, 4, 1));
    assertThat(solve(network, Policy.PACKET).blocking())
        .isCloseTo(finiteQueue(0.8, 5), withinPercentage(1e-8));
  }

  @Test
  void moreFreedomNeverBlocksMore() {
    Random random = new Random(1);
    for (int trial = 0; trial < 10; trial++) {
      double size = Math.exp(random.nextDouble(-3, 3));
      ParallelLinks network =
          network(
              random.nextDouble(2, 5),
              random.nextInt(2, 5),
              new FlowClass("free", BOTH, random.nextDouble(0.1, 6), 1),
              new FlowClass("pinned", List.of("b"), random.nextDouble(0.1, 3) / size, size));
      double before = solve(network, Policy.STATIC).blocking();
      for (Policy policy : List.of(Policy.SEPARATE, Policy.JOINT)) {
        Outcome outcome = solve(network, policy);
        assertThat(outcome.blockingError()).isLessThan(1e-4 * outcome.blocking());
        assertThat(outcome.blocking()).isLessThan(before * (1 + 1e-4));
        before = outcome.blocking();
      }
    }
  }

  @Test
  void theStaticSplitFindsTheBestOfAGrid() {
    double best = 1;
    for (double small = 0; small <= 1; small += 1 / 256.0) {
      for (double large = 0; large <= 1; large += 1 / 256.0) {
        double first = (3 * small + 0.2 * large) * finiteQueue((3 * small + 6 * large) / 4.1, 4);
        double second =
            (3.2 - 3 * small - 0.2 * large) * finiteQueue((9 - 3 * small - 6 * large) / 3.1, 3);
        best = Math.min(best, (first + second) / 3.2);
      }
    }
    ParallelLinks network =
        network(
            4.1, 3.1, new FlowClass("small", BOTH, 3, 1), new FlowClass("large", BOTH, 0.2, 30));
    assertThat(solve(network, Policy.STATIC).blocking()).isCloseTo(best, withinPercentage(0.01));
  }

  @Test
  void refusesLargeProblemsButNotTheirStaticSplit() {
    ParallelLinks network =
        network(
            1e5,
            1e5,
            new FlowClass("free", BOTH, 3e5, 1),
            new FlowClass("pinned", List.of("a"), 5e4, 1));
    for (Policy policy : EnumSet.complementOf(EnumSet.of(Policy.STATIC))) {
      assertThatThrownBy(() -> solve(network, policy))
          .hasMessageContainingAll("too large", "static");
    }
    assertThat(solve(network, Policy.STATIC).blocking()).isCloseTo(3 / 7.0, withinPercentage(0.01));
  }
}
