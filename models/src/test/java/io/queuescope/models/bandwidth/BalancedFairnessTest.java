package io.queuescope.models.bandwidth;

import static io.queuescope.models.bandwidth.Networks.line;
import static io.queuescope.models.bandwidth.Networks.lineThroughputs;
import static io.queuescope.models.bandwidth.Networks.over;
import static io.queuescope.models.bandwidth.Networks.solve;
import static io.queuescope.models.bandwidth.Networks.throughputs;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.queuescope.models.Execution;
import io.queuescope.models.bandwidth.Comparison.Policy;
import io.queuescope.models.bandwidth.Network.Link;
import io.queuescope.models.bandwidth.Network.Medium;
import io.queuescope.models.bandwidth.Throughputs.Cubic;
import io.queuescope.models.bandwidth.Throughputs.Method;
import io.queuescope.models.bandwidth.Throughputs.OfClass;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.CancellationException;
import java.util.function.ToDoubleFunction;
import org.junit.jupiter.api.Test;

class BalancedFairnessTest {
  private static void assertClose(double[] found, double[] expected, double percent) {
    assertThat(found).hasSameSizeAs(expected);
    for (int k = 0; k < found.length; k++) {
      assertThat(found[k]).as("class %d", k).isCloseTo(expected[k], withinPercentage(percent));
    }
  }

  private static double[] equalCross(int links, double traffic) {
    double[] cross = new double[links];
    Arrays.fill(cross, traffic);
    return cross;
  }

  @Test
  void theExactSumMatchesTheClosedFormOfALine() {
    SplittableRandom random = new SplittableRandom(1);
    for (int trial = 0; trial < 30; trial++) {
      double through = random.nextDouble(0.4);
      double[] cross = random.doubles(1 + trial % 3, 0, 0.4).toArray();
      assertClose(
          throughputs(solve(line(through, cross), Method.EXACT)),
          lineThroughputs(through, cross),
          1e-3);
    }
  }

  @Test
  void theExactSumHoldsWithoutTrafficAndNextToTheLimit() {
    for (double[] cross : new double[][] {{0, 0}, {0.99999, 0}, {0.9999, 0.5}, {0.97, 0.97}}) {
      assertClose(
          throughputs(solve(line(0, cross), Method.EXACT)), lineThroughputs(0, cross), 1e-3);
    }
    assertThat(line(0, 0, 0).load()).isZero();
  }

  @Test
  void aSimulationGivesTheSameThroughputsForAnySizeDistribution() {
    double[] computed = throughputs(solve(line(0.25, 0.3, 0.15), Method.EXACT));
    List<ToDoubleFunction<SplittableRandom>> sizes =
        List.of(
            random -> 1,
            random -> random.nextExponential() * (random.nextDouble() < 0.9 ? 0.5 : 5.5));
    for (ToDoubleFunction<SplittableRandom> size : sizes) {
      double[] simulated =
          FlowSimulation.throughputs(
              new double[] {0.25, 0.3, 0.15},
              flows -> {
                // On a line of equal links, the through class gets its share of all the flows.
                double through = flows[0] / Math.max(1.0, flows[0] + flows[1] + flows[2]);
                return new double[] {through, 1 - through, 1 - through};
              },
              size);
      assertClose(computed, simulated, 3);
    }
  }

  @Test
  void maxMinMatchesASimulationAndTheOptimumBeatsBoth() {
    BandwidthSharing model = line(0.25, 0.3, 0.15);
    double[] simulated =
        FlowSimulation.throughputs(
            new double[] {0.25, 0.3, 0.15},
            flows -> {
              double through = flows[0] / Math.max(1.0, flows[0] + Math.max(flows[1], flows[2]));
              return new double[] {through, 1 - through, 1 - through};
            },
            SplittableRandom::nextExponential);
    Comparison maxMin = model.compare(Policy.MAX_MIN);
    assertClose(maxMin.throughputsBps().stream().mapToDouble(bps -> bps).toArray(), simulated, 2);
    double[] balanced = lineThroughputs(0.25, 0.3, 0.15);
    assertThat(model.compare(Policy.OPTIMAL).totalMeanFlows())
        .isLessThan(maxMin.totalMeanFlows())
        .isLessThan(0.25 / balanced[0] + 0.3 / balanced[1] + 0.15 / balanced[2]);
    assertThat(model.compare(Policy.STATIC).throughputsBps().get(1))
        .isCloseTo(0.3 / 0.55 - 0.3, within(1e-12));
  }

  @Test
  void theOptimumOnOneLinkServesSmallFlowsFirst() {
    FlowClass large = new FlowClass("large", FlowClass.Routes.over("l"), 0.4, 5.0 / 8);
    Comparison optimal =
        new BandwidthSharing(
                new Network.OfLinks(Medium.WIRED, List.of(new Link("l", 1))),
                List.of(over(0.3, "l"), large))
            .compare(Policy.OPTIMAL);
    // The preemptive priority queue, with mean sizes 1 and 5.
    double largeSeconds = 5 / 0.7 + (0.3 * 1 + 0.4 * 5) / (0.7 * 0.3);
    assertThat(optimal.totalMeanFlows())
        .isCloseTo(0.3 / 0.7 + 0.08 * largeSeconds, withinPercentage(0.1));
  }

