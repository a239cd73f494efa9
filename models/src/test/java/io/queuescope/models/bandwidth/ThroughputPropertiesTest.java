package io.queuescope.models.bandwidth;

import static io.queuescope.models.Draws.between;
import static io.queuescope.models.Draws.trials;
import static io.queuescope.models.bandwidth.Networks.solve;
import static io.queuescope.models.bandwidth.Networks.throughputs;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.queuescope.models.Execution;
import io.queuescope.models.bandwidth.FlowClass.Routes;
import io.queuescope.models.bandwidth.Network.Link;
import io.queuescope.models.bandwidth.Network.Medium;
import io.queuescope.models.bandwidth.Throughputs.Method;
import io.queuescope.models.bandwidth.Throughputs.OfClass;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import org.apache.commons.math3.distribution.BinomialDistribution;
import org.apache.commons.math3.stat.descriptive.DescriptiveStatistics;
import org.junit.jupiter.api.Test;

/** What must hold in any network, and each approximation against the sum over all states. */
class ThroughputPropertiesTest {
  private static final class Wired {
    final int[][] routes;
    final double[] capacities;
    final double[] traffic;

    /** Random traffic, scaled to a load. */
    Wired(SplittableRandom random, int[][] routes, double[] capacities, double load) {
      this.routes = routes;
      this.capacities = capacities;
      traffic = new double[routes.length];
      Arrays.setAll(traffic, k -> random.nextDouble(0.2, 1) * alone(k));
      double most =
          IntStream.range(0, capacities.length)
              .mapToDouble(link -> carried(link) / capacities[link])
              .max()
              .orElseThrow();
      Arrays.setAll(traffic, k -> traffic[k] * load / most);
    }

    double alone(int k) {
      return Arrays.stream(routes[k]).mapToDouble(link -> capacities[link]).min().orElseThrow();
    }

    double carried(int link) {
      return IntStream.range(0, routes.length)
          .filter(k -> Arrays.stream(routes[k]).anyMatch(used -> used == link))
          .mapToDouble(k -> traffic[k])
          .sum();
    }

    BandwidthSharing model() {
      List<Link> links =
          IntStream.range(0, capacities.length)
              .mapToObj(l -> new Link("l" + l, capacities[l]))
              .toList();
      List<FlowClass> classes = new ArrayList<>();
      for (int k = 0; k < routes.length; k++) {
        String[] names = Arrays.stream(routes[k]).mapToObj(l -> "l" + l).toArray(String[]::new);
        classes.add(new FlowClass("c" + k, Routes.over(names), traffic[k], null));
      }
      return new BandwidthSharing(new Network.OfLinks(Medium.WIRED, links), classes);
    }

    void assertWithinBounds(double[] throughputs) {
      double[] carried = IntStream.range(0, capacities.length).mapToDouble(this::carried).toArray();
      for (int k = 0; k < routes.length; k++) {
        double most = Double.POSITIVE_INFINITY;
        double seconds = 1 / alone(k);
        for (int l : routes[k]) {
          most = Math.min(most, capacities[l] - carried[l]);
          seconds += carried[l] / capacities[l] / (capacities[l] - carried[l]);
        }
        assertThat(throughputs[k]).isBetween(0.9999 / seconds, 1.0001 * most);
      }
    }
  }

  /** A class from each link up to the root. Links nearer the root tend to be faster. */
  private static Wired tree(SplittableRandom random, int links, int fanOut, double load) {
    int[][] routes = new int[links][];
    double[] capacities = new double[links];
    routes[0] = new int[] {0};
    capacities[0] = 1e9;
    for (int link = 1; link < links; link++) {
      int parent = random.nextInt(1 + (link - 1) / fanOut);
      routes[link] = IntStream.concat(IntStream.of(link), Arrays.stream(routes[parent])).toArray();
      capacities[link] = capacities[parent] * between(random, 0.5 / fanOut, 1.1);
    }
    return new Wired(random, routes, capacities, load);
  }

  private static Wired mesh(SplittableRandom random, int links, int classes, double load) {
    int[][] routes = new int[classes][];
    Arrays.setAll(routes, k -> random.ints(random.nextInt(1, 6), 0, links).distinct().toArray());
    double spread = random.nextBoolean() ? 1 : 10;
    double[] capacities = new double[links];
    Arrays.setAll(capacities, link -> 1e9 * between(random, 1, spread));
    return new Wired(random, routes, capacities, load);
  }

