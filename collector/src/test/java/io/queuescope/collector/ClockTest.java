package io.queuescope.collector;

import static io.queuescope.collector.SimulatedPath.BASE_DELAY;
import static io.queuescope.collector.Truth.assertEstimates;
import static io.queuescope.collector.Truth.assertHonest;
import static io.queuescope.collector.Truth.assertLoad;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ClockTest {
  private static void assertUnbent(PathReport report, SimulatedPath path) {
    assertEstimates(report.bottleneck().capacityBps(), 1e7, 0.01);
    assertLoad(report, path.load(), 0.05);
    assertHonest(report.bottleneck().bufferSeconds(), path.bufferSeconds());
    assertThat(report.delay().queueingP99Seconds()).isLessThan(path.load() > 1 ? 0.062 : 0.008);
  }

  @ParameterizedTest
  @CsvSource({"-0.3,50,0.5", "3600,-100,0.5", "-37.5,80,1.2", "1e9,400,1.2"})
  void offsetAndSkewAreReportedAndBendNothing(double offset, double skewPpm, double crossLoad) {
    SimulatedPath path = new SimulatedPath(1, 1e7, crossLoad, 50);
    path.farClock = time -> offset + 1e-6 * skewPpm * time;
    PathReport report = path.minute(BASE_DELAY);
    assertUnbent(report, path);
    assertThat(report.clock().skewPpm()).isCloseTo(skewPpm, within(0.1));
    assertThat(report.clock().offsetSeconds()).isCloseTo(offset + 61e-6 * skewPpm, within(2e-4));
    assertThat(report.clock().steps() + report.clock().routeChanges()).isZero();
  }

  @ParameterizedTest
  @CsvSource({
    "0.0003,0.5,true",
    "0.002,1.2,true",
    "-5,0.5,true",
    "3600,1.2,true",
    "-5,0.5,false",
    "3600,0.5,false",
    "-5,1.2,false"
  })
  void aStepOfEitherClockIsCountedAndBendsNothing(
      double stepSeconds, double crossLoad, boolean far) {
    SimulatedPath path = new SimulatedPath(2, 1e7, crossLoad, 50);
    path.farClock = time -> 40e-6 * time + (far && time > 25 ? stepSeconds : 0);
    path.nearClock = time -> !far && time > 25 ? stepSeconds : 0;
    PathReport report = path.minute(BASE_DELAY);
    assertUnbent(report, path);
    assertThat(report.clock().steps()).isEqualTo(1);
    assertThat(report.clock().offsetSeconds())
        .isCloseTo((far ? stepSeconds : -stepSeconds) + 61 * 40e-6, within(3e-4));
    assertThat(report.bottleneck().bufferSeconds().known()).isEqualTo(crossLoad > 1);
  }

  @Test
  void aClockThatIsSteeredBendsNothing() {
    SimulatedPath path = new SimulatedPath(3, 1e7, 0.5, 50);
    path.farClock = time -> 15e-6 * Math.abs(time - 30);
    assertUnbent(path.minute(Hints.NONE), path);
  }

  @Test
  void oneWayProbesAreLevelledByTheirOwnFloor() {
    SimulatedPath path = new SimulatedPath(4, 1e7, 0.5, 50);
    path.replies = false;
    path.farClock = time -> 7 + 60e-6 * time + (time > 25 ? 0.5 : 0);
    PathReport report = path.minute(Hints.NONE);
    assertUnbent(report, path);
    assertThat(report.clock().skewPpm()).isCloseTo(60, within(0.5));
    assertThat(report.clock().offsetSeconds()).isNull();
  }

  @ParameterizedTest
  @CsvSource({
    "0.008,0.008,0.5",
    "0.03,0,0.5",
    "-0.004,0,0.5",
    "0,0.004,0.5",
    "0.008,0.008,1.2",
    "0.03,0,1.2"
  })
  void aRouteChangeIsNoQueue(double outSeconds, double backSeconds, double crossLoad) {
    SimulatedPath path = new SimulatedPath(5, 1e7, crossLoad, 50);
    path.longerOut = time -> time > 25 ? outSeconds : 0;
    path.longerBack = time -> time > 25 ? backSeconds : 0;
    PathReport report = path.run(SimulatedPath.window(BASE_DELAY, 60), 60);
    assertUnbent(report, path);
    assertThat(report.clock().routeChanges()).isEqualTo(1);
  }

  @Test
  void aDeepQueueThatFillsOnAnIdlePathIsNoRouteChange() {
    for (int seed = 0; seed < 8; seed++) {
      SimulatedPath path = new SimulatedPath(seed, 1e7, 0, 300);
      PathCollector collector = SimulatedPath.window(Hints.NONE, 60);
      path.feed(collector, 70);
      path.bottleneck.load = time -> 1.3;
      path.feed(collector, 4);
      for (int step = 0; step < 24; step++) {
        PathReport report = path.run(collector, 0.5);
        assertThat(report.clock().routeChanges()).as("seed %d", seed).isZero();
        assertThat(report.state()).as("seed %d", seed).isEqualTo(PathState.CONGESTED);
      }
    }
  }

  @ParameterizedTest
  @ValueSource(doubles = {0.5, 1.2})
  void anOutageIsNotOverflow(double crossLoad) {
    SimulatedPath path = new SimulatedPath(6, 1e7, crossLoad, 50);
    path.down = time -> (time > 20 && time < 30) || (time > 40 && time < 40.7);
    PathReport report = path.minute(BASE_DELAY);
    assertUnbent(report, path);
    assertThat(report.clock().outages()).isEqualTo(2);
    assertThat(report.probes().lost()).isGreaterThan(1000);
  }

  @Test
  void changesAreCountedOnceHoweverManyWindowsSeeThem() {
    SimulatedPath path = new SimulatedPath(7, 1e7, 0.5, 50);
    path.farClock = time -> time > 20.9 ? 1 : 0;
    path.longerOut = time -> time > 40.5 ? 0.005 : 0;
    path.down = time -> time > 55 && time < 85;
    PathCollector collector = SimulatedPath.window(Hints.NONE, 10);
    for (int second = 0; second < 110; second++) {
      PathReport report = path.run(collector, 1);
      assertThat(report.bottleneck().load().value())
          .as("second %d", second)
          .matches(load -> load == null || load < 0.75);
    }
    PathReport.Clock clock = collector.report().clock();
    assertThat(List.of(clock.steps(), clock.routeChanges(), clock.outages())).containsOnly(1L);
  }
}
