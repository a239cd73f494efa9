package io.queuescope.agent.demo;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;

class FiniteQueueTest {
  private static final long MS = 1_000_000;

  @Test
  void packetsLeaveOneServiceTimeApartAndTheOneInServiceTakesAPlace() {
    FiniteQueue queue = new FiniteQueue(8e6, 3, 1e-3, 1000, new SplittableRandom(1));

    assertThat(
            new long[] {
              queue.offer(0, 1000),
              queue.offer(0, 500),
              queue.offer(0, 1000),
              queue.offer(MS - 1, 1)
            })
        .containsExactly(MS, 3 * MS / 2, 5 * MS / 2, FiniteQueue.DROPPED);
    assertThat(queue.offer(MS, 1000)).isEqualTo(7 * MS / 2);
    assertThat(queue.offer(10 * MS, 1000)).isEqualTo(11 * MS);
  }

  @Test
  void withOnePlaceItLosesWhatErlangsFormulaSays() {
    FiniteQueue queue = new FiniteQueue(8e6, 1, 4e6, 1000, new SplittableRandom(1));
    int probes = 20_000;
    double dropped = 0;
    for (int i = 0; i < probes; i++) {
      dropped += queue.offer(i * 10 * MS, 1) == FiniteQueue.DROPPED ? 1 : 0;
    }

    assertThat(dropped / probes).isCloseTo(0.5 / 1.5, withinPercentage(4));
    assertThat(queue.truth().crossBps()).isCloseTo(4e6, withinPercentage(1));
    assertThat(queue.truth().load()).isCloseTo(0.5, withinPercentage(1));
  }
}
