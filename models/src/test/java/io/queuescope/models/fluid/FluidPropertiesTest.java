package io.queuescope.models.fluid;

import static io.queuescope.models.Draws.between;
import static io.queuescope.models.Draws.trials;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.queuescope.models.Interval;
import io.queuescope.models.Precision;
import io.queuescope.models.fluid.Fluid.Method;
import io.queuescope.models.internal.sampling.Coverage;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** What must hold of any mix of bursty sources. */
class FluidPropertiesTest {
  private static List<Source> sources(SplittableRandom random, int mostCount) {
    return IntStream.range(0, random.nextInt(1, 4))
        .mapToObj(
            i ->
                Source.onOff(
                    "s" + i,
                    (int) between(random, 1, mostCount),
                    between(random, 1e6, 1e7),
                    between(random, 0.01, 0.1),
                    between(random, 0.02, 0.5)))
        .toList();
  }

  @Test
  void effectiveBandwidthRisesFromTheMeanToThePeakAndMeetsTheCapacityAtTheTwist() {
    trials(
        100,
        random -> {
          List<Source> sources = sources(random, Source.MOST_COUNT);
          Fluid free = new Fluid(sources, List.of(1e17));
          double capacityBps =
              free.meanRateBps()
                  + between(random, 1e-4, 0.99) * (free.peakRateBps() - free.meanRateBps());
          Fluid fluid = new Fluid(sources, List.of(capacityBps));
          double twist = fluid.twist().orElseThrow().twistPerByte();

          assertThat(fluid.effectiveBandwidthBps(twist))
              .isCloseTo(capacityBps, withinPercentage(1e-4));
          assertThat(fluid.effectiveBandwidthBps(twist / 2))
              .isStrictlyBetween(free.meanRateBps(), capacityBps);
          assertThat(fluid.effectiveBandwidthBps(2 * twist))
              .isStrictlyBetween(capacityBps, free.peakRateBps());
          assertThat(fluid.twist().orElseThrow().meanRateBps()).isGreaterThan(capacityBps);
        });
  }

  @Test
  void lossFallsWithTheBufferAndAgreesWithTheSpectralSolution() {
    trials(
        15,
        random -> {
          Source source = sources(random, 20).get(0);
          Fluid free = new Fluid(List.of(source), List.of(1e17));
          double capacityBps =
              free.meanRateBps()
                  + random.nextDouble(0.1, 0.7) * (free.peakRateBps() - free.meanRateBps());
          Fluid fluid = new Fluid(List.of(source), List.of(capacityBps));
          ExactLoss exact = ExactLoss.of(source, free.meanRateBps(), capacityBps);
          double above = 1;
          for (double decays : new double[] {0, 2, 12}) {
            double bytes = decays / fluid.twist().orElseThrow().twistPerByte();
            Interval loss =
                fluid
                    .loss(
                        bytes,
                        Method.IMPORTANCE_SAMPLING,
                        new Precision(1, 0.15, 1),
                        Coverage.ONE_THREAD)
                    .fraction();
            Coverage.assertNear(loss, exact.fraction(bytes));
            assertThat(loss.value()).isLessThan(above);
            above = loss.value();
          }
        });
  }
}
