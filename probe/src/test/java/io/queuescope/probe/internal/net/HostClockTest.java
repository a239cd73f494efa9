package io.queuescope.probe.internal.net;

import static org.assertj.core.api.Assertions.assertThat;

import io.queuescope.collector.ProbeOutcome;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class HostClockTest {
  private static final long MS = 1_000_000;
  private static final long START_NS = 1_767_225_600_000L * MS;

  private long elapsedNs;
  private long stepNs;
  private final HostClock clock = new HostClock(() -> elapsedNs - 77, this::wallNs, 2_000);

  private long wallNs() {
    return START_NS + elapsedNs + stepNs;
  }

  @ParameterizedTest
  @ValueSource(longs = {-5_000, 3_600_000, 300, -300})
  void stampsFromBothSidesOfAStepLandWhereTheyWereTaken(long stepMs) {
    elapsedNs = 50 * MS;
    long before = wallNs();
    stepNs = stepMs * MS;
    elapsedNs = 150 * MS;
    long after = wallNs();
    elapsedNs = 200 * MS;
    clock.checkForStep();

    assertThat(clock.nowNs()).isEqualTo(START_NS + 200 * MS);
    assertThat(clock.fromWall(before, START_NS)).isEqualTo(START_NS + 50 * MS);
    assertThat(clock.fromWall(after, START_NS)).isEqualTo(START_NS + 150 * MS);
    assertThat(clock.toWall(clock.nowNs())).isEqualTo(wallNs());
  }

  @Test
  void aStampThatASmallStepLeavesAmbiguousIsDiscarded() {
    elapsedNs = 100 * MS;
    long stamp = wallNs();
    stepNs = -10 * MS;
    elapsedNs = 200 * MS;
    clock.checkForStep();

    assertThat(clock.fromWall(stamp, START_NS)).isEqualTo(ProbeOutcome.NO_TIME);

    elapsedNs = 400 * MS;
    assertThat(clock.fromWall(wallNs(), START_NS + 300 * MS)).isEqualTo(START_NS + 400 * MS);
  }
}
