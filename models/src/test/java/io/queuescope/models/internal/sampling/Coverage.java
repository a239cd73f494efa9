package io.queuescope.models.internal.sampling;

import static org.assertj.core.api.Assertions.assertThat;

import io.queuescope.models.Execution;
import io.queuescope.models.Interval;
import java.util.List;
import java.util.function.IntFunction;
import org.apache.commons.math3.stat.descriptive.SummaryStatistics;

/** Holds a sampler against exact values, over many seeds. */
public final class Coverage {
  public static final Execution ONE_THREAD = new Execution(1, done -> {});

  private Coverage() {}

  /**
   * Each quantity's mean over the seeds is within four standard errors of the truth, the intervals
   * cover it about 95 times in 100, and they are not much wider than the estimates scatter.
   */
  public static void assertHonest(
      int seeds, List<Double> truths, IntFunction<List<Interval>> estimates) {
    List<SummaryStatistics> errors = truths.stream().map(each -> new SummaryStatistics()).toList();
    SummaryStatistics inHalfWidths = new SummaryStatistics();
    int covered = 0;
    for (int seed = 0; seed < seeds; seed++) {
      List<Interval> found = estimates.apply(seed);
      for (int i = 0; i < truths.size(); i++) {
        Interval interval = found.get(i);
        double truth = truths.get(i);
        errors.get(i).addValue(interval.value() / truth - 1);
        inHalfWidths.addValue(2 * (interval.value() - truth) / (interval.high() - interval.low()));
        covered += interval.low() <= truth && truth <= interval.high() ? 1 : 0;
      }
    }
    for (SummaryStatistics error : errors) {
      assertThat(Math.abs(error.getMean()))
          .as("relative bias")
          .isLessThan(4 * error.getStandardDeviation() / Math.sqrt(seeds));
    }
    assertThat((double) covered / seeds / truths.size()).as("coverage").isGreaterThan(0.89);
    assertThat(inHalfWidths.getStandardDeviation()).as("scatter").isBetween(0.35, 0.62);
  }

  /** For a single run: the truth is within twice the interval's reach. */
  public static void assertNear(Interval found, double truth) {
    double reach = Math.max(found.high() - found.value(), found.value() - found.low());
    assertThat(Math.abs(found.value() - truth))
        .as("%s against %s", found, truth)
        .isLessThanOrEqualTo(2 * reach + 1e-9 * truth + 1e-280);
  }
}
