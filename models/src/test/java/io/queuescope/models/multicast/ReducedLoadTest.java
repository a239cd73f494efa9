package io.queuescope.models.multicast;

import static io.queuescope.models.Draws.between;
import static io.queuescope.models.Draws.trials;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.queuescope.models.Execution;
import io.queuescope.models.Interval;
import io.queuescope.models.Precision;
import io.queuescope.models.multicast.Multicast.Blocking;
import io.queuescope.models.multicast.Multicast.Channel;
import io.queuescope.models.multicast.Multicast.Link;
import io.queuescope.models.multicast.Multicast.Method;
import io.queuescope.models.multicast.Multicast.Population;
import io.queuescope.models.multicast.Multicast.PopulationResult;
import io.queuescope.models.multicast.Multicast.Result;
import io.queuescope.models.multicast.Multicast.Unicast;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.descriptive.DescriptiveStatistics;
import org.junit.jupiter.api.Test;

/** The reduced load against the exact method, and what must hold of it at any size. */
class ReducedLoadTest {
  private static final Precision BRIEF = new Precision(1, 0.2, 0.005);

  private static Result solve(Multicast tree, Method method) {
    return tree.solve(
        method, tree.channels().stream().map(Channel::name).toList(), BRIEF, Execution.quiet());
  }

  private static List<Channel> channels(SplittableRandom random, int count) {
    return IntStream.range(0, count)
        .mapToObj(c -> new Channel("c" + c, random.nextInt(1, 4), 1.0 / (1 + c), 1))
        .toList();
  }

  private static Population viewers(SplittableRandom random, String link, double mean) {
    if (random.nextBoolean()) {
      return new Population(link, link, mean, OptionalInt.empty());
    }
    int users = (int) Math.ceil(mean * between(random, 1.2, 6));
    return new Population(link, link, mean / (users - mean), OptionalInt.of(users));
  }

  /** A root over leaves, of which some are alike. Capacities are shares of all channels. */
  private static Multicast star(
      SplittableRandom random, int channels, int leaves, double mean, double rootShare) {
    List<Link> links =
        new ArrayList<>(
            List.of(new Link("root", 2 * channels * rootShare, Optional.empty(), List.of())));
    List<Population> populations = new ArrayList<>();
    long seed = random.nextLong();
    for (int leaf = 0; leaf < leaves; leaf++) {
      SplittableRandom kind = new SplittableRandom(seed + leaf % 3);
      links.add(
          new Link(
              "l" + leaf,
              2 * channels * kind.nextDouble(0.2, 0.5),
              Optional.of("root"),
              List.of()));
      populations.add(viewers(kind, "l" + leaf, mean));
    }
    return new Multicast(links, channels(random, channels), populations);
  }

  @Test
  void oneLinkIsExactForAnyNumberOfUsers() {
    trials(
        150,
        random -> {
          List<Unicast> calls =
              random.nextBoolean() ? List.of() : List.of(new Unicast(2, between(random, 0.1, 10)));
          Multicast tree =
              new Multicast(
                  List.of(new Link("l", random.nextInt(2, 14), Optional.empty(), calls)),
                  channels(random, 7),
                  List.of(
                      viewers(random, "l", between(random, 0.01, 100)),
                      new Population("other", "l", random.nextInt(2), OptionalInt.empty())));
          Result found = solve(tree, Method.REDUCED_LOAD);
          Result exact = solve(tree, Method.EXACT);

          assertThat(found.method()).isEqualTo(Method.EXACT);
          for (int p = 0; p < 2; p++) {
            for (int c = 0; c < 7; c++) {
              Blocking truth = exact.populations().get(p).channels().get(c);
              Blocking blocking = found.populations().get(p).channels().get(c);
              assertThat(blocking.call().value())
                  .isCloseTo(truth.call().value(), within(1e-6 * truth.call().value() + 1e-10));
              assertThat(blocking.time().value())
                  .isCloseTo(truth.time().value(), within(1e-6 * truth.time().value() + 1e-10));
            }
          }
        });
  }

  @Test
  void inTreesItIsNearTheExactBlockingAndItsRangeHoldsIt() {
    DescriptiveStatistics ratios = new DescriptiveStatistics();
    DescriptiveStatistics held = new DescriptiveStatistics();
    trials(
        60,
        random -> {
          Multicast tree =
              star(
                  random,
                  9,
                  random.nextInt(2, 7),
                  between(random, 0.5, 6),
                  random.nextDouble(0.5, 0.9));
          Result found = solve(tree, Method.REDUCED_LOAD);
          Result exact = solve(tree, Method.EXACT);
          assertThat(found.converged()).isTrue();
          for (int p = 0; p < tree.populations().size(); p++) {
            double truth = exact.populations().get(p).callBlocking().orElseThrow().value();
            Interval blocking = found.populations().get(p).callBlocking().orElseThrow();
            ratios.addValue((blocking.value() + 1e-9) / (truth + 1e-9));
            held.addValue(
                blocking.low() <= truth + 1e-9 && truth <= blocking.high() + 1e-9 ? 1 : 0);
          }
        });
    assertThat(ratios.getPercentile(5)).isGreaterThan(0.85);
    assertThat(ratios.getPercentile(95)).isLessThan(1.15);
    assertThat(held.getMean()).isGreaterThan(0.95);
  }

  @Test
  void awkwardSmallTreesGiveProbabilitiesAtAnyLoad() {
    Random random = new Random(3);
    for (int trial = 0; trial < 60; trial++) {
      Multicast tree =
          AllStates.randomTree(random, new double[] {1e-40, 1e-3, 1, 3000}[trial % 4], true);
      for (PopulationResult population : solve(tree, Method.REDUCED_LOAD).populations()) {
        for (Blocking blocking : population.channels()) {
          assertThat(blocking.call().value())
              .as("%s", tree)
              .isBetween(blocking.call().low(), blocking.call().high())
              .isBetween(0.0, 1.0);
          assertThat(blocking.time().value()).as("%s", tree).isBetween(0.0, 1.0);
        }
      }
    }
  }

  @Test
  void largeTreesAgreeWithTheSimulationAndRefuseRareChannelsMore() {
    trials(
        3,
        random -> {
          Multicast tree =
              star(random, 150, (int) between(random, 40, 100), random.nextDouble(40, 90), 2);
          Result result =
              tree.solve(
                  tree.channels().stream().map(Channel::name).toList(),
                  new Precision(1, 0.05, 0.2),
                  Execution.quiet());

          assertThat(result.converged()).isTrue();
          assertThat(result.samples()).isPositive();
          for (PopulationResult population : result.populations()) {
            Interval all = population.callBlocking().orElseThrow();
            assertThat(all.high() - all.low()).isLessThan(0.025 + 0.15 * all.value());
            for (int width = 1; width <= 3; width++) {
              double bandwidth = width;
              assertThat(
                      IntStream.range(0, 150)
                          .filter(c -> tree.channels().get(c).bandwidthBps() == bandwidth)
                          .mapToObj(c -> population.channels().get(c).call().value())
                          .toList())
                  .isSorted();
            }
          }
        });
  }
}
