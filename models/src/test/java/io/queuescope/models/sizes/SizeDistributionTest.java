package io.queuescope.models.sizes;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.queuescope.models.RefusedException;
import io.queuescope.models.sizes.Hyperexponential.Phase;
import java.util.List;
import org.junit.jupiter.api.Test;

class SizeDistributionTest {
  private static final double ALL = Double.POSITIVE_INFINITY;

  @Test
  void closedFormsAgreeWithIntegralsOfTheDensity() {
    List<SizeDistribution> laws =
        List.of(
            new BoundedPareto(10, 1e9, 1),
            new BoundedPareto(10, 1e9, 2),
            new BoundedPareto(10, 1e5, 1 + 1e-12),
            new BoundedPareto(100, 101, 0.3),
            Hyperexponential.exponential(300),
            new Hyperexponential(List.of(new Phase(0.99, 20), new Phase(0.01, 1e6))),
            new Empirical(40, 0, 100, 100, 7e4));
    for (SizeDistribution law : laws) {
      for (double cut : new double[] {1, 100, 100.5, 5e4, 1e12}) {
        double beyond = law.expectation(size -> 1, cut, ALL);
        assertThat(law.survival(cut)).isCloseTo(beyond, within(1e-9));
        assertThat(law.truncatedMean(cut))
            .isCloseTo(
                law.expectation(size -> size, 0, cut) + cut * beyond, withinPercentage(1e-6));
        assertThat(law.truncatedSecondMoment(cut))
            .isCloseTo(
                law.expectation(size -> size * size, 0, cut) + cut * cut * beyond,
                withinPercentage(1e-6));
      }
    }
  }

  @Test
  void repeatedSizesFormOneAtom() {
    assertThat(new Empirical(5, 2, 5, 5).atoms())
        .containsExactly(new SizeDistribution.Atom(2, 0.25), new SizeDistribution.Atom(5, 0.75));
  }

  @Test
  void refusesLawsThatAreNone() {
    assertThatThrownBy(() -> new Empirical()).isInstanceOf(RefusedException.class);
    assertThatThrownBy(() -> new Empirical(1, Double.NaN)).isInstanceOf(RefusedException.class);
    assertThatThrownBy(() -> new BoundedPareto(5, 5, 1)).hasMessageContaining("max");
    assertThatThrownBy(() -> new Hyperexponential(List.of(new Phase(0.9, 1))))
        .hasMessageContaining("0.9");
  }
}
