package io.queuescope.models.fluid;

import static io.queuescope.models.internal.sampling.Coverage.ONE_THREAD;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.queuescope.models.Execution;
import io.queuescope.models.Interval;
import io.queuescope.models.Precision;
import io.queuescope.models.fluid.Fluid.Loss;
import io.queuescope.models.fluid.Fluid.Method;
import io.queuescope.models.fluid.Fluid.Sizing;
import io.queuescope.models.fluid.Fluid.Twist;
import io.queuescope.models.internal.sampling.Coverage;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.apache.commons.math3.linear.Array2DRowRealMatrix;
import org.apache.commons.math3.linear.EigenDecomposition;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

class FluidTest {
  private static final Method TWISTED = Method.IMPORTANCE_SAMPLING;

  /** Each sends 1 byte a second while on, for a quarter of the time. */
  private static Source bursts(int count) {
    return Source.onOff("bursts", count, 8, 1, 3);
  }

  private static Fluid fluid(Source source, Double... capacitiesBps) {
    return new Fluid(List.of(source), List.of(capacitiesBps));
  }

  private static double exactLoss(Source source, double capacityBps, double bufferBytes) {
    return ExactLoss.of(source, fluid(source, capacityBps).meanRateBps(), capacityBps)
        .fraction(bufferBytes);
  }

  /** A chain that goes round in a circle, with some shortcuts: it is not reversible. */
  static Source randomSource(Random random) {
    int states = 3 + random.nextInt(4);
    List<List<Double>> transitions =
        IntStream.range(0, states)
            .mapToObj(
                from ->
                    IntStream.range(0, states)
                        .mapToObj(
                            to ->
                                to == (from + 1) % states || (to != from && random.nextInt(4) == 0)
                                    ? Math.exp(random.nextGaussian())
                                    : 0)
                        .toList())
            .toList();
    return new Source("s", 1, random.doubles(states, 0, 80).boxed().toList(), transitions);
  }

  static double halfwayToPeak(Source source) {
    Fluid unlimited = fluid(source, 1e9);
    return (unlimited.meanRateBps() + unlimited.peakRateBps()) / 2;
  }

  @ParameterizedTest
  @ValueSource(doubles = {20.0002, 30, 79.99})
  void onOffTwistHasItsClosedForm(double capacityBps) {
    double share = capacityBps / 80;
    Twist twist = fluid(bursts(10), capacityBps).twist().orElseThrow();
    assertThat(twist.twistPerByte())
        .isCloseTo(1 / (1 - share) - 1 / (3 * share), withinPercentage(1e-6));
    assertThat(twist.sources().get(0).transitions().get(0).get(1))
        .isCloseTo(share / (1 - share), withinPercentage(1e-6));
  }

  @Test
  void effectiveBandwidthIsTheLargestEigenvalueOverTheTwist() {
    Random random = new Random(1);
    for (int trial = 0; trial < 30; trial++) {
      Source source = randomSource(random);
      double capacity = halfwayToPeak(source);
      Twist twist = fluid(source, capacity).twist().orElseThrow();
      double[][] matrix = new double[source.ratesBps().size()][];
      for (int i = 0; i < matrix.length; i++) {
        matrix[i] = source.transitions().get(i).stream().mapToDouble(rate -> rate).toArray();
        double exit = Arrays.stream(matrix[i]).sum();
        matrix[i][i] = twist.twistPerByte() * source.ratesBps().get(i) / 8 - exit;
        assertThat(twist.sources().get(0).transitions().get(i).get(i))
            .isCloseTo(matrix[i][i] - twist.twistPerByte() * capacity / 8, within(1e-8));
      }
      double[] real = new EigenDecomposition(new Array2DRowRealMatrix(matrix)).getRealEigenvalues();
      assertThat(8 * Arrays.stream(real).max().orElseThrow() / twist.twistPerByte())
          .isCloseTo(capacity, withinPercentage(1e-6));
    }
  }

  @Test
  void tandemTwistStopsWhereTheFirstLinkIsFull() {
    Twist twist = fluid(bursts(8), 26.0, 24.0).twist().orElseThrow();
    assertThat(twist.meanRateBps()).isCloseTo(26, withinPercentage(1e-6));
    assertThat(twist.decayPerByte())
        .isGreaterThan(fluid(bursts(8), 24.0).twist().orElseThrow().decayPerByte());
  }

  /** A first link a hair below the peak changes nothing, but calls for the sampler of tandems. */
  @ParameterizedTest
  @CsvSource({
    "IMPORTANCE_SAMPLING,6,20,14,1e9",
    "IMPORTANCE_SAMPLING,40,156,0.15,1e9",
    "IMPORTANCE_SAMPLING,6,20,8,47.9999",
    "MONTE_CARLO,6,20,1,1e9",
    "MONTE_CARLO,6,20,1,47.9999"
  })
  void samplersAreUnbiasedAndTheirIntervalsCover(
      Method method, int count, double capacityBps, double bufferBytes, double firstBps) {
    Fluid fluid = fluid(bursts(count), firstBps, capacityBps);
    Coverage.assertHonest(
        80,
        List.of(exactLoss(bursts(count), capacityBps, bufferBytes)),
        seed ->
            List.of(
                fluid
                    .loss(bufferBytes, method, new Precision(seed, 0.12, 1), ONE_THREAD)
                    .fraction()));
  }

