package io.queuescope.agent.daemon;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.queuescope.agent.history.History;
import io.queuescope.agent.history.Tier;
import io.queuescope.collector.Fate;
import io.queuescope.collector.Hints;
import io.queuescope.collector.PathCollector;
import io.queuescope.collector.PathReport;
import io.queuescope.collector.ProbeOutcome;
import java.time.Duration;
import java.util.Random;
import java.util.function.DoubleSupplier;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

class FloorKeeperTest {
  private final History history = History.temporary(Tier.AGENT);
  private final Random random = new Random(2);

  @AfterEach
  void close() {
    history.close();
  }

  @Test
  void aRunThatStartsBehindAFullQueueKnowsItsLengthFromTheLastRunOnTheSameRoute() {
    run("here", () -> 0);
    assertThat(history.floor("a").seconds()).isCloseTo(0.02, within(1e-4));

    DoubleSupplier standingQueue = () -> 0.08 + 0.04 * random.nextDouble();
    assertThat(run("here", standingQueue).forward().queueingP50Seconds())
        .isCloseTo(0.1, within(0.003));
    assertThat(run("elsewhere", standingQueue).forward().queueingP50Seconds()).isLessThan(0.025);
  }

  /** Half a minute on a path of 10 ms each way, with these waits on the way out. */
  private PathReport run(String route, DoubleSupplier waitSeconds) {
    PathCollector collector =
        PathCollector.sliding("a", Hints.NONE, Duration.ofSeconds(60), Runnable::run);
    FloorKeeper keeper = new FloorKeeper(collector, history);
    keeper.follow(route, 1000);
    long sendNs = 1_000_000_000_000L;
    for (int probe = 0; probe < 3000; probe++) {
      sendNs += (long) (-1e7 * Math.log(1 - random.nextDouble()));
      long arrivalNs = sendNs + 10_000_000 + (long) (1e9 * waitSeconds.getAsDouble());
      collector.onOutcome(
          new ProbeOutcome()
              .reset(sendNs, 100, Fate.RECEIVED)
              .arrivedAt(arrivalNs)
              .repliedAt(arrivalNs, arrivalNs + 10_000_000));
    }
    PathReport report = collector.report();
    keeper.remember(report);
    return report;
  }
}
