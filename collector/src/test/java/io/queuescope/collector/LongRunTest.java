package io.queuescope.collector;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatNullPointerException;

import com.sun.management.ThreadMXBean;
import java.lang.management.ManagementFactory;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Map;
import java.util.Queue;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;

/** What goes wrong only after many probes. */
class LongRunTest {
  @Test
  void theSumOfRoundTripsDoesNotWrap() {
    RttHistogram histogram = new RttHistogram();
    for (int i = 0; i < 3; i++) {
      histogram.record(4_000_000_000_000_000_000L);
    }
    assertThat(histogram.sumSeconds()).isEqualTo(12e9);
  }

  @Test
  void theRingGrowsWithoutAllocatingOnTheFeedingThread() {
    ThreadMXBean threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();
    Queue<Runnable> background = new ArrayDeque<>();
    PathCollector collector = PathCollector.wholeRun("p", Hints.NONE, background::add);
    ProbeOutcome outcome = new ProbeOutcome();
    long allocatedBytes = 0;
    for (long probe = 0; probe < 50_000; probe++) {
      long before = threads.getCurrentThreadAllocatedBytes();
      collector.onOutcome(
          outcome.reset(probe * 1000, 86, Fate.RECEIVED).arrivedAt(probe * 1000 + 500));
      // The first probes load classes.
      allocatedBytes += probe < 1000 ? 0 : threads.getCurrentThreadAllocatedBytes() - before;
      while (!background.isEmpty()) {
        background.remove().run();
      }
    }
    assertThat(collector.report().window().probes()).isEqualTo(50_000);
    // The ring itself has grown to over 200 kB.
    assertThat(allocatedBytes).isLessThan(20_000);
  }

  @Test
  void aSlidingWindowUsesItsMemoryAgain() {
    ThreadMXBean threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();
    Queue<Runnable> background = new ArrayDeque<>();
    PathCollector collector =
        PathCollector.sliding("p", Hints.NONE, Duration.ofSeconds(60), background::add);
    ProbeOutcome outcome = new ProbeOutcome();
    SplittableRandom random = new SplittableRandom(1);
    long sentNs = 0;
    long allocatedBytes = 0;
    int chores = 0;
    for (int probe = 0; probe < 13_000; probe++) {
      sentNs += (long) (1e8 * random.nextExponential());
      outcome.reset(sentNs, 86, Fate.RECEIVED).arrivedAt(sentNs + random.nextInt(5_000_000));
      long before = threads.getCurrentThreadAllocatedBytes();
      collector.onOutcome(outcome);
      allocatedBytes += probe < 1000 ? 0 : threads.getCurrentThreadAllocatedBytes() - before;
      for (; !background.isEmpty(); chores += probe < 1000 ? 0 : 1) {
        background.remove().run();
      }
    }
    assertThat(allocatedBytes).isLessThan(2000);
    // Each of the twenty windows is timed and folded. New pages throughout would take 60 more.
    assertThat(chores).isBetween(20, 55);
    assertThat(collector.report().window().probes()).isBetween(500L, 700L);
  }

  @Test
  void probesThatBreakAnEstimatorFailOneReportAndNotEveryLaterOne() {
    SimulatedPath path = new SimulatedPath(1, 1e7, 0.5, 50);
    PathCollector collector =
        PathCollector.sliding("p", Hints.NONE, Duration.ofSeconds(10), task -> {});
    path.feed(collector, 15);
    // No estimator can read probes of a source without a protocol.
    collector.onSource(new PathSource(null, "kernel", false, Map.of()));
    assertThatNullPointerException().isThrownBy(collector::report);

    collector.onSource(new PathSource("stamp", "kernel", true, Map.of()));
    PathReport report = path.run(collector, 1);
    assertThat(report.window().probes()).isGreaterThan(1000);
    assertThat(report.runMoments().samples())
        .as("the chunk that broke is left out")
        .isBetween(500L, 700L);
  }
}
