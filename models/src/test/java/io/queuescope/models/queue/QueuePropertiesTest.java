package io.queuescope.models.queue;

import static io.queuescope.models.Draws.between;
import static io.queuescope.models.Draws.trials;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.queuescope.models.queue.FiniteQueue.Metrics;
import org.junit.jupiter.api.Test;

/** What must hold of a finite queue at any load and size. */
class QueuePropertiesTest {
  private static Metrics queue(Service service, double load, long buffer) {
    return new FiniteQueue(service, 1, load, 0, buffer).metrics();
  }

  @Test
  void packetsAreConservedAndLossFallsWithRoomAndRisesWithLoad() {
    trials(
        400,
        random -> {
          Service service = Service.values()[random.nextInt(2)];
          double load =
              random.nextBoolean()
                  ? between(random, 1e-3, 1e3)
                  : 1 + random.nextGaussian() * between(random, 1e-9, 0.1);
          long buffer = (long) between(random, 1, 1e9);
          Metrics found = queue(service, load, buffer);
          Metrics roomier = queue(service, load, 2 * buffer);

          assertThat(found.utilization())
              .isCloseTo(load * (1 - found.loss()), withinPercentage(1e-4));
          assertThat(found.loss())
              .isBetween(Math.max(0, 1 - 1 / load - 1e-9), load / (1 + load) + 1e-9);
          assertThat(found.responseTimeSeconds()).isBetween(1 - 1e-6, 1.000001 * buffer);
          assertThat(roomier.loss()).isLessThanOrEqualTo(1.000001 * found.loss());
          assertThat(roomier.responseTimeSeconds())
              .isGreaterThan(0.999999 * found.responseTimeSeconds());
          assertThat(queue(service, 1.01 * load, buffer).loss())
              .isGreaterThanOrEqualTo(found.loss());
          assertThat(queue(Service.DETERMINISTIC, load, buffer).loss())
              .isLessThanOrEqualTo(1.000001 * queue(Service.EXPONENTIAL, load, buffer).loss());
        });
  }
}
