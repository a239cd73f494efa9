package io.queuescope.agent.history;

import static io.queuescope.agent.history.Bench.START;
import static io.queuescope.agent.history.Bench.figure;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.queuescope.agent.Staged;
import io.queuescope.collector.PathState;
import java.util.EnumMap;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

class HistoryTest {
  private static final int HOUR = 3600;
  private static final int DAY = 24 * HOUR;

  private final Bench bench = new Bench(null, START);
  private final Staged paris = new Staged("paris");

  @AfterEach
  void close() {
    bench.close();
  }

  @Test
  void aPointHasTheMeanOfMediansTheExtremesOfTheRestAndBoundsApart() {
    bench.run(4, paris);
    paris.rttSeconds = 0.07;
    bench.run(6, paris);

    Point point = last(HOUR).points().get((long) START);
    assertThat(figure(point, "rtt_p50_seconds")).isCloseTo(0.05f, within(1e-7f));
    assertThat(figure(point, "rtt_min_seconds")).isEqualTo(0.01f);
    assertThat(figure(point, "rtt_p99_seconds")).isEqualTo(0.14f);
    assertThat(figure(point, "forward.capacity_bps_low")).isEqualTo(9.8e6f);
    assertThat(figure(point, "reverse.capacity_bps")).isNaN();
    assertThat(figure(point, "reverse.capacity_bps_at_least")).isEqualTo(40e6f);
  }

  @Test
  void anOutageHasLossAndNoFigures() {
    bench.run(10, paris);
    paris.state = PathState.DOWN;
    bench.run(10, paris);

    Point point = last(HOUR).points().get((long) START + 10);
    assertThat(point.loss()).isEqualTo(1);
    assertThat(figure(point, "rtt_p50_seconds")).isNaN();
    assertThat(bench.total("paris").availability()).isEqualTo(0.5);
  }

  @Test
  void eachRangeComesAtTheFinestStepThatIsKeptAndNoSecondIsLostOrCountedTwice() {
    Random random = new Random(17);
    Map<PathState, Integer> truth = new EnumMap<>(PathState.class);
    for (int passed = 0; passed < DAY + 2 * HOUR; ) {
      int seconds = 10 * (1 + random.nextInt(90));
      paris.state = PathState.values()[random.nextInt(PathState.values().length)];
      bench.run(seconds, 10, paris);
      truth.merge(paris.state, seconds, Integer::sum);
      passed += seconds;
    }

    assertThat(last(HOUR).stepSeconds()).isEqualTo(10);
    assertThat(last(HOUR).points()).hasSize(360);
    assertThat(last(DAY).stepSeconds()).isEqualTo(300);
    assertThat(last(DAY).points().size()).isBetween(288, 289);
    assertThat(last(7 * DAY).stepSeconds()).isEqualTo(HOUR);
    Point total = bench.total("paris");
    truth.forEach((state, seconds) -> assertThat(total.secondsIn(state)).isEqualTo(1.0 * seconds));
    assertThat(total.loss()).isCloseTo(truth.get(PathState.DOWN) / total.seconds(), within(1e-6));
  }

  @Test
  void aYoungHistoryIsFineOverAnyRangeUnlessALongerStepIsAskedFor() {
    bench.run(120, paris);
    assertThat(last(7 * DAY).points()).hasSize(12);
    assertThat(bench.history.timeline("paris", Range.ALWAYS, 55).points().keySet())
        .containsExactly((long) START, (long) START + 60);
  }

  @Test
  void aWeekIsKeptAndNoMore() {
    bench.run(9 * DAY, 600, paris);
    assertThat(last(7 * DAY).points()).hasSize(7 * 24);
    assertThat(last(9 * DAY).points().size()).isLessThan(7 * 24 + 4);
  }

  @Test
  void aClockThatIsWrongForAWhileErasesNothing() {
    bench.run(HOUR, 10, paris);
    for (double wrong : new double[] {0, 2 * START}) {
      bench.nowSeconds = wrong;
      bench.run(60, paris);
    }
    bench.nowSeconds = START + HOUR + 120;
    bench.run(60, paris);

    assertThat(bench.history.totals(null, new Range(START, START + DAY)).get("paris").seconds())
        .isEqualTo(HOUR + 60);
  }

  @Test
  void aPathThatStartsAfreshCountsOnAndOneThatIsRemovedKeepsItsPast() {
    paris.lost = 100;
    bench.run(10, paris);
    bench.run(13, new Staged("paris"));
    bench.history.rememberFloor("paris", new Floor("here", 0.01));
    bench.history.retain(Set.of());
    bench.run(20);

    assertThat(bench.total("paris").seconds()).isEqualTo(23);
    assertThat(bench.total("paris").loss()).isCloseTo(100 / 330.0, within(1e-9));
    assertThat(bench.history.floor("paris")).isNull();
  }

  private Timeline last(int seconds) {
    return bench.history.timeline(
        "paris", new Range(bench.nowSeconds - seconds, bench.nowSeconds), 0);
  }
}
