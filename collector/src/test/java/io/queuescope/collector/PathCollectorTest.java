package io.queuescope.collector;

import static io.queuescope.collector.SimulatedPath.BASE_DELAY;
import static io.queuescope.collector.Truth.assertBound;
import static io.queuescope.collector.Truth.assertEstimates;
import static io.queuescope.collector.Truth.assertLoad;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.queuescope.collector.Estimate.Status;
import io.queuescope.collector.PathReport.Bottleneck;
import io.queuescope.collector.SimulatedLink.Sizes;
import io.queuescope.models.queue.FiniteQueue;
import io.queuescope.models.queue.Service;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicBoolean;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class PathCollectorTest {
  @Test
  void estimatesAreRightAgainOneWindowAfterAStepInLoadAndCapacity() {
    SimulatedPath path = new SimulatedPath(1, 1e7, 0.4, 50);
    PathCollector collector = SimulatedPath.window(Hints.NONE, 30);
    assertLoad(path.run(collector, 45), path.load(), 0.04);
    path.bottleneck.load = time -> 0.8;
    assertLoad(path.run(collector, 30), path.load(), 0.04);
    path.bottleneck.capacityBps = time -> 6e6;
    assertEstimates(path.run(collector, 30).bottleneck().capacityBps(), 6e6, 0.01);
  }

  @Test
  void theFloorIsRememberedLongAfterTheQueueWasLastEmpty() {
    SimulatedPath path = new SimulatedPath(2, 1e7, 0.3, 100);
    path.farClock = time -> 5 + 70e-6 * time + (time > 200 ? 2 : 0);
    PathCollector collector = SimulatedPath.window(Hints.NONE, 20);
    path.feed(collector, 30);
    path.bottleneck.load = time -> 1.3;
    assertEstimates(
        path.run(collector, 300).bottleneck().bufferSeconds(), path.bufferSeconds(), 0.05);
  }

  @Test
  void aNewAddressStartsANewEstimateAndKeepsTheCounts() {
    SimulatedPath path = new SimulatedPath(3, 1e7, 0.3, 100);
    PathCollector collector = SimulatedPath.window(Hints.NONE, 60);
    long sent = path.run(collector, 40).probes().sent();
    collector.onEvent(PathEvent.PATH_CHANGED, 0);
    path.bottleneck.capacityBps = time -> 3e7;
    PathReport report = path.run(collector, 10);
    assertEstimates(report.bottleneck().capacityBps(), 3e7, 0.01);
    assertThat(report.probes().sent()).isGreaterThan(sent);
  }

  @Test
  void aPathThatIsDownHasNoEstimate() {
    SimulatedPath path = new SimulatedPath(4, 1e7, 0.5, 50);
    path.down = time -> time > 20;
    PathReport report = path.run(SimulatedPath.window(Hints.NONE, 60), 25);
    assertThat(report.up()).isFalse();
    assertThat(report.summary()).contains("down");
    assertThat(report.bottleneck().load().status()).isEqualTo(Status.UNKNOWN);
  }

  @Test
  void aPathWhoseProbesAreAllTooLargeSaysSoAndLosesNone() {
    PathCollector collector = SimulatedPath.window(Hints.NONE, 60);
    collector.onOutcome(new ProbeOutcome().reset(0, 86, Fate.RECEIVED));
    for (long second = 1; second <= 10; second++) {
      collector.onEvent(PathEvent.SIZE_ERROR, second * 1_000_000_000L);
    }
    assertThat(collector.report().summary()).contains("MTU");
    assertThat(collector.counts().lost()).isZero();
  }

  @Test
  void aMediaStreamsJitterIsNoLoad() {
    SimulatedPath path = new SimulatedPath(11, 1e7, 0.5, 50);
    path.replies = false;
    PathCollector collector = SimulatedPath.window(Hints.NONE, 60);
    collector.onSource(new PathSource("rtp", "capture", false, Map.of()));
    Bottleneck found = path.run(collector, 60).bottleneck();
    assertThat(found.load().reason()).contains("stream");
    assertBound(found.capacityBps(), 1e7);
  }

  @Test
  void probesInFlightAreNotLost() {
    PathCollector collector = SimulatedPath.window(Hints.NONE, 60);
    collector.onEvent(PathEvent.SENT, 1);
    collector.onEvent(PathEvent.SENT, 2);
    collector.onOutcome(
        new ProbeOutcome().reset(1, 86, Fate.RECEIVED).arrivedAt(500).repliedAt(700, 1201));
    ProbeCounts counts = collector.report().probes();
    assertThat(List.of(counts.sent(), counts.received(), counts.lost(), counts.inFlight()))
        .containsExactly(2L, 1L, 0L, 1L);
    assertThat(collector.report().delay().rttP50Seconds()).isEqualTo(1e-6);
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void aReportDoesNotDependOnWhenOthersWereMadeOrOldProbesFolded(boolean sliding) {
    List<PathReport> reports = new ArrayList<>();
    for (boolean eager : new boolean[] {true, false}) {
      Executor background = eager ? Runnable::run : task -> {};
      PathCollector collector =
          sliding
              ? PathCollector.sliding("p", Hints.NONE, Duration.ofSeconds(20), background)
              : PathCollector.wholeRun("p", Hints.NONE, background);
      SimulatedPath path = new SimulatedPath(5, 1e7, 0.95, 30);
      path.ratePerSecond = 1000;
      for (int part = 0; part < 4; part++) {
        path.feed(collector, 30);
        if (eager) {
          assertThat(collector.report().up()).isTrue();
        }
      }
      reports.add(collector.report());
    }
    assertThat(reports.get(0)).isEqualTo(reports.get(1));
  }

  @Test
  void aLongRunCoversAllItsProbes() {
    SimulatedPath path = new SimulatedPath(6, 1e7, 0, 50);
    path.bottleneck.load = time -> time < 1000 ? 0.2 : 1.2;
    PathReport report = path.run(PathCollector.wholeRun("p", BASE_DELAY, Runnable::run), 2000);
    assertThat(report.window().probes()).isEqualTo(report.probes().sent()).isGreaterThan(200_000);
    assertThat(report.moments().samples()).isCloseTo(200_000, within(2000L));
    assertEstimates(report.bottleneck().crossBps(), 0.7e7, 0.05);
    assertEstimates(report.bottleneck().capacityBps(), 1e7, 0.005);
    assertEstimates(report.bottleneck().bufferSeconds(), path.bufferSeconds(), 0.05);
    assertThat(report.delay().rttMinSeconds()).isCloseTo(0.02007, within(5e-5));
  }

  @Test
  void theMomentsAreThoseOfTheQueueInTheWindowAndOverTheRun() {
    // Probes and cross traffic of exponential sizes make this exactly M/M/1/K.
    SplittableRandom random = new SplittableRandom(7);
    SimulatedLink link = new SimulatedLink(8 * 700 * 1000, 0.8, 10);
    link.sizes = Sizes.EXPONENTIAL;
    PathCollector collector = SimulatedPath.window(new Hints(null, null, 0.0), 200);
    ProbeOutcome outcome = new ProbeOutcome();
    for (double sent = 1; sent < 900; sent += random.nextExponential() / 200) {
      int bytes = Sizes.EXPONENTIAL.draw(random);
      double left = link.pass(sent, bytes, random);
      outcome.reset(
          Math.round(1e9 * sent), bytes, Double.isNaN(left) ? Fate.LOST_FORWARD : Fate.RECEIVED);
      collector.onOutcome(Double.isNaN(left) ? outcome : outcome.arrivedAt(Math.round(1e9 * left)));
    }
    FiniteQueue.Metrics exact = new FiniteQueue(Service.EXPONENTIAL, 1000, 800, 200, 10).metrics();
    PathReport report = collector.report();
    assertThat(report.moments().samples()).isCloseTo(40_000, within(800L));
    assertThat(report.runMoments().samples()).isEqualTo(report.probes().sent());
    for (PathReport.Moments found : List.of(report.moments(), report.runMoments())) {
      assertThat(found.loss()).isCloseTo(exact.loss(), within(0.008));
      assertThat(found.utilization()).isCloseTo(exact.utilization(), within(0.008));
      assertThat(found.responseSeconds()).isCloseTo(exact.responseTimeSeconds(), within(2e-4));
      assertThat(found.lossAfterLoss()).isCloseTo(exact.lossAfterLoss(), within(0.025));
      assertThat(found.successAfterSuccess()).isCloseTo(exact.successAfterSuccess(), within(0.008));
    }
  }

  @Test
  void recognisedTrainsGiveTheReportOfMarkedOnes() {
    SimulatedPath marked = new SimulatedPath(8, 1e7, 1.1, 50);
    marked.marksTrains = true;
    PathReport told = marked.minute(BASE_DELAY);
    PathReport recognised = new SimulatedPath(8, 1e7, 1.1, 50).minute(BASE_DELAY);
    assertThat(recognised.moments().samples()).isCloseTo(told.moments().samples(), within(2L));
    assertThat(recognised.bottleneck().load().value())
        .isCloseTo(told.bottleneck().load().value(), within(0.001));
  }

  @Test
  void largeProbesThatAreCloseByChanceStaySamples() {
    SplittableRandom random = new SplittableRandom(9);
    PathCollector collector = PathCollector.wholeRun("p", Hints.NONE, Runnable::run);
    long sendNs = 0;
    for (int i = 0; i < 5000; i++) {
      sendNs += (long) (1e6 * random.nextExponential());
      collector.onOutcome(
          new ProbeOutcome().reset(sendNs, 1000, Fate.RECEIVED).arrivedAt(sendNs + 1000));
    }
    assertThat(collector.report().moments().samples()).isEqualTo(5000);
  }

  @ParameterizedTest
  @ValueSource(doubles = {0.0002, 0.2})
  void theHistogramResolvesNearAndFarPaths(double seconds) {
    PathCollector collector = SimulatedPath.window(Hints.NONE, 60);
    collector.onOutcome(
        new ProbeOutcome()
            .reset(0, 86, Fate.RECEIVED)
            .repliedAt(ProbeOutcome.NO_TIME, (long) (1e9 * seconds)));
    long[] counts = collector.roundTrips().counts();
    int bucket = RttHistogram.FIRST_BUCKET + Arrays.stream(counts).boxed().toList().indexOf(1L);
    assertThat(RttHistogram.upperBoundSeconds(bucket)).isBetween(seconds, 1.1 * seconds);
    assertThat(collector.roundTrips().sumSeconds()).isEqualTo(seconds);
  }

  @Test
  void reportsMadeWhileProbesArriveAreConsistent() {
    PathCollector collector =
        PathCollector.sliding("p", Hints.NONE, Duration.ofSeconds(5), task -> {});
    AtomicBoolean feeding = new AtomicBoolean(true);
    CompletableFuture<Void> reader =
        CompletableFuture.runAsync(
            () -> {
              while (feeding.get()) {
                PathReport report = collector.report();
                if (report.delay().rttMinSeconds() != null) {
                  assertThat(report.delay().rttMinSeconds()).isBetween(0.02, 0.03);
                  assertThat(report.window().endSeconds() - report.window().startSeconds())
                      .isBetween(0.0, 5.001);
                }
              }
            });
    new SimulatedPath(10, 1e7, 0.5, 50).feed(collector, 2000);
    feeding.set(false);
    reader.join();
  }

  @Test
  void noSequenceOfOutcomesBreaksAReport() {
    for (int seed = 0; seed < 600; seed++) {
      SplittableRandom random = new SplittableRandom(seed);
      Hints hints =
          new Hints(
              random.nextBoolean() ? null : 1e7,
              random.nextBoolean() ? null : 500.0,
              random.nextBoolean() ? null : 0.001);
      PathCollector collector =
          seed % 2 == 0
              ? SimulatedPath.window(hints, 1)
              : PathCollector.wholeRun("p", hints, Runnable::run);
      feedNonsense(collector, random);
      Bottleneck found = collector.report().bottleneck();
      for (Estimate estimate :
          List.of(
              found.capacityBps(),
              found.crossBps(),
              found.availableBps(),
              found.load(),
              found.utilization(),
              found.bufferSeconds(),
              found.bufferBytes(),
              found.bufferPackets(),
              found.crossPps(),
              found.packetSizeBytes(),
              found.freeBufferBytes())) {
        for (Double number : Arrays.asList(estimate.value(), estimate.low(), estimate.high())) {
          assertThat(number == null || (number >= 0 && Double.isFinite(number)))
              .as("seed %d: %s", seed, found)
              .isTrue();
        }
      }
    }
  }

  /** Outcomes whose gaps, delays, sizes and fates are each constant, random or wild. */
  private static void feedNonsense(OutcomeSink sink, SplittableRandom random) {
    long[] scalesNs = {0, 1, 1000, 1_000_000, 10_000_000, 1_000_000_000_000L};
    long gapNs = scalesNs[random.nextInt(scalesNs.length)];
    long delayNs = scalesNs[random.nextInt(scalesNs.length)];
    double loss = new double[] {0, 0.05, 0.5, 1}[random.nextInt(4)];
    int sizes = random.nextInt(4);
    int style = random.nextInt(4);
    long sendNs = 0;
    for (int i = random.nextInt(1 << random.nextInt(1, 12)); i > 0; i--) {
      sendNs += style == 0 ? gapNs : (long) (gapNs * (random.nextExponential() - 0.1));
      int bytes =
          sizes == 0
              ? 86
              : sizes == 1 ? 1442 : sizes == 2 ? random.nextInt(100_000) : i % 8 < 4 ? 1442 : 86;
      ProbeOutcome outcome =
          new ProbeOutcome()
              .reset(
                  sendNs,
                  bytes,
                  random.nextDouble() < loss ? Fate.values()[random.nextInt(1, 5)] : Fate.RECEIVED);
      long arrivalNs = sendNs + (long) (delayNs * (style == 0 ? 1 : random.nextExponential()));
      if (outcome.fate() == Fate.RECEIVED && random.nextInt(50) > 0) {
        outcome.arrivedAt(arrivalNs);
        if (style > 1) {
          outcome.repliedAt(arrivalNs, arrivalNs + (long) (delayNs * random.nextDouble()));
        }
      }
      sink.onOutcome(
          sizes == 3 && style == 3 ? outcome.atTrainPosition(random.nextInt(3)) : outcome);
      if (random.nextInt(500) == 0) {
        sink.onEvent(PathEvent.PATH_CHANGED, sendNs);
      }
    }
  }
}