  private static void assertSame(double[] found, double[] expected, double percent) {
    for (int k = 0; k < found.length; k++) {
      assertThat(found[k]).as("class %d", k).isCloseTo(expected[k], withinPercentage(percent));
    }
  }

  @Test
  void theProductOverLinksIsExactInTreesAndUnevenLines() {
    trials(
        40,
        random -> {
          double load = random.nextDouble(0.1, 0.75);
          int[][] line = {{0, 1, 2}, {0}, {1}, {2}};
          Wired network =
              random.nextBoolean()
                  ? tree(random, 4, 1 + random.nextInt(2), load)
                  : new Wired(random, line, random.doubles(3, 1e8, 5e8).toArray(), load);
          network.traffic[random.nextInt(4)] *= random.nextInt(2);
          Throughputs summed = solve(network.model(), Method.EXACT);
          Throughputs product = solve(network.model(), Method.DECOMPOSITION);

          assertThat(summed.states()).isPositive();
          assertThat(product.method()).isEqualTo(Method.EXACT);
          assertSame(throughputs(product), throughputs(summed), 0.002);
        });
  }

  @Test
  void inMeshesTheBoundsHoldAndApproximationsStateTheirError() {
    DescriptiveStatistics errors = new DescriptiveStatistics();
    trials(
        60,
        random -> {
          Wired network = mesh(random, random.nextInt(3, 7), 4, random.nextDouble(0.2, 0.8));
          BandwidthSharing model = network.model();
          double[] exact = throughputs(solve(model, Method.EXACT));
          network.assertWithinBounds(exact);
          for (Method method : List.of(Method.DECOMPOSITION, Method.ASYMPTOTIC)) {
            Throughputs found = solve(model, method);
            network.assertWithinBounds(throughputs(found));
            for (int k = 0; k < exact.length; k++) {
              OfClass of = found.classes().get(k);
              assertThat(exact[k]).isBetween(0.9999 * of.lowBps(), 1.0001 * of.highBps());
              if (method == Method.DECOMPOSITION) {
                errors.addValue(Math.abs(of.throughputBps() / exact[k] - 1));
              }
            }
          }
        });
    assertThat(errors.getPercentile(90)).isLessThan(0.05);
    assertThat(errors.getMax()).isLessThan(0.2);
  }

  @Test
  void linesWithRoutesOfEveryLengthAreWithinFivePercent() {
    trials(
        12,
        random -> {
          int[] at = random.ints(0, 3).distinct().limit(3).toArray();
          int[][] routes = {{0}, {1}, {2}, {at[0], at[1]}, {at[1], at[2]}, at};
          boolean even = random.nextBoolean();
          double[] capacities = new double[3];
          Arrays.setAll(capacities, link -> 1e9 * between(random, 1, even ? 1 : 3));
          BandwidthSharing model = new Wired(random, routes, capacities, 0.6).model();
          assertSame(
              throughputs(solve(model, Method.DECOMPOSITION)),
              throughputs(solve(model, Method.EXACT)),
              even ? 0.01 : 5);
        });
  }

  @Test
  void overlappingRoutesOnALineAreExactIfItsLinksAreEqualAndCloseIfNot() {
    assertThat(worstErrorsOnLines(1, 40).getMax()).isLessThan(1e-5);
    DescriptiveStatistics uneven = worstErrorsOnLines(2, 120);
    assertThat(uneven.getPercentile(90)).isLessThan(0.02);
    assertThat(uneven.getMax()).isLessThan(0.06);
  }

  private static DescriptiveStatistics worstErrorsOnLines(double spread, int count) {
    DescriptiveStatistics errors = new DescriptiveStatistics();
    trials(
        count,
        random -> {
          int[][] routes = new int[5][];
          for (int k = 0; k < routes.length; k++) {
            int first = random.nextInt(7);
            routes[k] =
                IntStream.range(first, Math.min(8, first + 1 + random.nextInt(5))).toArray();
          }
          double[] capacities = new double[8];
          Arrays.setAll(capacities, link -> 1e9 * between(random, 1, spread));
          BandwidthSharing model = new Wired(random, routes, capacities, 0.7).model();
          double[] found = throughputs(solve(model, Method.DECOMPOSITION));
          double[] exact = throughputs(solve(model, Method.EXACT));
          errors.addValue(
              IntStream.range(0, 5)
                  .mapToDouble(k -> Math.abs(found[k] / exact[k] - 1))
                  .max()
                  .orElseThrow());
        });
    return errors;
  }

