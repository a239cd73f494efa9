package io.queuescope.collector.internal.stats;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.correlation.SpearmansCorrelation;
import org.junit.jupiter.api.Test;

class StatsTest {
  @Test
  void theQuickHelpersAgreeWithPlainStreams() {
    SplittableRandom random = new SplittableRandom(11);
    for (int count : new int[] {0, 1, 7, 64, 1024, 5000}) {
      double[] values = random.doubles(count).map(x -> x < 0.2 ? Double.NaN : x).toArray();
      double[] numbers = Arrays.stream(values).filter(x -> !Double.isNaN(x)).toArray();
      boolean[] marks = new boolean[count];
      IntStream.range(0, count).forEach(i -> marks[i] = !Double.isNaN(values[i]));
      int[] places = IntStream.range(0, count).filter(i -> marks[i]).toArray();

      assertThat(Columns.present(values)).isEqualTo(numbers);
      assertThat(Columns.marked(marks)).isEqualTo(places);
      assertThat(Columns.pick(values, places)).isEqualTo(numbers);
      assertThat(
              new double[] {
                Stats.roughQuantile(places, i -> values[i], 0.3),
                Stats.roughQuantile(numbers.length, k -> numbers[k], 0.3)
              })
          .isEqualTo(
              DoubleStream.generate(() -> Stats.roughQuantile(numbers, 0.3)).limit(2).toArray());
    }
  }

  @Test
  void theLowQuantilesOfABlockAreThoseOfItsSortedValues() {
    SplittableRandom random = new SplittableRandom(12);
    for (int block = 0; block < 200; block++) {
      double[] values = random.doubles(64).map(x -> Math.rint(40 * x)).toArray();
      double[] sorted = Arrays.stream(values).sorted().toArray();

      assertThat(Stats.roughQuantiles(values, 0, 64, new double[] {0.01, 0.03, 0.06, 0.12}))
          .containsExactly(sorted[0], sorted[1], sorted[3], sorted[7]);
    }
  }

  @Test
  void selectionAgreesWithSorting() {
    SplittableRandom random = new SplittableRandom(1);
    for (int trial = 0; trial < 2000; trial++) {
      double[] values =
          random
              .ints(random.nextInt(1, 60), 0, 1 << random.nextInt(1, 9))
              .asDoubleStream()
              .toArray();
      int rank = random.nextInt(values.length);
      double expected = Arrays.stream(values).sorted().toArray()[rank];
      assertThat(Stats.select(values, rank)).isEqualTo(expected);
    }
  }

  @Test
  void severalQuantilesAtOnceAreEachAsAlone() {
    SplittableRandom random = new SplittableRandom(1);
    double[] shares = {0.01, 0.03, 0.03, 0.5};
    for (int trial = 0; trial < 200; trial++) {
      double[] values = random.ints(random.nextInt(2, 3000), 0, 500).asDoubleStream().toArray();
      assertThat(Stats.roughQuantiles(values, 1, values.length, shares))
          .containsExactly(
              Arrays.stream(shares)
                  .map(share -> Stats.roughQuantile(values, 1, values.length, share))
                  .toArray());
      double[] sorted = Arrays.stream(values).sorted().toArray();
      assertThat(Stats.quantiles(values, shares))
          .containsExactly(
              Arrays.stream(shares).map(share -> Stats.quantileOfSorted(sorted, share)).toArray());
    }
  }

  @Test
  void percentilesAreThoseOfTheExampleInRfc2330() {
    double[] sorted = {-5, -2, 2, 7, 7, 18};
    assertThat(
            new double[] {
              Stats.quantileOfSorted(sorted, 0.5),
              Stats.quantileOfSorted(sorted, 0.25),
              Stats.quantileOfSorted(sorted, 1)
            })
        .containsExactly(2, -2, 18);
  }

  @Test
  void theEnvelopeIsTheHighestLineUnderThePoints() {
    SplittableRandom random = new SplittableRandom(2);
    for (int trial = 0; trial < 200; trial++) {
      double[] x = random.doubles(15).sorted().toArray();
      double[] y = random.doubles(15).toArray();
      double meanX = Stats.sum(x) / x.length;
      double best = Double.NEGATIVE_INFINITY;
      for (int left = 0; left < x.length; left++) {
        for (int right = left + 1; right < x.length; right++) {
          double slope = (y[right] - y[left]) / (x[right] - x[left]);
          double intercept = Double.POSITIVE_INFINITY;
          for (int k = 0; k < x.length; k++) {
            intercept = Math.min(intercept, y[k] - slope * x[k]);
          }
          best = Math.max(best, intercept + slope * meanX);
        }
      }
      Envelope line = Envelope.under(x, y, 0, x.length);
      assertThat(line.intercept() + line.slope() * meanX).isCloseTo(best, within(1e-9));
    }
  }

  @Test
  void theRankCorrelationIsThatOfCommonsMath() {
    SplittableRandom random = new SplittableRandom(3);
    for (int trial = 0; trial < 100; trial++) {
      double[] x = random.doubles(random.nextInt(3, 60)).toArray();
      double slope = random.nextDouble(-2, 2);
      double[] y =
          Arrays.stream(x).map(value -> slope * value + random.nextExponential()).toArray();
      assertThat(Stats.rankCorrelation(x, y))
          .isCloseTo(new SpearmansCorrelation().correlation(x, y), within(1e-12));
    }
  }

  @Test
  void aSharesLowerEndIsClopperAndPearsons() {
    assertThat(Stats.leastShare(0, 9)).isZero();
    // With all or one of the trials hit, the binomial tail has a closed form.
    assertThat(Stats.leastShare(9, 9)).isCloseTo(Math.pow(0.025, 1.0 / 9), within(2e-4));
    assertThat(Stats.leastShare(1, 20)).isCloseTo(1 - Math.pow(0.975, 1.0 / 20), within(2e-4));
  }
}
