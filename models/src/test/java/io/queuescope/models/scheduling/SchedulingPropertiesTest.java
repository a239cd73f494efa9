package io.queuescope.models.scheduling;

import static io.queuescope.models.Draws.between;
import static io.queuescope.models.Draws.trials;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.queuescope.models.scheduling.Policy.Discipline;
import io.queuescope.models.sizes.BoundedPareto;
import io.queuescope.models.sizes.Empirical;
import io.queuescope.models.sizes.Hyperexponential;
import io.queuescope.models.sizes.SizeDistribution;
import java.util.List;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;

/** What must hold under any policy on a link of one byte a second. */
class SchedulingPropertiesTest {
  private static Policy policy(SplittableRandom random) {
    int levels = random.nextInt(1, 4);
    return new Policy(
        random.ints(levels, 0, 2).mapToObj(i -> Discipline.values()[i]).toList(),
        random.doubles(levels - 1).map(u -> Math.pow(1e7, u)).sorted().boxed().toList());
  }

  @Test
  void aLargerFlowTakesLongerAndNoneOutlastsItsBusyPeriod() {
    trials(
        30,
        random -> {
          double load = 1 - between(random, 1e-3, 0.9);
          SizeDistribution sizes =
              switch (random.nextInt(3)) {
                case 0 ->
                    new BoundedPareto(
                        between(random, 1, 1e3),
                        between(random, 1e4, 1e9),
                        random.nextDouble(0.6, 2.5));
                case 1 ->
                    new Empirical(
                        random.doubles(30).map(u -> Math.rint(Math.pow(1e7, u))).toArray());
                default -> Hyperexponential.exponential(between(random, 1, 1e6));
              };
          double work =
              load * sizes.truncatedSecondMoment(1e12) / sizes.meanBytes() / 2 / (1 - load);
          List<Double> bytes =
              random.doubles(12).map(u -> Math.pow(1e8, u)).sorted().boxed().toList();
          List<Double> times =
              new ScheduledLink(8, 8 * load, sizes)
                  .evaluate(policy(random), bytes)
                  .transferSeconds();

          assertThat(times).isSorted();
          for (int i = 0; i < times.size(); i++) {
            assertThat(times.get(i))
                .isBetween(0.9999 * bytes.get(i), 1.001 * (work + bytes.get(i)) / (1 - load));
          }
        });
  }

  @Test
  void noPolicyChangesTheMeanOfExponentialSizes() {
    trials(
        30,
        random -> {
          double load = 1 - between(random, 1e-3, 0.9);
          double bytes = between(random, 1, 1e7);
          ScheduledLink link = new ScheduledLink(8, 8 * load, Hyperexponential.exponential(bytes));
          assertThat(link.evaluate(policy(random), List.of()).meanTransferSeconds())
              .isCloseTo(bytes / (1 - load), withinPercentage(0.1));
        });
  }
}
