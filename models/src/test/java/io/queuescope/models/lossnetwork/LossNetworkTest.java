package io.queuescope.models.lossnetwork;

import static io.queuescope.models.internal.sampling.Coverage.ONE_THREAD;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.queuescope.models.Execution;
import io.queuescope.models.Interval;
import io.queuescope.models.Precision;
import io.queuescope.models.RefusedException;
import io.queuescope.models.internal.sampling.Coverage;
import io.queuescope.models.lossnetwork.LossNetwork.CallClass;
import io.queuescope.models.lossnetwork.LossNetwork.ClassResult;
import io.queuescope.models.lossnetwork.LossNetwork.Link;
import io.queuescope.models.lossnetwork.LossNetwork.Method;
import io.queuescope.models.lossnetwork.LossNetwork.Result;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

class LossNetworkTest {
  private static CallClass calls(double bandwidth, double load, String... route) {
    return new CallClass(String.join("-", route), bandwidth, load, List.of(route));
  }

  /** No tree: each pair of links shares a class that the third lacks. */
  private static LossNetwork triangle(double load) {
    return new LossNetwork(
        List.of(new Link("a", 17), new Link("b", 14), new Link("c", 19)),
        List.of(
            calls(1, 2 * load, "a", "b"),
            calls(2, load, "b", "c"),
            calls(3, 0.7 * load, "c", "a"),
            calls(1, 1.5 * load, "a")));
  }

  private static LossNetwork ring(int size, double capacity, double load, double wide) {
    return new LossNetwork(
        IntStream.range(0, size).mapToObj(j -> new Link("l" + j, capacity)).toList(),
        IntStream.range(0, size)
            .mapToObj(j -> calls(j % 2 == 0 ? 1 : wide, load, "l" + j, "l" + (j + 1) % size))
            .toList());
  }

  private static Result exact(LossNetwork network) {
    return network.solve(Method.EXACT, Precision.DEFAULT, ONE_THREAD);
  }

  private static List<Interval> blocking(Result result) {
    return result.classes().stream().map(ClassResult::blocking).toList();
  }

  private static double erlang(int places, double load) {
    double inverse = 1;
    for (int n = 1; n <= places; n++) {
      inverse = 1 + inverse * n / load;
    }
    return 1 / inverse;
  }

  private static void assertRelativelyClose(double found, double truth) {
    assertThat(found).isCloseTo(truth, within(1e-8 * truth + 1e-280));
  }

  @ParameterizedTest
  @ValueSource(doubles = {1e-12, 0.05, 2, 60, 1e7})
  void exactResultsMatchASumOverAllStates(double load) {
    Random random = new Random(1);
    for (int trial = 0; trial < 60; trial++) {
      LossNetwork network = AllStates.randomNetwork(random, load);
      AllStates truth = new AllStates(network);
      List<ClassResult> found = exact(network).classes();
      for (int k = 0; k < found.size(); k++) {
        assertRelativelyClose(found.get(k).blocking().value(), truth.blocking(k));
        assertRelativelyClose(found.get(k).carriedBps(), truth.carriedBps(k));
      }
    }
  }

  @ParameterizedTest
  @CsvSource({"20000,19900", "20000,16000", "5000,400000", "150,1"})
  void thousandsOfCallsOnOneLinkFollowErlang(int places, double load) {
    LossNetwork link =
        new LossNetwork(List.of(new Link("a", 64e3 * places + 5)), List.of(calls(64e3, load, "a")));
    assertRelativelyClose(blocking(exact(link)).get(0).value(), erlang(places, load));
  }

  @ParameterizedTest
  @ValueSource(doubles = {250, 500, 6000})
  void treeWhoseLeavesNeverFillIsOneLinkEvenInOverload(double load) {
    LossNetwork tree =
        new LossNetwork(
            List.of(new Link("core", 1000), new Link("a", 5000), new Link("b", 7000)),
            List.of(calls(1, load, "core", "a"), calls(1, load, "core", "b")));
    assertRelativelyClose(blocking(exact(tree)).get(1).value(), erlang(1000, 2 * load));
  }