  @Test
  void aLargeStarMatchesTheSumOverItsActiveSites() {
    // Capacities that are no whole numbers force the grid.
    int sites = 1500;
    double access = 1e7 * Math.PI;
    double uplink = 470.3 * access;
    double offered = 0.31 * access;
    List<Link> links = new ArrayList<>(List.of(new Link("up", uplink)));
    List<FlowClass> classes = new ArrayList<>();
    for (int site = 0; site < sites; site++) {
      links.add(new Link("a" + site, access * (1 + 1e-9 * site)));
      classes.add(new FlowClass("s" + site, Routes.over("a" + site, "up"), offered, null));
    }
    // With n sites active the weight is binomial while they fit, and geometric once they do not.
    DoubleUnaryOperator logG =
        traffic -> {
          BinomialDistribution active = new BinomialDistribution(null, sites, traffic / access);
          double idle = 0;
          for (int n = 0; n * access < uplink; n++) {
            idle += active.probability(n) * (uplink - n * access);
          }
          return Math.log(idle / (uplink - sites * traffic))
              - sites * Math.log1p(-traffic / access);
        };
    double step = 1e-7 * offered;
    double expected =
        2
            * step
            * sites
            / (logG.applyAsDouble(offered + step) - logG.applyAsDouble(offered - step));

    Throughputs found =
        new BandwidthSharing(new Network.OfLinks(Medium.WIRED, links), classes)
            .solve(MonteCarloOptions.DEFAULT, Execution.quiet());

    assertThat(found.method()).isEqualTo(Method.DECOMPOSITION);
    assertThat(expected).isLessThan(0.95 * (access - offered));
    for (OfClass of : found.classes()) {
      assertThat(of.throughputBps()).isCloseTo(expected, withinPercentage(0.5));
    }
  }

  @Test
  void atTheLimitsOfSizeAnswersKeepTheBoundsAndTreesStayWithinFivePercent() {
    trials(
        3,
        random -> {
          double load = 1 - between(random, 1e-4, 0.5);
          Wired tree = tree(random, 1500, (int) between(random, 1, 300), load);
          Throughputs found = tree.model().solve(MonteCarloOptions.DEFAULT, Execution.quiet());
          tree.assertWithinBounds(throughputs(found));
          assertThat(found.classes()).allMatch(of -> of.highBps() < 1.05 * of.lowBps());

          Wired mesh = mesh(random, (int) between(random, 10, 500), 1500, load);
          mesh.assertWithinBounds(throughputs(solve(mesh.model(), Method.DECOMPOSITION)));
        });
  }

  @Test
  void inATreeMoreTrafficOfAllClassesSlowsEach() {
    trials(
        20,
        random -> {
          Wired tree = tree(random, 40, 4, random.nextDouble(0.1, 0.9));
          double[] before = throughputs(solve(tree.model(), Method.DECOMPOSITION));
          Arrays.setAll(tree.traffic, k -> 1.1 * tree.traffic[k]);
          double[] after = throughputs(solve(tree.model(), Method.DECOMPOSITION));
          for (int k = 0; k < before.length; k++) {
            assertThat(after[k]).isLessThan(before[k]);
          }
        });
  }

  @Test
  void anImpossibleCurveIsRefusedOnOtherMedia() {
    // One mode with every link on is the wired line, whose curve rises far above the capacity.
    Map<String, Double> mode = new LinkedHashMap<>();
    List<FlowClass> classes = new ArrayList<>();
    for (int hop = 0; hop < 8; hop++) {
      mode.put("h" + hop, 1.0);
      classes.add(Networks.over(0.6, "h" + hop));
    }
    classes.add(Networks.over(0.1, mode.keySet().toArray(String[]::new)));
    BandwidthSharing model = new BandwidthSharing(new Network.OfModes(List.of(mode)), classes);

    assertThatThrownBy(() -> solve(model, Method.ASYMPTOTIC)).hasMessageContaining("impossible");
  }
}
