package io.queuescope.models.insensitiverouting;

import static io.queuescope.models.Draws.between;
import static io.queuescope.models.Draws.trials;
import static org.assertj.core.api.Assertions.assertThat;

import io.queuescope.models.Execution;
import io.queuescope.models.insensitiverouting.InsensitiveRouting.Outcome;
import io.queuescope.models.insensitiverouting.InsensitiveRouting.Policy;
import io.queuescope.models.insensitiverouting.ParallelLinks.FlowClass;
import io.queuescope.models.insensitiverouting.ParallelLinks.Link;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;

/** What must hold of any two links, in units of the minimum rate. */
class RoutingPropertiesTest {
  private static ParallelLinks network(SplittableRandom random, int mostRoom, double load) {
    int a = random.nextInt(mostRoom / 3, mostRoom + 1);
    int b = random.nextInt(mostRoom / 3, mostRoom + 1);
    double pinned = random.nextDouble(0.1, 0.8) * a;
    return new ParallelLinks(
        List.of(new Link("a", a), new Link("b", b)),
        1,
        List.of(
            new FlowClass("both", List.of("a", "b"), load * (a + b - pinned), 0.125),
            new FlowClass("pinned", List.of("a"), load * pinned, 0.125)));
  }

  /** With equal sizes nothing beats one link that has all the capacity and all the room. */
  private static void assertNoBetterThanPooling(ParallelLinks network, Map<Policy, Outcome> found) {
    double weight = 1;
    double total = 1;
    for (int flows = 1; flows <= network.room(0) + network.room(1); flows++) {
      weight *= network.load();
      total += weight;
    }
    for (Outcome outcome : found.values()) {
      assertThat(outcome.blocking()).isBetween(0.9998 * weight / total, 1.0);
    }
  }

  @Test
  void eachFreedomLowersBlockingButNeverBelowThatOfOnePooledLink() {
    trials(
        25,
        random -> {
          ParallelLinks network = network(random, 6, between(random, 0.3, 3));
          Map<Policy, Outcome> found =
              InsensitiveRouting.solve(network, EnumSet.allOf(Policy.class), Execution.quiet())
                  .policies();

          assertNoBetterThanPooling(network, found);
          assertThat(found.get(Policy.SEPARATE).blocking())
              .isBetween(
                  0.9998 * found.get(Policy.JOINT).blocking(),
                  1.0002 * found.get(Policy.STATIC).blocking());
        });
  }

  @Test
  void largeLinksLeaveOutOnlyTheProgrammes() {
    trials(
        4,
        random -> {
          ParallelLinks network = network(random, 150, random.nextDouble(0.8, 1.3));
          Map<Policy, Outcome> found =
              InsensitiveRouting.solve(
                      network, EnumSet.allOf(Policy.class), Execution.quiet(), (policy, why) -> {})
                  .policies();

          assertThat(found).containsOnlyKeys(Policy.STATIC, Policy.PACKET, Policy.SENSITIVE);
          assertNoBetterThanPooling(network, found);
        });
  }
}
