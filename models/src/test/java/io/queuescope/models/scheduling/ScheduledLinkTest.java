package io.queuescope.models.scheduling;

import static io.queuescope.models.scheduling.Policy.Discipline.FB;
import static io.queuescope.models.scheduling.Policy.Discipline.PS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.queuescope.models.Execution;
import io.queuescope.models.sizes.BoundedPareto;
import io.queuescope.models.sizes.Empirical;
import io.queuescope.models.sizes.Hyperexponential;
import io.queuescope.models.sizes.SizeDistribution;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;

class ScheduledLinkTest {
  /** A link of one byte a second. */
  private static ScheduledLink link(double load, SizeDistribution sizes) {
    return new ScheduledLink(8, 8 * load, sizes);
  }

  private static double mean(ScheduledLink link, Policy policy) {
    return link.evaluate(policy, List.of()).meanTransferSeconds();
  }

  @Test
  void multilevelSharingMatchesASimulationOfEachFlow() {
    double[] sizes = {1, 2, 3, 7, 20};
    ScheduledLink link = link(0.6, new Empirical(sizes));
    for (Policy policy :
        List.of(
            Policy.of(FB),
            Policy.twoLevels(2),
            new Policy(List.of(PS, PS, PS), List.of(1.5, 10.0)),
            new Policy(List.of(PS, FB, PS), List.of(2.0, 5.0)))) {
      double[] simulated = LinkSimulation.meanTimes(sizes, 0.6 / 6.6, policy, 200_000);
      List<Double> computed =
          link.evaluate(policy, Arrays.stream(sizes).boxed().toList()).transferSeconds();
      for (int at = 0; at < sizes.length; at++) {
        assertThat(computed.get(at)).as("%s", policy).isCloseTo(simulated[at], withinPercentage(3));
      }
    }
  }

  @Test
  void everyPolicyHasTheSameMeanForExponentialSizesEvenNearFullLoad() {
    for (double load : new double[] {0, 0.5, 0.999}) {
      ScheduledLink link = link(load, Hyperexponential.exponential(1000));
      for (Policy policy :
          List.of(
              Policy.of(FB),
              Policy.twoLevels(0.01),
              Policy.twoLevels(3000),
              Policy.twoLevels(1e9),
              new Policy(List.of(FB, PS, PS), List.of(500.0, 4000.0)))) {
        assertThat(mean(link, policy)).isCloseTo(1000 / (1 - load), withinPercentage(0.01));
      }
    }
  }

  @Test
  void workIsConservedOverSevenDecades() {
    SizeDistribution sizes = new BoundedPareto(100, 1e9, 1.1);
    int steps = 4000;
    double step = Math.log(1e9 / 0.1) / steps;
    List<Double> midpoints = new ArrayList<>();
    for (int i = 0; i < steps; i++) {
      midpoints.add(0.1 * Math.exp((i + 0.5) * step));
    }
    // Both thresholds lie between two steps, so the midpoint rule never straddles a jump.
    Policy policy = new Policy(List.of(PS, PS, PS), List.of(1e3, 1e7));
    List<Double> times = link(0.95, sizes).evaluate(policy, midpoints).transferSeconds();
    double work = 0;
    for (int i = 0; i < steps; i++) {
      work += times.get(i) * sizes.survival(midpoints.get(i)) * midpoints.get(i) * step;
    }
    assertThat(work).isCloseTo(sizes.truncatedSecondMoment(1e9) / 2 / 0.05, withinPercentage(0.01));
  }

  @Test
  void noMeasuredSizeBeatsTheBestThreshold() {
    double[] sizes =
        new SplittableRandom(3).doubles(14).map(u -> Math.rint(500 / Math.pow(u, 2))).toArray();
    ScheduledLink link = link(0.85, new Empirical(sizes));
    double best = mean(link, Policy.twoLevels(link.bestThresholdBytes(Execution.quiet())));
    for (double size : sizes) {
      assertThat(best).isLessThan(1.001 * mean(link, Policy.twoLevels(size)));
    }
    assertThat(best).isLessThan(mean(link, Policy.of(PS)));
  }

  @Test
  void aFlowOfExactlyTheThresholdEndsInTheEarlierLevel() {
    var found = link(0.5, new Empirical(10, 30)).evaluate(Policy.twoLevels(10), List.of(10.0));
    assertThat(found.transferSeconds().get(0)).isCloseTo(10 / 0.75, withinPercentage(1e-9));
    assertThat(found.firstLevelFlowFraction()).isEqualTo(0.5);
    assertThat(found.firstLevelByteFraction()).isEqualTo(0.5);
  }

  @Test
  void run2cFavoursTheFirstBytesAfterEveryInitialNumber() {
    Run2cLayout layout = Run2cLayout.of(3000, 12);
    assertThat(layout.thresholdBytes()).isEqualTo(4096);
    assertThat(Run2cLayout.of(4096, 12)).isEqualTo(layout);
    new SplittableRandom(1)
        .longs(20_000, 0, 1L << 32)
        .forEach(n -> assertThat(layout.isHighPriority(n)).isEqualTo(n % (1 << 20) < 4096));
    assertThat(Run2cLayout.of(1, 0).mask()).isEqualTo(0xffffffffL);
    assertThatThrownBy(() -> Run2cLayout.of(4096, 20)).hasMessageContaining("random_bits");
  }

  @Test
  void refusesAFullLinkAndThresholdsThatDoNotFit() {
    assertThatThrownBy(() -> link(1, new Empirical(1))).hasMessageContaining("overload");
    assertThatThrownBy(() -> new Policy(List.of(PS, PS), List.of()))
        .hasMessageContaining("thresholds");
    assertThatThrownBy(() -> new Policy(List.of(PS, PS, FB), List.of(2.0, 2.0)))
        .hasMessageContaining("rising");
  }
}
