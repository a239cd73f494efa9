package io.queuescope.models.lossnetwork;

import static io.queuescope.models.Draws.between;
import static io.queuescope.models.Draws.trials;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.queuescope.models.Execution;
import io.queuescope.models.Interval;
import io.queuescope.models.Precision;
import io.queuescope.models.lossnetwork.LossNetwork.CallClass;
import io.queuescope.models.lossnetwork.LossNetwork.ClassResult;
import io.queuescope.models.lossnetwork.LossNetwork.Link;
import io.queuescope.models.lossnetwork.LossNetwork.Method;
import io.queuescope.models.lossnetwork.LossNetwork.Result;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.descriptive.DescriptiveStatistics;
import org.junit.jupiter.api.Test;

/** What must hold of any loss network, and the reduced load against the exact method. */
class BlockingPropertiesTest {
  private static final Precision BRIEF = new Precision(1, 0.1, 0.01);

  /** A narrow and a wide service on each route, and links near their traffic times a margin. */
  private static LossNetwork mesh(
      SplittableRandom random, int links, int routes, double erlangs, double margin) {
    double[] offered = new double[links];
    List<CallClass> classes = new ArrayList<>();
    for (int r = 0; r < routes; r++) {
      int[] hops = random.ints(random.nextInt(1, 5), 0, links).distinct().toArray();
      List<String> route = Arrays.stream(hops).mapToObj(link -> "l" + link).toList();
      double load = erlangs * random.nextDouble(0.5, 1.5);
      classes.add(new CallClass("narrow" + r, 1, load, route));
      classes.add(new CallClass("wide" + r, 3, load / 4, route));
      Arrays.stream(hops).forEach(link -> offered[link] += 1.75 * load);
    }
    return new LossNetwork(
        IntStream.range(0, links)
            .mapToObj(l -> new Link("l" + l, 3 + offered[l] * margin * random.nextDouble(1, 1.3)))
            .toList(),
        classes);
  }

  private static Result solve(LossNetwork network, Method method) {
    return network.solve(method, BRIEF, Execution.quiet());
  }

  private static void assertPossible(LossNetwork network, Result result) {
    Map<String, Double> carried = new HashMap<>();
    for (int k = 0; k < network.classes().size(); k++) {
      CallClass calls = network.classes().get(k);
      ClassResult found = result.classes().get(k);
      double offered = calls.bandwidthBps() * calls.loadErlangs();
      assertThat(found.blocking().value()).isBetween(0.0, 1.0);
      assertThat(found.carriedBps())
          .isCloseTo(offered * (1 - found.blocking().value()), within(1e-9 * offered));
      calls.route().forEach(link -> carried.merge(link, found.carriedBps(), Double::sum));
      assertThat(result.classes().get(k | 1).blocking().value())
          .isGreaterThanOrEqualTo(found.blocking().value());
    }
    network
        .links()
        .forEach(
            link ->
                assertThat(carried.getOrDefault(link.name(), 0.0)).isLessThan(link.capacityBps()));
  }

  @Test
  void theReducedLoadIsNearTheExactBlockingAndItsRangeHoldsIt() {
    DescriptiveStatistics ratios = new DescriptiveStatistics();
    DescriptiveStatistics held = new DescriptiveStatistics();
    trials(
        40,
        random -> {
          LossNetwork network = mesh(random, 4, 4, 1.5, between(random, 0.5, 2));
          Result exact = solve(network, Method.EXACT);
          Result approximate = solve(network, Method.REDUCED_LOAD);
          assertPossible(network, exact);
          assertPossible(network, approximate);
          for (int k = 0; k < network.classes().size(); k++) {
            double truth = exact.classes().get(k).blocking().value();
            Interval found = approximate.classes().get(k).blocking();
            ratios.addValue(found.value() / truth);
            held.addValue(
                found.low() <= truth * 1.000001 && truth <= found.high() * 1.000001 ? 1 : 0);
          }
        });
    assertThat(ratios.getPercentile(50)).isBetween(0.99, 1.15);
    assertThat(ratios.getMin()).isGreaterThan(0.75);
    assertThat(ratios.getMax()).isLessThan(5);
    assertThat(held.getMean()).isGreaterThan(0.95);
  }

  @Test
  void largeNetworksSettleFromLightLoadToOverload() {
    trials(
        3,
        random -> {
          LossNetwork network =
              mesh(
                  random,
                  (int) between(random, 10, 2000),
                  600,
                  between(random, 0.1, 10),
                  between(random, 0.05, 2));
          Result result = solve(network, Method.REDUCED_LOAD);

          assertThat(result.converged()).isTrue();
          assertPossible(network, result);
        });
  }

  @Test
  void byDefaultTheSimulationCorrectsLinksThatFillTogether() {
    // Each pair of links shares nearly all its traffic, so the reduced load counts refusals twice.
    List<Link> links = List.of(new Link("a", 20), new Link("b", 20), new Link("c", 20));
    List<CallClass> few =
        new ArrayList<>(List.of(new CallClass("all", 1, 12, List.of("a", "b", "c"))));
    few.add(new CallClass("ab", 1, 0.01, List.of("a", "b")));
    few.add(new CallClass("bc", 1, 0.01, List.of("b", "c")));
    few.add(new CallClass("ca", 1, 0.01, List.of("c", "a")));
    LossNetwork network = new LossNetwork(links, few);
    double truth = solve(network, Method.EXACT).classes().get(0).blocking().value();
    Solver solver = new Solver(network, Precision.DEFAULT, Execution.quiet());

    assertThat(solver.approximate(solver.briefGibbs(), false).classes().get(0).blocking().value())
        .isGreaterThan(2 * truth);
    assertThat(solver.approximate(solver.briefGibbs(), true).classes().get(0).blocking().value())
        .isCloseTo(truth, withinPercentage(10));
  }

  @Test
  void oneLinkWithoutACommonUnitIsSolvedInLargerUnits() {
    List<String> route = List.of("l");
    LossNetwork network =
        new LossNetwork(
            List.of(new Link("l", 3e7)),
            List.of(
                new CallClass("a", 64_001, 200, route), new CallClass("b", 2_048_000, 4, route)));

    assertThat(solve(network, Method.REDUCED_LOAD).classes().get(1).blocking().value())
        .isCloseTo(
            solve(network, Method.EXACT).classes().get(1).blocking().value(), withinPercentage(1));
  }
}
