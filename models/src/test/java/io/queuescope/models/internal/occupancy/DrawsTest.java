package io.queuescope.models.internal.occupancy;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.SplittableRandom;
import java.util.function.ToLongFunction;
import java.util.stream.IntStream;
import org.apache.commons.math3.distribution.BinomialDistribution;
import org.apache.commons.math3.distribution.IntegerDistribution;
import org.apache.commons.math3.distribution.PoissonDistribution;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class DrawsTest {
  private static final int DRAWS = 100_000;

  private static void assertFollows(
      IntegerDistribution law, ToLongFunction<SplittableRandom> draw) {
    SplittableRandom random = new SplittableRandom(1);
    long[] drawn = IntStream.range(0, DRAWS).mapToLong(n -> draw.applyAsLong(random)).toArray();
    for (double share : new double[] {0.001, 0.05, 0.3, 0.5, 0.7, 0.95, 0.999}) {
      int quantile = law.inverseCumulativeProbability(share);
      double expected = law.cumulativeProbability(quantile);
      long below = IntStream.range(0, DRAWS).filter(n -> drawn[n] <= quantile).count();
      assertThat(Math.abs((double) below / DRAWS - expected))
          .isLessThanOrEqualTo(4 * Math.sqrt(expected * (1 - expected) / DRAWS));
    }
  }

  @ParameterizedTest
  @ValueSource(doubles = {0.01, 3, 9.99, 10, 47.5, 300, 2e5})
  void poissonCountsFollowTheirLaw(double mean) {
    assertFollows(new PoissonDistribution(mean), new Poisson(mean)::draw);
  }

  @ParameterizedTest
  @CsvSource({"1,0.3", "7,0.95", "40,0.01", "3000,0.35"})
  void binomialCountsFollowTheirLaw(int trials, double chance) {
    assertFollows(
        new BinomialDistribution(trials, chance), random -> Binomial.draw(random, trials, chance));
  }
}