  @Test
  void asymptoticsAreTheDerivativesOfTheClosedForm() {
    List<OfClass> found = solve(line(0.1, 0.4, 0.2, 0.3), Method.ASYMPTOTIC).classes();
    double step = 1e-4;
    double[] above = lineThroughputs(0.2 * step, 0.8 * step, 0.4 * step, 0.6 * step);
    double[] below = lineThroughputs(-0.2 * step, -0.8 * step, -0.4 * step, -0.6 * step);
    for (int k = 0; k < found.size(); k++) {
      Cubic cubic = found.get(k).cubic();
      assertThat(cubic.slopeBps()).isCloseTo((above[k] - below[k]) / (2 * step), within(1e-6));
      assertThat(cubic.curvatureBps())
          .isCloseTo((above[k] + below[k] - 2) / (step * step), within(1e-5));
      assertThat(cubic.saturated()).isEqualTo(k < 2);
      assertThat(cubic.throughputBps(1) < 1e-12).isEqualTo(k < 2);
    }
  }

  @Test
  void monteCarloIntervalsCoverTheCutSeries() {
    double[] cross = equalCross(24, 0.04);
    cross[0] = 1e-5;
    cross[1] = 0.15;
    BandwidthSharing model = line(0.1, cross);
    // The cut series, from the closed form: G is a product, and Gk = G / (1 - through - cross).
    double[] series = {1, 0, 0, 0, 0, 0};
    for (int i = 0; i < cross.length; i++) {
      series = divided(series, 0.1 + cross[i]);
      for (int n = series.length - 1; n > 0 && i > 0; n--) {
        series[n] -= 0.1 * series[n - 1];
      }
    }
    int covered = 0;
    for (int seed = 0; seed < 10; seed++) {
      Throughputs found =
          model.solve(Method.MONTE_CARLO, new MonteCarloOptions(seed, 0.02, 5), Execution.quiet());
      assertThat(found.sampling().samples()).isPositive();
      for (int i = 0; i < cross.length; i++) {
        double truth =
            Arrays.stream(series).sum() / Arrays.stream(divided(series, 0.1 + cross[i])).sum();
        OfClass of = found.classes().get(i + 1);
        assertThat(of.highBps()).isLessThanOrEqualTo(1.02 * of.throughputBps());
        assertThat(of.throughputBps()).isCloseTo(truth, withinPercentage(5));
        covered += of.lowBps() <= truth && truth <= of.highBps() ? 1 : 0;
      }
    }
    assertThat(covered).isBetween(208, 239);
  }

  /** A power series over (1 - ratio r). */
  private static double[] divided(double[] series, double ratio) {
    double[] quotient = series.clone();
    for (int n = 1; n < quotient.length; n++) {
      quotient[n] += ratio * quotient[n - 1];
    }
    return quotient;
  }

  @Test
  void monteCarloAddsTermsUntilTheyStopMatteringWhateverTheThreads() {
    double[] cross = equalCross(30, 0.02);
    Throughputs alone =
        line(0.1, cross)
            .solve(Method.MONTE_CARLO, MonteCarloOptions.DEFAULT, new Execution(1, done -> {}));
    assertThat(alone.sampling().lastTermChange()).isLessThan(0.01);
    assertClose(throughputs(alone), lineThroughputs(0.1, cross), 2.5);
    assertThat(
            line(0.1, cross)
                .solve(Method.MONTE_CARLO, MonteCarloOptions.DEFAULT, new Execution(3, done -> {})))
        .isEqualTo(alone);
  }

  @Test
  void aCrowdedLineIsSolvedExactlyAndOtherMethodsNameOneThatWorks() {
    BandwidthSharing model = line(0.2, equalCross(40, 0.6));
    assertThat(model.solve(MonteCarloOptions.DEFAULT, Execution.quiet()).method())
        .isEqualTo(Method.EXACT);
    assertClose(
        throughputs(solve(model, Method.EXACT)), lineThroughputs(0.2, equalCross(40, 0.6)), 1e-6);
    assertThatThrownBy(
            () ->
                model.solve(
                    Method.MONTE_CARLO, new MonteCarloOptions(1, 0.01, 40), Execution.quiet()))
        .hasMessageContaining("decomposition");
    assertThatThrownBy(() -> model.compare(Policy.MAX_MIN)).hasMessageContaining("too large");
  }

  @Test
  void theCurveAgainstLoadFollowsTheClosedForm() {
    LoadCurve curve = line(0.1, 0.4, 0.2).throughputAgainstLoad(Method.EXACT, Execution.quiet());
    assertThat(curve.points()).hasSize(50);
    for (LoadCurve.Point point : curve.points()) {
      double r = point.load();
      assertThat(point.throughputsBps().get(0))
          .isCloseTo(lineThroughputs(0.2 * r, 0.8 * r, 0.4 * r)[0], withinPercentage(0.3));
    }
  }

  @Test
  void anInterruptEndsTheSum() {
    BandwidthSharing model = line(0.1, 0.4, 0.2);
    Thread.currentThread().interrupt();
    try {
      assertThatThrownBy(() -> solve(model, Method.EXACT))
          .isInstanceOf(CancellationException.class);
    } finally {
      Thread.interrupted();
    }
  }
}
