package io.queuescope.collector;

import static io.queuescope.collector.SimulatedPath.BASE_DELAY;
import static io.queuescope.collector.Truth.assertBound;
import static io.queuescope.collector.Truth.assertEstimates;
import static io.queuescope.collector.Truth.assertHonest;
import static io.queuescope.collector.Truth.assertLoad;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.queuescope.collector.PathReport.Bottleneck;
import io.queuescope.collector.SimulatedLink.Sizes;
import io.queuescope.collector.internal.stats.Stats;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class BottleneckTest {
  /** The probes' own queue on an idle link says nothing of its buffer. */
  private static void assertAtMostABound(Estimate buffer, double truth, double crossLoad) {
    if (crossLoad > 0) {
      assertBound(buffer, truth);
    } else {
      assertThat(buffer.known()).isFalse();
      assertHonest(buffer, truth);
    }
  }

  @ParameterizedTest
  @CsvSource({"1e6,5e-6", "1e7,5e-6", "1e7,50e-6", "1e8,5e-6", "1e9,0.5e-6"})
  void anOverloadedLinkGivesEveryFigure(double capacityBps, double noiseSeconds) {
    SimulatedPath path = new SimulatedPath(1, capacityBps, 1.2, 50);
    path.noiseSeconds = noiseSeconds;
    path.trainsPerSecond = capacityBps < 2e6 ? 1 : 4;
    PathReport report = path.minute(BASE_DELAY);
    Bottleneck found = report.bottleneck();
    assertEstimates(found.capacityBps(), capacityBps, 0.01);
    assertEstimates(found.crossBps(), path.crossBps(), 0.05);
    assertEstimates(found.bufferSeconds(), path.bufferSeconds(), 0.05);
    assertEstimates(found.bufferBytes(), path.bufferSeconds() * capacityBps / 8, 0.05);
    assertLoad(report, path.load(), 0.05);
    assertHonest(found.bufferPackets(), 50);
    assertThat(found.availableBps().value()).isLessThan(0.01 * capacityBps);
  }

  @Test
  void theSummaryIsOnePlainSentence() {
    assertThat(new SimulatedPath(1, 1e7, 1.15, 50).minute(BASE_DELAY).summary())
        .matches(
            "upload congested: 10\\.0 Mbit/s link full, offered 11\\d %, 5\\d ms of queue, 1\\d % lost");
  }

  @ParameterizedTest
  @CsvSource({"1e6,0.5", "1e7,0", "1e7,0.3", "1e7,0.7", "1e8,0.5"})
  void aLinkThatNeverOverflowsGetsOnlyABoundForItsBuffer(double capacityBps, double crossLoad) {
    SimulatedPath path = new SimulatedPath(2, capacityBps, crossLoad, 200);
    path.trainsPerSecond = capacityBps < 2e6 ? 1 : 4;
    PathReport report = path.minute(Hints.NONE);
    assertEstimates(report.bottleneck().capacityBps(), capacityBps, 0.01);
    assertLoad(report, path.load(), 0.04);
    assertEstimates(report.bottleneck().availableBps(), (1 - path.load()) * capacityBps, 0.1);
    assertAtMostABound(report.bottleneck().bufferSeconds(), path.bufferSeconds(), crossLoad);
  }

  @ParameterizedTest
  @CsvSource({"1e9,0", "1e9,0.5", "1e9,1.2", "1e10,0", "1e10,0.5", "1e10,1.2"})
  void aLinkTooFastForTheTimestampsGetsABoundForItsCapacity(double capacityBps, double crossLoad) {
    SimulatedPath path = new SimulatedPath(3, capacityBps, crossLoad, 50);
    Bottleneck found = path.minute(BASE_DELAY).bottleneck();
    assertBound(found.capacityBps(), capacityBps);
    assertThat(found.capacityBps().value()).isGreaterThan(3e8);
    assertHonest(found.load(), path.load());
    assertHonest(found.crossBps(), path.crossBps());
    assertHonest(found.bufferSeconds(), path.bufferSeconds());
  }

  @ParameterizedTest
  @ValueSource(doubles = {0, 0.3, 0.7, 0.95})
  void trainsSeeTheLoadThatAShaperHidesFromSmallProbes(double crossLoad) {
    SimulatedPath path = new SimulatedPath(4, 1e7, crossLoad, 50);
    path.bottleneck.burstBytes = 3100;
    PathReport report = path.minute(Hints.NONE);
    assertEstimates(report.bottleneck().capacityBps(), 1e7, 0.01);
    assertLoad(report, path.load(), 0.07);
    assertThat(report.notes()).anyMatch(note -> note.contains("shaper"));
  }

  @ParameterizedTest
  @CsvSource({"1e7,0,40e-6", "1e7,0.6,15e-6", "2e7,0.6,15e-6", "2e7,0.6,40e-6", "2e7,1.2,40e-6"})
  void aShapersLateTimerIsNeitherLoadNorASecondHop(
      double capacityBps, double crossLoad, double lateSeconds) {
    double[] capacityErrors = new double[9];
    double[] loadErrors = new double[capacityErrors.length];
    for (int seed = 0; seed < capacityErrors.length; seed++) {
      SimulatedPath path = new SimulatedPath(seed, capacityBps, crossLoad, 50);
      path.bottleneck.burstBytes = 3100;
      path.bottleneck.timerLateSeconds = lateSeconds;
      Bottleneck found = path.minute(BASE_DELAY).bottleneck();
      Estimate capacity = found.capacityBps();
      capacityErrors[seed] = capacity.known() ? Math.abs(capacity.value() / capacityBps - 1) : 1;
      loadErrors[seed] = found.load().known() ? found.load().value() - path.load() : 1;
    }
    assertThat(Stats.median(capacityErrors)).isLessThan(0.02);
    assertThat(Stats.median(loadErrors)).isBetween(-0.05, crossLoad == 0 ? 0.01 : 0.05);
  }

  @ParameterizedTest
  @CsvSource({
    "EXPONENTIAL,1e8,0.6,0.6",
    "IMIX,1e8,0.6,0.6",
    "FULL,3e7,0.8,0.9",
    "IMIX,1.2e7,0.5,0.6",
    "IMIX,2e7,0.6,1.2"
  })
  void aBusyHopBeforeTheBottleneckWidensTheIntervalsEnough(
      SimulatedLink.Sizes sizes, double hopBps, double hopLoad, double crossLoad) {
    for (int seed = 0; seed < 6; seed++) {
      SimulatedPath path = new SimulatedPath(seed, 1e7, crossLoad, 50);
      path.hops.add(0, new SimulatedLink(hopBps, hopLoad, 100));
      path.hops.forEach(hop -> hop.sizes = sizes);
      Bottleneck found = path.minute(BASE_DELAY).bottleneck();
      assertHonest(found.capacityBps(), 1e7);
      assertHonest(found.load(), path.load());
    }
  }

  @Test
  void withoutTrainsAShapersLoadIsOnlyABound() {
    SimulatedPath path = new SimulatedPath(5, 1e7, 0.7, 50);
    path.bottleneck.burstBytes = 3100;
    path.trainsPerSecond = 0;
    assertBound(path.minute(Hints.NONE).bottleneck().load(), path.load());
  }

  @Test
  void aBufferInBytesIsJudgedByTheLossOfLargePackets() {
    SimulatedPath path = new SimulatedPath(6, 2e7, 1.2, 10_000);
    path.bottleneck.bufferBytes = 100_000;
    PathReport report = path.minute(BASE_DELAY);
    assertThat(report.moments().loss()).isLessThan(0.04);
    assertLoad(report, path.load(), 0.05);
    assertEstimates(report.bottleneck().bufferBytes(), 100_000, 0.03);
  }

  @Test
  void aStandingQueueIsNotTakenForPropagation() {
    for (int seed = 0; seed < 20; seed++) {
      SimulatedPath path = new SimulatedPath(seed, 1e7, 1.3, 100);
      PathReport report = path.minute(Hints.NONE);
      assertBound(report.bottleneck().bufferSeconds(), path.bufferSeconds());
      assertThat(report.bottleneck().bufferSeconds().reason()).contains("base delay");
      assertThat(report.bottleneck().load().value()).isCloseTo(path.load(), within(0.05));
    }
  }

  @ParameterizedTest
  @ValueSource(doubles = {1e7, 1e9})
  void aBaseDelayGivenTooLowIsNoStandingQueue(double capacityBps) {
    SimulatedPath path = new SimulatedPath(7, capacityBps, 0.1, 50);
    assertHonest(path.minute(new Hints(null, null, 0.018)).bottleneck().load(), path.load());
  }

  @ParameterizedTest
  @ValueSource(doubles = {0, 0.6})
  void randomLossIsNotOverflow(double crossLoad) {
    SimulatedPath path = new SimulatedPath(8, 1e7, crossLoad, 50);
    path.randomLoss = 0.1;
    PathReport report = path.minute(BASE_DELAY);
    assertLoad(report, 0.9 * path.probeBps() / 1e7 + crossLoad, 0.03);
    assertAtMostABound(report.bottleneck().bufferSeconds(), path.bufferSeconds(), crossLoad);
    assertThat(report.notes()).anyMatch(note -> note.contains("not counted as overflow"));
    assertThat(report.schemes().get("II").reason()).isNotNull();
  }

  @Test
  void randomLossBesideOverflowIsTakenOut() {
    SimulatedPath path = new SimulatedPath(9, 1e7, 0, 50);
    path.bottleneck.load = time -> time % 4 < 2 ? 0.2 : 1.5;
    path.randomLoss = 0.1;
    PathReport report = path.minute(BASE_DELAY);
    assertLoad(report, 0.85 + path.probeBps() / 1e7, 0.1);
    assertEstimates(report.bottleneck().bufferSeconds(), 50 * 8 * 1365 / 1e7, 0.1);
  }

  @Test
  void aJitteryMediumIsNotAStandingQueue() {
    SimulatedPath path = new SimulatedPath(10, 1e7, 0.2, 50);
    path.jitterSeconds = 2e-3;
    path.randomLoss = 0.03;
    Bottleneck found = path.minute(BASE_DELAY).bottleneck();
    assertHonest(found.capacityBps(), 1e7);
    assertHonest(found.load(), path.load());
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void congestionOnTheWayBackIsNotBookedForward(boolean directionKnown) {
    SimulatedPath path = new SimulatedPath(11, 1e7, 0.5, 50);
    path.returnLink = new SimulatedLink(5e6, 1.2, 50);
    path.directionKnown = directionKnown;
    path.farClock = time -> 40e-6 * time;
    PathReport report = path.minute(BASE_DELAY);
    assertEstimates(report.bottleneck().capacityBps(), 1e7, 0.01);
    assertLoad(report, path.load(), 0.04);
    assertBound(report.bottleneck().bufferSeconds(), path.bufferSeconds());
    assertThat(report.delay().queueingP99Seconds()).isLessThan(0.01);
    assertThat(report.delay().rttP50Seconds()).isGreaterThan(0.1);
  }

  @ParameterizedTest
  @CsvSource({
    "0,2e7,0.5",
    "1,2e7,0.5",
    "0,1e8,0.5",
    "1,1e8,0.5",
    "0,1.2e7,1.2",
    "1,1.2e7,1.2",
    "0,2e7,1.2",
    "1,2e7,1.2",
    "1,1e8,1.2"
  })
  void aSecondBusyHopNeverMakesAFigureConfidentlyWrong(
      int position, double otherBps, double crossLoad) {
    SimulatedPath path = new SimulatedPath(12, 1e7, crossLoad, 50);
    path.hops.add(position, new SimulatedLink(otherBps, 0.6, 100));
    Bottleneck found = path.minute(BASE_DELAY).bottleneck();
    assertHonest(found.capacityBps(), 1e7);
    assertHonest(found.load(), path.load());
    assertHonest(found.bufferSeconds(), path.bufferSeconds());
  }

  @Test
  void probesOfManySizesTellTheBottleneckFromTheBusyHopsBehindIt() {
    SplittableRandom random = new SplittableRandom(13);
    List<SimulatedLink> hops =
        List.of(
            new SimulatedLink(4e7, 0.5, 100),
            new SimulatedLink(2e7, 1.1, 30),
            new SimulatedLink(3.5e7, 0.6, 100));
    hops.forEach(hop -> hop.sizes = Sizes.EXPONENTIAL);
    PathCollector collector =
        PathCollector.wholeRun("trace", new Hints(null, null, 0.0), Runnable::run);
    ProbeOutcome outcome = new ProbeOutcome();
    for (double sent = 1; sent < 40; sent += random.nextExponential() / 300) {
      int bytes = Sizes.EXPONENTIAL.draw(random);
      double time = sent;
      for (SimulatedLink hop : hops) {
        time = Double.isNaN(time) ? time : hop.pass(time, bytes, random);
      }
      outcome.reset(
          Math.round(1e9 * sent), bytes, Double.isNaN(time) ? Fate.LOST_FORWARD : Fate.RECEIVED);
      collector.onOutcome(Double.isNaN(time) ? outcome : outcome.arrivedAt(Math.round(1e9 * time)));
    }
    assertEstimates(collector.report().bottleneck().capacityBps(), 2e7, 0.001);
  }

  @ParameterizedTest
  @CsvSource({
    "FULL,0.6,M/D/1/K",
    "FULL,1.1,M/D/1/K",
    "EXPONENTIAL,0.6,M/M/1/K",
    "EXPONENTIAL,1.1,M/M/1/K"
  })
  void theFittingModelIsNamed(Sizes sizes, double crossLoad, String model) {
    SimulatedPath path = new SimulatedPath(14, 1e7, crossLoad, 30);
    path.bottleneck.sizes = sizes;
    PathReport report = path.minute(BASE_DELAY);
    assertThat(report.fit().model()).isEqualTo(model);
    assertEstimates(report.bottleneck().packetSizeBytes(), path.meanPacketBytes(), 0.2);
  }

  @Test
  void burstyTrafficFitsNeitherModel() {
    SimulatedPath path = new SimulatedPath(15, 1e7, 0, 200);
    path.bottleneck.load = time -> time % 0.3 < 0.1 ? 1.6 : 0.1;
    PathReport report = path.minute(BASE_DELAY);
    assertThat(report.fit().model()).isEqualTo("neither");
    assertEstimates(
        report.bottleneck().packetSizeBytes(),
        (6e6 + path.probeBps()) / 8 / (6e6 / 12_000 + 112),
        0.05);
  }

  @Test
  void aShapersCoarseTimerIsNotTakenForSmallPackets() {
    SimulatedPath path = new SimulatedPath(19, 2e7, 1.1, 100);
    path.bottleneck.tickSeconds = 60e-6;
    path.noiseSeconds = 1e-6;
    assertEstimates(path.minute(BASE_DELAY).bottleneck().bufferPackets(), 100, 0.1);
  }

  @Test
  void theSchemesRunOnTheEstimatedServiceRateWhateverTheClocks() {
    SimulatedPath path = new SimulatedPath(16, 1e7, 1.05, 30);
    path.bottleneck.sizes = Sizes.EXPONENTIAL;
    path.farClock = time -> -3600 + 80e-6 * time;
    Map<String, PathReport.Scheme> schemes = path.minute(Hints.NONE).schemes();
    double crossPps = path.crossBps() / 8 / Sizes.EXPONENTIAL.meanBytes;
    assertThat(schemes).hasSize(21);
    assertThat(schemes.get("II").crossPps()).isCloseTo(crossPps, within(0.2 * crossPps));
    assertThat(schemes.get("II").bufferPackets()).isCloseTo(30, within(6.0));
  }

  @Test
  void theFreeRoomIsWhatTheQueueLeavesOnAverage() {
    SimulatedPath path = new SimulatedPath(17, 1e7, 1.0, 40);
    path.bottleneck.sizes = Sizes.EXPONENTIAL;
    PathReport report =
        path.run(PathCollector.wholeRun("simulated", Hints.NONE, Runnable::run), 300);
    // In M/M/1/K the free places are geometric with ratio 1 / load.
    double places = 0;
    double total = 0;
    for (int free = 0; free <= 40; free++) {
      places += free * Math.pow(path.load(), -free);
      total += Math.pow(path.load(), -free);
    }
    assertEstimates(
        report.bottleneck().freeBufferBytes(), places / total * path.meanPacketBytes(), 0.15);
  }

  @Test
  void intervalsHoldTheTruthAtAboutTheirStatedRate() {
    SplittableRandom random = new SplittableRandom(18);
    int claims = 0;
    int held = 0;
    for (int seed = 0; seed < 60; seed++) {
      SimulatedPath path =
          new SimulatedPath(
              seed,
              5e6 * Math.pow(10, random.nextDouble()),
              random.nextDouble(0.3, 1.5),
              random.nextInt(20, 100));
      path.bottleneck.sizes = Sizes.values()[seed % 3];
      Bottleneck found = path.minute(BASE_DELAY).bottleneck();
      Estimate[] estimates = {found.capacityBps(), found.crossBps(), found.bufferSeconds()};
      double[] truths = {
        path.bottleneck.capacityBps.applyAsDouble(0), path.crossBps(), path.bufferSeconds()
      };
      for (int figure = 0; figure < truths.length; figure++) {
        if (estimates[figure].known()) {
          claims++;
          held +=
              estimates[figure].low() <= truths[figure]
                      && truths[figure] <= estimates[figure].high()
                  ? 1
                  : 0;
        }
      }
    }
    assertThat(claims).isGreaterThan(135);
    assertThat((double) held / claims).isGreaterThan(0.93);
  }
}
