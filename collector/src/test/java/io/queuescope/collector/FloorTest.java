package io.queuescope.collector;

import static io.queuescope.collector.Truth.assertEstimates;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import org.junit.jupiter.api.Test;

/** Delays that must not move the floor, and those that must. */
class FloorTest {
  @Test
  void aFewDelaysBelowTheUsualFloorMakeNoStandingQueue() {
    SimulatedPath path = new SimulatedPath(1, 1e7, 0.4, 50);
    path.longerOut = time -> time < 1.15 ? -300e-6 * (1.2 - time) / 0.2 : 0;
    Truth.assertLoad(path.minute(Hints.NONE), path.load(), 0.04);
  }

  @Test
  void stallsInBothDirectionsAreNoClockStep() {
    // Probes are held on the way out for 0.3 s, and then the replies are.
    SimulatedPath path = new SimulatedPath(2, 1e7, 0.2, 50);
    path.longerBack = time -> time % 10 < 0.3 ? 0.6 - time % 10 : 0;
    path.longerOut = time -> time % 10 >= 0.3 && time % 10 < 0.6 ? 0.6 - time % 10 : 0;
    PathReport report = path.minute(Hints.NONE);
    assertThat(report.clock().steps()).isZero();
    assertThat(report.clock().offsetSeconds()).isCloseTo(0, within(2e-4));
  }

  @Test
  void queueingAfterARouteChangeCountsFromEachRoutesOwnFloor() {
    SimulatedPath path = new SimulatedPath(3, 1e9, 0, 50);
    path.trainsPerSecond = 0;
    path.ratePerSecond = 20;
    path.jitterSeconds = 0.002;
    path.longerOut = time -> time > 20 ? 0.05 : 0;
    PathReport report = path.minute(Hints.NONE);
    assertThat(report.clock().routeChanges()).isEqualTo(1);
    assertThat(report.delay().queueingP50Seconds()).isCloseTo(0.002 * Math.log(2), within(4e-4));
  }

  @Test
  void aFloorFromAnEarlierRunStandsInForTheBaseDelay() {
    PathCollector earlier = SimulatedPath.window(Hints.NONE, 60);
    assertThat(new SimulatedPath(4, 1e7, 0.2, 100).run(earlier, 20).up()).isTrue();
    assertThat(earlier.floorSeconds()).isCloseTo(2 * SimulatedPath.ONE_WAY_SECONDS, within(1e-4));

    SimulatedPath full = new SimulatedPath(5, 1e7, 1.3, 100);
    full.feed(SimulatedPath.window(Hints.NONE, 60), 5);
    PathCollector later = SimulatedPath.window(Hints.NONE, 60);
    later.restoreFloor(earlier.floorSeconds());
    assertEstimates(full.run(later, 60).bottleneck().bufferSeconds(), full.bufferSeconds(), 0.05);
  }
}