  @Test
  void chainsThatAreNotReversibleLoseWhatTheyShould() {
    Random random = new Random(2);
    for (int trial = 0; trial < 20; trial++) {
      Source source = randomSource(random);
      double capacity = halfwayToPeak(source);
      Fluid fluid = fluid(source, capacity);
      double buffer = trial / fluid.twist().orElseThrow().decayPerByte();
      Loss loss = fluid.loss(buffer, TWISTED, Precision.DEFAULT, ONE_THREAD);
      Coverage.assertNear(loss.fraction(), exactLoss(source, capacity, buffer));
    }
  }

  @ParameterizedTest
  @EnumSource
  void loneSourceLeavesTheFirstLinkAtItsCapacity(Method method) {
    Loss loss = fluid(bursts(1), 5.0, 3.0).loss(0, method, Precision.DEFAULT, ONE_THREAD);
    Coverage.assertNear(loss.fraction(), (5.0 - 3.0) / 5.0);
  }

  @Test
  void twistedAndPlainAgreeWhereTheFirstLinkQueues() {
    Fluid tandem = fluid(bursts(8), 26.0, 22.0);
    Interval plain =
        tandem.loss(2, Method.MONTE_CARLO, new Precision(1, 0.02, 1), ONE_THREAD).fraction();
    Coverage.assertNear(
        tandem.loss(2, TWISTED, Precision.DEFAULT, ONE_THREAD).fraction(), plain.value());
    assertThat(plain.high()).isLessThan(0.8 * exactLoss(bursts(8), 22, 2));
  }

  @Test
  void aLossOfOneInABillionTakesAboutAsManyCyclesAsOneInTenThousand() {
    Fluid fluid = fluid(bursts(12), 36.0);
    Loss common = fluid.loss(8.5, TWISTED, Precision.DEFAULT, ONE_THREAD);
    Loss rare = fluid.loss(24.6, TWISTED, Precision.DEFAULT, ONE_THREAD);
    assertThat(common.fraction().value()).isBetween(5e-5, 2e-4);
    assertThat(rare.fraction().value()).isBetween(5e-10, 2e-9);
    assertThat((double) rare.cycles() / common.cycles()).isBetween(0.5, 2.0);
  }

  @ParameterizedTest
  @ValueSource(doubles = {0.04, 1e-3, 1e-9})
  void bufferForATargetHasThatLoss(double target) {
    Sizing sizing =
        fluid(bursts(12), 36.0).bufferFor(target, TWISTED, Precision.DEFAULT, ONE_THREAD);
    assertThat(sizing.loss().converged()).isTrue();
    assertThat(exactLoss(bursts(12), 36, sizing.bufferBytes().value()))
        .isCloseTo(target, withinPercentage(5));
  }

  @Test
  void looseTargetNeedsNoBuffer() {
    Sizing sizing = fluid(bursts(12), 36.0).bufferFor(0.3, TWISTED, Precision.DEFAULT, ONE_THREAD);
    assertThat(sizing.bufferBytes()).isEqualTo(Interval.exactly(0));
  }

  @Test
  void plainMonteCarloAdmitsThatARareLossIsBeyondIt() {
    Precision brief = new Precision(1, 0.05, 1e-3);
    Fluid fluid = fluid(bursts(12), 36.0);
    Loss loss = fluid.loss(40, Method.MONTE_CARLO, brief, ONE_THREAD);
    assertThat(loss.converged()).isFalse();
    assertThat(loss.fraction().high()).isPositive();
    assertThat(fluid.bufferFor(1e-12, Method.MONTE_CARLO, brief, ONE_THREAD).loss().converged())
        .isFalse();
  }

  @ParameterizedTest
  @CsvSource({"40,156,1e9", "6,20,30"})
  void resultDoesNotDependOnTheThreads(int count, double capacityBps, double firstBps) {
    Fluid fluid = fluid(bursts(count), firstBps, capacityBps);
    Precision precision = new Precision(3, 0.1, 1);
    assertThat(fluid.loss(1, TWISTED, precision, new Execution(3, done -> {})))
        .isEqualTo(fluid.loss(1, TWISTED, precision, ONE_THREAD));
  }

  @Test
  void bufferThatCannotFillHasNoTwistAndNoLoss() {
    for (Fluid fluid : List.of(fluid(bursts(4), 32.0), fluid(bursts(4), 20.0, 20.0))) {
      assertThat(fluid.twist()).isEmpty();
      assertThat(fluid.loss(0, TWISTED, Precision.DEFAULT, ONE_THREAD).fraction())
          .isEqualTo(Interval.exactly(0));
    }
  }

  @Test
  void overloadAndEndlessBusyPeriodsAreRefused() {
    assertThatThrownBy(() -> fluid(bursts(4), 8.0)).hasMessageContaining("load");
    assertThatThrownBy(
            () -> fluid(bursts(4), 8.00001).loss(1e7, TWISTED, Precision.DEFAULT, ONE_THREAD))
        .hasMessageContaining("effective-bandwidth");
  }
}
