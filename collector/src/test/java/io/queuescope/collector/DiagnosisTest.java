package io.queuescope.collector;

import static io.queuescope.collector.SimulatedPath.BASE_DELAY;
import static io.queuescope.collector.Truth.assertEstimates;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class DiagnosisTest {
  private static List<String> codes(PathReport report) {
    return report.findings().stream().map(Finding::code).toList();
  }

  @Test
  void aFastHealthyPathIsClearWithoutACapacity() {
    PathReport report = new SimulatedPath(1, 1e10, 0, 50).minute(Hints.NONE);
    assertThat(report.bottleneck().capacityBps().known()).isFalse();
    assertThat(report.state()).isEqualTo(PathState.CLEAR);
    assertThat(report.findings()).isEmpty();
  }

  @ParameterizedTest
  @CsvSource({"0.1,CLEAR", "0.7,BUSY", "1.2,CONGESTED"})
  void theStateFollowsTheLoad(double crossLoad, PathState state) {
    PathReport report = new SimulatedPath(2, 1e7, crossLoad, 50).minute(BASE_DELAY);
    assertThat(report.state()).isEqualTo(state).isEqualTo(report.forward().state());
    assertThat(report.reverse().state()).isEqualTo(PathState.CLEAR);
    assertThat(report.bottleneck()).isEqualTo(report.forward().bottleneck());
    // Probes that all passed prove nothing of what the buffer did to others.
    assertThat(report.summary()).doesNotContain("no overflow");
  }

  @Test
  void theWayBackGetsFiguresOfItsOwnAndLeadsTheSummary() {
    SimulatedPath path = new SimulatedPath(3, 1e8, 0, 50);
    path.returnLink = new SimulatedLink(1e7, 1.15, 50);
    PathReport report = path.minute(BASE_DELAY);
    assertThat(report.summary()).startsWith("download congested: ").contains("Mbit/s link full");
    assertThat(report.forward().state()).isEqualTo(PathState.CLEAR);
    assertThat(report.forward().loss()).isZero();
    double load = 1.15 + path.probeBps() / 1e7;
    PathReport.Direction back = report.reverse();
    assertEstimates(back.bottleneck().capacityBps(), 1e7, 0.01);
    assertEstimates(back.bottleneck().load(), load, 0.04);
    assertThat(back.loss()).isCloseTo(1 - 1 / load, within(0.04));
    assertThat(back.queueingP50Seconds()).isBetween(0.04, 0.06);
  }

  @ParameterizedTest
  @ValueSource(doubles = {0.02, 0.19})
  void lossAtRandomIsLossy(double loss) {
    SimulatedPath path = new SimulatedPath(4, 1e7, 0.1, 50);
    path.randomLoss = loss;
    PathReport report = path.minute(Hints.NONE);
    assertThat(report.state()).isEqualTo(PathState.LOSSY);
    assertThat(report.forward().loss()).isCloseTo(loss, within(3 * Math.sqrt(loss / 6000)));
    assertThat(report.summary()).startsWith("upload lossy");
  }

  @Test
  void lossThatHasJustBegunChangesAWindowsStateWithinSeconds() {
    SimulatedPath path = new SimulatedPath(5, 1e7, 0.1, 50);
    PathCollector collector = SimulatedPath.window(Hints.NONE, 60);
    assertThat(path.run(collector, 70).state()).isEqualTo(PathState.CLEAR);
    path.feed(collector, 2);
    assertThat(collector.moved()).isFalse();
    path.randomLoss = 0.15;
    path.feed(collector, 2);
    assertThat(collector.moved()).isTrue();
    assertThat(collector.report().state()).isEqualTo(PathState.LOSSY);
    assertThat(collector.moved()).isFalse();
  }

  /** A link that is offered 1.3 times its rate drops 23 %, once its buffer has filled. */
  @ParameterizedTest
  @CsvSource({"1e7, 100, 1.5", "1e8, 100, 1.5", "1e8, 10, 4.5"})
  void anOverloadThatHasJustBegunIsCongestionWithinSeconds(
      double capacityBps, double rate, double seconds) {
    for (int seed = 0; seed < 5; seed++) {
      SimulatedPath path = new SimulatedPath(seed, capacityBps, 0, 50);
      path.ratePerSecond = rate;
      path.trainsPerSecond = rate / 25;
      PathCollector collector = SimulatedPath.window(Hints.NONE, 60);
      path.feed(collector, 70);
      path.bottleneck.load = time -> 1.3;

      PathReport report = path.run(collector, seconds);

      assertThat(report.state()).as("seed %d", seed).isEqualTo(PathState.CONGESTED);
      assertThat(report.summary()).startsWith("upload congested");
    }
  }

  @Test
  void aGivenCapacityIsThatOfTheWayOut() {
    PathReport report = new SimulatedPath(13, 1e7, 0.1, 50).minute(new Hints(1e7, null, null));
    assertThat(report.forward().bottleneck().capacityBps()).isEqualTo(Estimate.given(1e7));
    assertThat(report.reverse().bottleneck().capacityBps().known()).isFalse();
  }

  @Test
  void echoesThatAHostLimitsAreNoLoss() {
    SimulatedPath path = new SimulatedPath(14, 1e7, 0.7, 500);
    path.farStamps = false;
    path.randomLoss = 0.2;
    PathCollector collector = SimulatedPath.window(Hints.NONE, 60);
    collector.onRemarks(new Remarks(List.of(new Finding("rate_limited", "limited")), null));
    PathReport report = path.run(collector, 60);
    assertThat(report.state()).isEqualTo(PathState.BUSY);
    assertThat(report.summary()).doesNotContain("lost");
  }

  @Test
  void packetsWithoutTimesStillShowTheLoss() {
    PathCollector collector = SimulatedPath.window(Hints.NONE, 60);
    for (long packet = 0; packet < 100; packet++) {
      collector.onOutcome(new ProbeOutcome().reset(packet * 20_000_000, 200, Fate.RECEIVED));
    }
    assertThat(collector.report().summary()).startsWith("0 % lost, but the queue is unknown");
  }

  @ParameterizedTest
  @ValueSource(doubles = {0, 0.002})
  void aLostRepliesMissingSendTimeIsNoFullBuffer(double queueSeconds) {
    SplittableRandom random = new SplittableRandom(15);
    PathCollector collector = SimulatedPath.window(Hints.NONE, 60);
    boolean lost = false;
    for (long sendNs = 0; sendNs < 30e9; sendNs += (long) (1e7 * random.nextExponential())) {
      boolean nextLost = random.nextInt(20) == 0;
      double waitSeconds = random.nextInt(10) == 0 ? queueSeconds * random.nextDouble() : 0;
      // Without the next reply, the reflector's own stamp stands, which is 30 us too early.
      long backNs =
          (long) (1e6 + 1e9 * waitSeconds + 1000 * random.nextExponential())
              + (nextLost ? 30_000 : 0);
      long thereNs = sendNs + 1_000_000 + random.nextInt(1000);
      ProbeOutcome outcome =
          new ProbeOutcome()
              .reset(sendNs, 106, lost ? Fate.LOST_REVERSE : Fate.RECEIVED)
              .atTrainPosition(0);
      collector.onOutcome(
          lost ? outcome : outcome.arrivedAt(thereNs).repliedAt(thereNs, thereNs + backNs));
      lost = nextLost;
    }
    assertThat(collector.report().reverse().state()).isEqualTo(PathState.LOSSY);
  }

  @Test
  void jitterIsTheMeanChangeInDelay() {
    // Two exponential delays differ by their mean, on average.
    SimulatedPath path = new SimulatedPath(6, 1e9, 0, 50);
    path.jitterSeconds = 200e-6;
    PathReport report = path.minute(Hints.NONE);
    assertThat(report.forward().jitterSeconds()).isCloseTo(200e-6, within(15e-6));
    assertThat(report.reverse().jitterSeconds()).isLessThan(15e-6);
  }

  @Test
  void echoesGiveARoundTripAndNoDirection() {
    SimulatedPath path = new SimulatedPath(7, 1e7, 1.2, 50);
    path.farStamps = false;
    path.directionKnown = false;
    PathReport report = path.minute(BASE_DELAY);
    assertThat(report.forward()).isNull();
    assertThat(report.reverse()).isNull();
    assertEstimates(report.roundTrip().bottleneck().capacityBps(), 1e7, 0.01);
    assertThat(report.summary()).startsWith("congested").endsWith("the direction is unknown");
  }

  @Test
  void packetsThatAreTooLargeAreAFindingAndNoLoss() {
    SimulatedPath path = new SimulatedPath(8, 1e7, 0.1, 50);
    path.mtuBytes = 1300;
    path.marksTrains = true;
    PathReport report = path.minute(Hints.NONE);
    assertThat(codes(report)).containsExactly("mtu");
    assertThat(report.state()).isEqualTo(PathState.CLEAR);
    assertThat(report.forward().loss()).isZero();
    assertThat(report.plan().forward()).anyMatch(train -> train.sizeBytes() < 1300);
  }

  @Test
  void aCoarseClockIsAFindingAndNoQueue() {
    SimulatedPath path = new SimulatedPath(9, 1e8, 0, 50);
    path.farClock = time -> -(time % 0.004);
    PathReport report = path.minute(Hints.NONE);
    assertThat(codes(report)).containsExactly("coarse_clock");
    assertThat(report.state()).isEqualTo(PathState.CLEAR);
    Truth.assertHonest(report.bottleneck().capacityBps(), 1e8);
  }

  @Test
  void aSenderThatIsMostlyLateIsNotCalledPoisson() {
    PathCollector collector = SimulatedPath.window(Hints.NONE, 60);
    SimulatedPath path = new SimulatedPath(10, 1e7, 0.3, 50);
    for (int instant = 0; instant < 3000; instant++) {
      collector.onEvent(PathEvent.LATE_SEND, 0);
      path.feed(collector, 1e-9);
    }
    assertThat(codes(collector.report())).containsExactly("sender_late");
    assertThat(collector.report().source().poisson()).isFalse();
    assertThat(path.run(collector, 70).source().poisson()).isTrue();
  }

  @Test
  void aFilesWindowThatWasMostlyAnsweredIsNotDown() {
    SimulatedPath path = new SimulatedPath(11, 1e7, 0.1, 50);
    path.down = time -> time > 15;
    PathCollector collector = SimulatedPath.window(Hints.NONE, 20);
    collector.onSource(new PathSource("stamp", "capture", true, Map.of()));
    PathReport report = path.run(collector, 20);
    assertThat(report.state()).isEqualTo(PathState.LOSSY);
    assertThat(report.summary()).contains("mostly in outages");
  }

  @Test
  void aSourcesCauseLeadsTheSummaryOfAPathThatIsDown() {
    SimulatedPath path = new SimulatedPath(12, 1e7, 0.1, 50);
    path.down = time -> true;
    PathCollector collector = SimulatedPath.window(Hints.NONE, 20);
    collector.onRemarks(
        new Remarks(
            List.of(
                new Finding("route_changed", "the route changed"),
                new Finding("port_closed", "port 862 is closed")),
            null));
    PathReport report = path.run(collector, 5);
    assertThat(report.state()).isEqualTo(PathState.DOWN);
    assertThat(report.summary()).isEqualTo("the path is down: port 862 is closed");
  }
}