  @ParameterizedTest
  @CsvSource({
    "MONTE_CARLO,2.2",
    "CONDITIONAL,1.6",
    "GIBBS,2",
    "GIBBS,12",
    "TWISTED,0.1",
    "GAUSSIAN,0.1",
    "INVERSE_CONVOLUTION,0.8",
    "INVERSE_CONVOLUTION,3"
  })
  void samplersAreUnbiasedAndTheirIntervalsCover(Method method, double load) {
    LossNetwork network = triangle(load);
    AllStates truth = new AllStates(network);
    // Near-certain hits meet a loose error at once, with intervals wide enough for unseen misses.
    double error = method == Method.INVERSE_CONVOLUTION ? 0.012 * load : 0.14;
    Coverage.assertHonest(
        60,
        IntStream.range(0, 4).mapToObj(truth::blocking).toList(),
        seed -> blocking(network.solve(method, new Precision(seed, error, 1), ONE_THREAD)));
  }

  @ParameterizedTest
  @EnumSource(names = {"TWISTED", "GAUSSIAN", "INVERSE_CONVOLUTION"})
  void importanceSamplersHoldOnRandomNetworksFromLightLoadToOverload(Method method) {
    Random random = new Random(2);
    for (int trial = 0; trial < 24; trial++) {
      LossNetwork network = AllStates.randomNetwork(random, new double[] {0.01, 1, 8}[trial % 3]);
      AllStates truth = new AllStates(network);
      List<Interval> found =
          blocking(network.solve(method, new Precision(trial, 0.15, 0.005), ONE_THREAD));
      IntStream.range(0, found.size())
          .forEach(k -> Coverage.assertNear(found.get(k), truth.blocking(k)));
    }
  }

  @ParameterizedTest
  @EnumSource
  void resultDoesNotDependOnTheThreads(Method method) {
    Precision precision = new Precision(3, 0.1, 1);
    assertThat(triangle(2).solve(method, precision, new Execution(3, done -> {})))
        .isEqualTo(triangle(2).solve(method, precision, ONE_THREAD));
  }

  @Test
  void inverseConvolutionNeedsAThousandTimesFewerSamplesThanPlainMonteCarlo() {
    LossNetwork network = triangle(0.65);
    double rarest = blocking(exact(network)).stream().mapToDouble(Interval::value).min().orElse(0);
    Result result = network.solve(Method.INVERSE_CONVOLUTION, Precision.DEFAULT, ONE_THREAD);
    double plainSamples = Math.pow(1.96 / 0.05, 2) * (1 - rarest) / rarest;
    assertThat(rarest).isBetween(0.9e-4, 2e-4);
    assertThat(result.converged()).isTrue();
    assertThat(plainSamples / result.samples()).isGreaterThan(1000);
  }

  @ParameterizedTest
  @CsvSource({"MONTE_CARLO,0.01", "CONDITIONAL,0.01", "GIBBS,0.01", "MONTE_CARLO,300"})
  void samplerThatGivesUpSaysSoAndStillBoundsTheTruth(Method method, double load) {
    Result result = triangle(load).solve(method, new Precision(1, 0.05, 1e-3), ONE_THREAD);
    assertThat(result.converged()).isFalse();
    assertThat(blocking(result).get(0).high())
        .isGreaterThan(new AllStates(triangle(load)).blocking(0));
  }

  @Test
  void defaultIsTheFirstMethodThatTheSizeAllows() {
    Precision rough = new Precision(1, 0.3, 1);
    assertThat(triangle(1).solve(rough, ONE_THREAD).method()).isEqualTo(Method.EXACT);
    assertThat(ring(8, 300, 80, 2).solve(rough, ONE_THREAD).method())
        .isEqualTo(Method.INVERSE_CONVOLUTION);
    assertThat(ring(8, 1e8, 80, 1_000_003).solve(rough, ONE_THREAD).method())
        .isEqualTo(Method.TWISTED);
    assertThat(ring(16, 300, 400, 2).solve(new Precision(1, 0.1, 0.004), ONE_THREAD).method())
        .isEqualTo(Method.GIBBS);
    assertThatThrownBy(() -> exact(ring(8, 300, 80, 2)))
        .isInstanceOf(RefusedException.class)
        .hasMessageContainingAll("exact", "inverse-convolution");
  }
}
