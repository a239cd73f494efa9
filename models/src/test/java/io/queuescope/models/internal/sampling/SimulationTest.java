package io.queuescope.models.internal.sampling;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.queuescope.models.Execution;
import io.queuescope.models.Interval;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CancellationException;
import org.junit.jupiter.api.Test;

class SimulationTest {
  private static final Execution ONE_THREAD = new Execution(1, done -> {});
  private static final long NO_LIMIT = Long.MAX_VALUE;

  /** Output i is 1 if one uniform number is below {@code chances[i]}. */
  private static Stratum coins(Simulation simulation, double... chances) {
    return simulation.add(
        chances.length,
        4,
        (lane, random, samples, sums) -> {
          for (int n = 0; n < samples; n++) {
            double uniform = random.nextDouble();
            for (int i = 0; i < chances.length; i++) {
              sums[i] += uniform < chances[i] ? 1 : 0;
            }
          }
          return samples;
        });
  }

  private static Sum share(Stratum stratum, int output) {
    return new Sum().plusBounded(1, stratum, output, 1);
  }

  private static Interval correlatedRatio(long seed, double scale, Execution execution) {
    Simulation simulation = new Simulation(seed, execution);
    Stratum coins = coins(simulation, 0.2, 0.4);
    Ratio ratio = new Ratio(new Sum().plus(scale, share(coins, 0)), share(coins, 1));
    assertThat(simulation.run(List.of(ratio), 0.05, NO_LIMIT)).isTrue();
    return ratio.interval();
  }

  @Test
  void intervalsOfATinyRatioAreNarrowEnoughAndCoverAtTheStatedRate() {
    int covered = 0;
    for (int seed = 0; seed < 600; seed++) {
      Interval found = correlatedRatio(seed, 2e-250, ONE_THREAD);
      assertThat(found.high() / found.value()).isBetween(1.0, 1.05);
      covered += found.low() <= 1e-250 && 1e-250 <= found.high() ? 1 : 0;
    }
    assertThat(covered / 600.0).isBetween(0.92, 0.98);
  }

  @Test
  void resultDependsOnTheSeedButNotOnTheThreads() {
    assertThat(correlatedRatio(7, 1, new Execution(5, done -> {})))
        .isEqualTo(correlatedRatio(7, 1, ONE_THREAD))
        .isNotEqualTo(correlatedRatio(8, 1, ONE_THREAD));
  }

  @Test
  void samplesGoWhereTheVarianceIsAndProgressNeverFalls() {
    List<Double> progress = new ArrayList<>();
    Simulation simulation = new Simulation(1, new Execution(2, progress::add));
    Stratum heavy = coins(simulation, 0.5);
    Stratum light = coins(simulation, 0.5);
    simulation.run(List.of(Ratio.of(share(heavy, 0).plus(0.05, share(light, 0)))), 0.01, NO_LIMIT);
    assertThat((double) heavy.samples() / light.samples()).isBetween(10.0, 40.0);
    assertThat(progress).isNotEmpty().isSorted();
  }

  @Test
  void eventNeverSeenEndsAtTheWorkLimitWithAnUpperBound() {
    Simulation simulation = new Simulation(1, ONE_THREAD);
    Ratio rare = Ratio.of(share(coins(simulation, 1e-12), 0));
    assertThat(simulation.run(List.of(rare), 0.05, 100_000)).isFalse();
    assertThat(simulation.work()).isBetween(90_000L, 100_000L);
    assertThat(rare.interval().high()).isBetween(3e-5, 5e-5);
  }

  @Test
  void equalObservationsAreNotCertainty() {
    Simulation simulation = new Simulation(1, ONE_THREAD);
    Ratio nearlySure = Ratio.of(share(coins(simulation, 1 - 1e-12), 0));
    assertThat(simulation.run(List.of(nearlySure), 0.001, NO_LIMIT)).isTrue();
    assertThat(simulation.samples()).isGreaterThan(3000);
  }

  @Test
  void interruptCancelsARun() {
    Simulation simulation =
        new Simulation(1, new Execution(1, done -> Thread.currentThread().interrupt()));
    Ratio rare = Ratio.of(share(coins(simulation, 0), 0));
    assertThatThrownBy(() -> simulation.run(List.of(rare), 0.05, NO_LIMIT))
        .isInstanceOf(CancellationException.class);
    assertThat(Thread.interrupted()).isTrue();
  }

  @Test
  void failureOfAnyTaskReachesTheCaller() {
    assertThatThrownBy(
            () ->
                Workers.run(
                    50,
                    new Execution(4, done -> {}),
                    task -> {
                      if (task == 33) {
                        throw new IllegalStateException("task 33");
                      }
                    }))
        .hasMessage("task 33");
  }
}
