package io.queuescope.agent.daemon;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RotaTest {
  private static final double COST_SECONDS = 0.00075;

  private static final class Path implements Rota.Subject {
    final List<Double> estimates = new ArrayList<>();
    boolean moved;
    boolean restless;
    boolean flipped;
    boolean troubled;
    boolean adapts = true;

    @Override
    public boolean troubled() {
      return troubled;
    }

    @Override
    public boolean adapts() {
      return adapts;
    }

    @Override
    public boolean flipped() {
      return flipped;
    }

    @Override
    public boolean moved() {
      return moved || restless;
    }

    @Override
    public double probesPerSecond() {
      return 10;
    }
  }

  private final Rota<Path> rota = new Rota<>();
  private final List<Path> paths = new ArrayList<>(Stream.generate(Path::new).limit(1000).toList());
  private double nowSeconds;

  @ParameterizedTest(name = "{0}")
  @CsvSource({
    "one path every second, 0.004, 1, 100, 1",
    "one path soon even while cold, 0.3, 1, 100, 2.5",
    "ten paths in 0.5 % of a core, 0.003, 10, 1000, 6",
    "a thousand paths at 1.5 us a probe, 0.0006, 1000, 10000, 40",
    "slow paths once a minute, 0.001, 1000, 100, 60",
    "never more than half a core, 0.01, 10000, 1000000, 200"
  })
  void pacesItsRounds(
      String what, double costSeconds, int count, double rate, double cycleSeconds) {
    assertThat(count * Rota.turnSeconds(costSeconds, count, rate))
        .as(what)
        .isCloseTo(cycleSeconds, within(1e-9));
  }

  @Test
  void steadyPathsTakeTurnsWithinTheirShareOfACore() {
    run(100);
    assertThat(run(500)).isCloseTo(0.015, within(0.0005));
    assertThat(rota.cycleSeconds()).isCloseTo(50, within(1.0));
  }

  @Test
  void turnsAreTakenTogetherTwiceASecond() {
    run(100);
    paths.forEach(path -> path.estimates.clear());
    run(100);
    double[] times =
        paths.stream()
            .flatMap(path -> path.estimates.stream())
            .mapToDouble(time -> time)
            .sorted()
            .toArray();
    assertThat(times.length).isCloseTo(2000, within(20));
    assertThat(
            IntStream.range(1, times.length)
                .filter(k -> times[k] - times[k - 1] > 2 * COST_SECONDS)
                .count())
        .isCloseTo(200L, within(2L));
  }

  @Test
  void aPathThatMovesIsEstimatedWithinASecondEvenAmongRestlessOnes() {
    paths.subList(0, 400).forEach(path -> path.restless = true);
    run(300);
    for (Path odd : paths.subList(400, 420)) {
      odd.moved = true;
      run(1.5);
      assertThat(odd.moved).isFalse();
    }
  }

  @Test
  void aPathThatHasMovedIsWatchedForAWhile() {
    run(300);
    Path odd = paths.get(7);
    odd.estimates.clear();
    odd.moved = true;
    run(40);
    assertThat(odd.estimates).hasSizeBetween(8, 11).allMatch(time -> time < 318);
    assertThat(odd.estimates).filteredOn(time -> time < 305.6).hasSizeGreaterThanOrEqualTo(4);
  }

  @Test
  void pathsThatNeverRestAtMostDoubleTheCostAndStarveNobody() {
    paths.subList(1, 1000).forEach(path -> path.flipped = true);
    paths.subList(1, 1000).forEach(path -> path.restless = true);
    run(100);
    assertThat(run(500)).isLessThan(0.041);
    assertThat(paths).allMatch(path -> path.estimates.size() >= 9);
  }

  @Test
  void aWholeFleetThatComesBackIsEstimatedWithinSeconds() {
    run(300);
    paths.forEach(path -> path.flipped = true);
    run(4);
    assertThat(paths).noneMatch(Path::flipped);
  }

  @Test
  void aNewPathIsEstimatedEveryFewSecondsAndARemovedOneNoMore() {
    run(300);
    Path added = new Path();
    Path removed = paths.set(0, added);
    run(Rota.SURVEY_EVERY_SECONDS);
    removed.estimates.clear();
    run(100);
    assertThat(added.estimates).filteredOn(time -> time < 331).hasSizeBetween(10, 15);
    assertThat(added.estimates).filteredOn(time -> time > 331).hasSizeBetween(1, 2);
    assertThat(removed.estimates).isEmpty();
  }

  @Test
  void aNewPathWithFixedTrainsIsEstimatedAsItsProbesDouble() {
    run(300);
    Path added = new Path();
    added.adapts = false;
    paths.set(0, added);
    run(30);
    assertThat(added.estimates).hasSize(3);
    assertThat(added.estimates.get(0)).isLessThan(303);
    assertThat(added.estimates.get(2)).isBetween(308.0, 311.0);
  }

  @Test
  void aPathInTroubleStaysFreshAmongAThousand() {
    run(300);
    Path odd = paths.get(7);
    odd.estimates.clear();
    odd.troubled = true;
    run(110);
    assertThat(odd.estimates).hasSizeBetween(19, 22);
  }

  /** Does as the reporter does; returns the share of the time that was work. */
  private double run(double seconds) {
    double workSeconds = 0;
    for (double endSeconds = nowSeconds + seconds; nowSeconds < endSeconds; ) {
      Path path = rota.next(paths, nowSeconds);
      if (path != null) {
        path.estimates.add(nowSeconds);
        path.moved = false;
        path.flipped = false;
        rota.done(path, nowSeconds, nowSeconds + COST_SECONDS);
        nowSeconds += COST_SECONDS;
        workSeconds += COST_SECONDS;
      } else {
        assertThat(rota.wakeSeconds()).as("a rest, and no busy loop").isGreaterThan(nowSeconds);
      }
      nowSeconds = Math.max(nowSeconds, rota.wakeSeconds());
    }
    return workSeconds / seconds;
  }
}
