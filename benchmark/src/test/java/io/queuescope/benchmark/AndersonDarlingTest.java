package io.queuescope.benchmark;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class AndersonDarlingTest {
  private final SplittableRandom random = new SplittableRandom(1);

  @Test
  void rejectsOneExponentialSampleInAHundred() {
    long rejected = IntStream.range(0, 10_000).filter(i -> rejects(gaps(100, 0), 0)).count();

    assertThat(rejected).isBetween(70L, 130L);
  }

  @Test
  void rejectsEvenlySpreadGaps() {
    assertThat(rejects(random.doubles(2000).toArray(), 0)).isTrue();
  }

  @Test
  void forgivesAShortestGapOnlyWithinTheResolution() {
    double[] gaps = gaps(2000, 0.1);

    assertThat(rejects(gaps, 0.005)).isTrue();
    assertThat(rejects(gaps, 0.1)).isFalse();
  }

  private double[] gaps(int count, double shortest) {
    return random.doubles(count).map(u -> Math.max(shortest, -Math.log1p(-u))).toArray();
  }

  private static boolean rejects(double[] gaps, double resolution) {
    return AndersonDarling.statistic(gaps, resolution) >= AndersonDarling.ONE_PERCENT_POINT;
  }
}
