package io.queuescope.models.multicast;

import static io.queuescope.models.internal.sampling.Coverage.ONE_THREAD;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.queuescope.models.Execution;
import io.queuescope.models.Interval;
import io.queuescope.models.Precision;
import io.queuescope.models.internal.sampling.Coverage;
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
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

class MulticastTest {
  private static final OptionalInt INFINITE = OptionalInt.empty();

  private static Result solve(Multicast tree, Method method, Precision precision) {
    return tree.solve(
        method, tree.channels().stream().map(Channel::name).toList(), precision, ONE_THREAD);
  }

  /** Every channel's call blocking and their average, population by population. */
  private static List<Interval> figures(Result result) {
    List<Interval> figures = new ArrayList<>();
    for (PopulationResult population : result.populations()) {
      population.channels().forEach(channel -> figures.add(channel.call()));
      population.callBlocking().ifPresent(figures::add);
    }
    return figures;
  }

  private static List<Double> exactFigures(Multicast tree) {
    return figures(solve(tree, Method.EXACT, Precision.DEFAULT)).stream()
        .map(Interval::value)
        .toList();
  }

  /** Eight channels, which {@code jitter} robs of a common divisor, and unicast on the root. */
  private static Multicast campus(double rate, int jitter, OptionalInt users) {
    return new Multicast(
        List.of(
            new Link("core", 27e6, Optional.empty(), List.of(new Unicast(1e6, 2 * rate))),
            new Link("east", 17e6, Optional.of("core"), List.of()),
            new Link("west", 21e6, Optional.of("core"), List.of())),
        IntStream.range(0, 8)
            .mapToObj(i -> new Channel("c" + i, (i % 2 + 1) * 3e6 - jitter * i, 1.0 / (1 + i), 3))
            .toList(),
        List.of(
            new Population("e", "east", rate / users.orElse(1), users),
            new Population("w", "west", rate, INFINITE)));
  }

  @ParameterizedTest
  @ValueSource(doubles = {1e-40, 1e-4, 1, 3000})
  void exactResultsMatchASumOverAllStates(double load) {
    Random random = new Random(1);
    for (int trial = 0; trial < 25; trial++) {
      Multicast tree = AllStates.randomTree(random, load, true);
      AllStates truth = new AllStates(tree);
      Result result = solve(tree, Method.EXACT, Precision.DEFAULT);
      for (int p = 0; p < tree.populations().size(); p++) {
        for (int i = 0; i < tree.channels().size(); i++) {
          Blocking found = result.populations().get(p).channels().get(i);
          double time = truth.timeBlocking(p, i);
          double call = truth.callBlocking(p, i);
          assertThat(found.time().value()).isCloseTo(time, within(1e-8 * time + 1e-290));
          assertThat(found.call().value()).isCloseTo(call, within(1e-8 * call + 1e-290));
        }
      }
    }
  }

  @Test
  void aMillionLightUsersActLikeAnInfinitePopulation() {
    List<Double> finite = exactFigures(campus(0.5, 0, OptionalInt.of(1_000_000)));
    List<Double> infinite = exactFigures(campus(0.5, 0, INFINITE));
    for (int i = 0; i < finite.size(); i++) {
      assertThat(finite.get(i)).isCloseTo(infinite.get(i), withinPercentage(0.01));
    }
  }

  @ParameterizedTest
  @CsvSource({"MONTE_CARLO,1.2", "INVERSE_CONVOLUTION,0.02", "INVERSE_CONVOLUTION,2"})
  void samplersAreUnbiasedAndTheirIntervalsCover(Method method, double rate) {
    Multicast tree = campus(rate, 0, INFINITE);
    Coverage.assertHonest(
        40, exactFigures(tree), seed -> figures(solve(tree, method, new Precision(seed, 0.1, 1))));
  }

  @ParameterizedTest
  @CsvSource({"0.3,100003", "8,0"})
  void measuredBandwidthsAndOverloadAreSimulatedRightly(double rate, int jitter) {
    Multicast tree = campus(rate, jitter, INFINITE);
    Result result = solve(tree, Method.INVERSE_CONVOLUTION, Precision.DEFAULT);
    List<Double> truths = exactFigures(tree);
    assertThat(result.converged()).isTrue();
    IntStream.range(0, truths.size())
        .forEach(i -> Coverage.assertNear(figures(result).get(i), truths.get(i)));
  }

  @Test
  void inverseConvolutionHoldsOnRandomTrees() {
    Random random = new Random(2);
    for (int trial = 0; trial < 45; trial++) {
      Multicast tree = AllStates.randomTree(random, new double[] {1e-3, 1, 6}[trial % 3], false);
      List<Interval> found =
          figures(solve(tree, Method.INVERSE_CONVOLUTION, new Precision(trial, 0.1, 1e-3)));
      List<Double> truths = exactFigures(tree);
      IntStream.range(0, truths.size())
          .forEach(i -> Coverage.assertNear(found.get(i), truths.get(i)));
    }
  }

  @Test
  void hundredEqualChannelsFollowEngsetInAThousandthOfThePlainSamples() {
    Multicast tree =
        new Multicast(
            List.of(
                new Link("feeder", 43 * 4e6, Optional.empty(), List.of()),
                new Link("access", 1e9, Optional.of("feeder"), List.of())),
            IntStream.range(0, 100).mapToObj(i -> new Channel("c" + i, 4e6, 1, 100)).toList(),
            List.of(
                new Population("a", "access", 0.2, INFINITE),
                new Population("b", "feeder", 0.1, INFINITE)));
    double weight = 1;
    double total = 1;
    for (int on = 1; on <= 43; on++) {
      weight *= Math.expm1(0.3) * (101 - on) / on;
      total += weight;
    }
    double truth = weight / total * 57 / 100;
    Result result = solve(tree, tree.defaultMethod(), Precision.DEFAULT);
    assertThat(truth).isBetween(4e-5, 2e-4);
    figures(result).forEach(found -> Coverage.assertNear(found, truth));
    assertThat(Math.pow(1.96 / 0.05, 2) / truth / result.samples()).isGreaterThan(1000);
  }

  @ParameterizedTest
  @EnumSource
  void resultDoesNotDependOnTheThreads(Method method) {
    Multicast tree = campus(1, 0, INFINITE);
    List<String> some = List.of("c5", "c0");
    Precision precision = new Precision(3, 0.1, 1);
    assertThat(tree.solve(method, some, precision, new Execution(3, done -> {})))
        .isEqualTo(tree.solve(method, some, precision, ONE_THREAD));
  }

  @Test
  void finiteUsersCannotBeSimulated() {
    assertThatThrownBy(
            () ->
                solve(
                    campus(1, 0, OptionalInt.of(5)), Method.INVERSE_CONVOLUTION, Precision.DEFAULT))
        .hasMessageContainingAll("infinite", "exact");
  }
}
