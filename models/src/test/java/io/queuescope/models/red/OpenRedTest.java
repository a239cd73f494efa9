package io.queuescope.models.red;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.queuescope.models.Execution;
import io.queuescope.models.queue.FiniteQueue;
import io.queuescope.models.queue.Service;
import io.queuescope.models.red.RedSystem.Sample;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class OpenRedTest {
  private static Sample after(OpenRed queue, double seconds) {
    return queue
        .course(new Sample(0, 0, 0, 0), List.of(seconds), Execution.quiet())
        .samples()
        .get(0);
  }

  @ParameterizedTest
  @CsvSource({
    "EXPONENTIAL, 40, 500, BELOW",
    "DETERMINISTIC, 1, 3000, BELOW",
    "DETERMINISTIC, 8, 5000, BELOW",
    "DETERMINISTIC, 40, 1100, LINEAR",
    "EXPONENTIAL, 22, 4000, LINEAR",
    "DETERMINISTIC, 100000000, 1100, LINEAR",
    "EXPONENTIAL, 50, 3000, GENTLE"
  })
  void settlesAtTheFiniteQueueOfThePacketsThatRedAdmits(
      Service service, int buffer, double ratePps, Region region) {
    OpenRed queue =
        new OpenRed(
            new Link(service, 1000, buffer), new RedSettings(10, 30, 0.3, 0.002, true), ratePps);
    Equilibrium at = queue.equilibrium().orElseThrow();
    FiniteQueue.Metrics thinned =
        new FiniteQueue(service, 1000, ratePps * (1 - at.dropProbability()), 0, buffer).metrics();

    assertThat(at.region()).isEqualTo(region);
    assertThat(at.queuePackets())
        .isCloseTo(
            1000 * thinned.utilization() * thinned.responseTimeSeconds(), withinPercentage(1e-4));
    assertThat(after(queue, 60).queuePackets())
        .isCloseTo(at.queuePackets(), withinPercentage(1e-3));
    assertThat(queue.mode(at).stable()).isTrue();
  }

  @Test
  void belowTheThresholdsTheSlowerOfAveragingAndServiceSetsThePace() {
    // An M/M/1 queue at load 1/2 has length 1, and its mean relaxes at the rate mu / 4.
    Link link = new Link(Service.EXPONENTIAL, 1000, null);
    for (double weight : new double[] {0.01, 1}) {
      OpenRed queue = new OpenRed(link, new RedSettings(10, 30, 0.3, weight, false), 500);
      Mode mode = queue.mode(queue.equilibrium().orElseThrow());

      assertThat(mode.realPerSecond()).isCloseTo(-Math.min(500 * weight, 250), within(1e-9));
      assertThat(mode.oscillatory()).isFalse();
    }
  }

  @Test
  void aSaturatedQueueEndsAtTheUpperThreshold() {
    OpenRed queue =
        new OpenRed(
            new Link(Service.DETERMINISTIC, 1e6, null),
            new RedSettings(10, 30, 0.1, 0.002, false),
            2e6);

    assertThat(queue.equilibrium()).isEmpty();
    assertThat(after(queue, 100).queuePackets()).isCloseTo(30, within(0.01));
  }
}
