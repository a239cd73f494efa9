package io.queuescope.probe.simulation;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.queuescope.collector.Discipline;
import io.queuescope.collector.Estimate;
import io.queuescope.collector.Finding;
import io.queuescope.collector.Hints;
import io.queuescope.collector.PathCollector;
import io.queuescope.collector.PathReport;
import io.queuescope.collector.PathState;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * The schedule and the collector's plans together, on paths that need other than the usual trains.
 */
class AdaptingTest {
  private static final int ETHERNET_BYTES = 14;

  private final Clock clock = new Clock(1);

  private SimulatedProbing probing(List<Element> out, List<Element> back) {
    return new SimulatedProbing(
        clock,
        out,
        back,
        PathCollector.sliding("p", Hints.NONE, Duration.ofSeconds(60), Runnable::run));
  }

  @ParameterizedTest
  @CsvSource({"1280,true", "1392,false", "576,true"})
  void aBlackHoleIsNarrowedToTheByteAndIsNoLoss(int mtuBytes, boolean onTheWayOut) {
    List<Element> narrow =
        List.of(
            Element.blackHole(mtuBytes + ETHERNET_BYTES), Link.line(clock, 2e7, Buffer.fifo(100)));
    PathReport report =
        probing(onTheWayOut ? narrow : List.of(), onTheWayOut ? List.of() : narrow).run(110);
    assertThat(report.findings())
        .containsExactly(
            new Finding(
                "mtu",
                "packets above "
                    + mtuBytes
                    + " bytes vanish on the way "
                    + (onTheWayOut ? "out" : "back")));
    assertThat(report.state()).isEqualTo(PathState.CLEAR);
    PathReport.Direction seen = onTheWayOut ? report.forward() : report.reverse();
    assertThat(seen.bottleneck().capacityBps().value()).isCloseTo(2e7, within(4e5));
  }

  @Test
  void probingBacksOffOnASlowLinkAndRecoversWhenItSpeedsUp() {
    Link link = Link.line(clock, 128e3, Buffer.fifo(50));
    SimulatedProbing probing = probing(List.of(link), List.of());
    probing.run(30);
    double bitsBefore = probing.outBits;
    probing.run(60);
    assertThat((probing.outBits - bitsBefore) / 60).isLessThan(0.15 * 128e3);

    link.changeRate(2e7);
    assertThat(probing.run(70).bottleneck().capacityBps().value()).isCloseTo(2e7, within(4e5));
    bitsBefore = probing.outBits;
    probing.run(20);
    assertThat((probing.outBits - bitsBefore) / 20).isGreaterThan(100e3);
  }

  @ParameterizedTest
  @CsvSource({"2e6", "2e7", "2e8"})
  void longTrainsLoseNothingOnAnIdleLinkWithABufferOf25Ms(double bps) {
    int packets = (int) Math.ceil(0.025 * bps / (8 * 1442)) + 8;
    PathReport report =
        probing(List.of(Link.line(clock, bps, Buffer.fifo(packets))), List.of()).run(90);
    assertThat(report.probes().lost()).isZero();
    assertThat(report.state()).isEqualTo(PathState.CLEAR);
  }

  @Test
  void aShallowBufferCutsLongTrainsOnlyUntilItIsFound() {
    SimulatedProbing probing = probing(List.of(Link.line(clock, 1e8, Buffer.fifo(20))), List.of());
    long lost = probing.run(40).probes().lost();
    PathReport later = probing.run(120);
    assertThat(later.probes().lost()).isEqualTo(lost);
    assertThat(later.state()).isEqualTo(PathState.CLEAR);
    assertThat(later.bottleneck().capacityBps().value()).isCloseTo(1e8, within(2e6));
  }

  @Test
  void aPolicerIsRememberedAndNotDrainedInEveryWindow() {
    Link policer = Link.policer(clock, 5e6, 70_000);
    SimulatedProbing probing =
        probing(List.of(Link.line(clock, 2e8, Buffer.fifo(1000)), policer), List.of());
    long lost = probing.run(120).probes().lost();
    for (int window = 0; window < 3; window++) {
      PathReport report = probing.run(60);
      assertThat(report.probes().lost()).isEqualTo(lost);
      assertThat(report.forward().discipline()).isEqualTo(Discipline.POLICER);
      assertThat(report.bottleneck().capacityBps().value()).isCloseTo(5e6, within(3e5));
    }

    policer.changeRate(1e9);
    assertThat(probing.run(330).bottleneck().capacityBps().value()).isCloseTo(2e8, within(1e7));
  }

  @Test
  void aCardsTimerIsNotTakenForAShaper() {
    Link line = Traffic.poisson(Link.line(clock, 2e8, Buffer.fifo(1000)), 0.1);
    PathReport report = probing(List.of(line, Batcher.timer(clock, 125e-6)), List.of()).run(40);
    assertThat(report.findings()).extracting(Finding::code).containsExactly("batched_arrivals");
    assertThat(report.notes()).noneMatch(note -> note.contains("token-bucket"));
    assertThat(report.bottleneck().utilization().value()).isCloseTo(0.1, within(0.04));
  }

  @Test
  void aShaperThatIsNearlyAsFastAsTheSenderIsNotBelowItsBound() {
    // In groups the sender manages 10 Gbit/s, so its longest train passes on the tokens.
    Link shaper = Link.shaper(clock, 8.5e9, 50_000, Buffer.fifo(1000));
    Estimate capacity = probing(List.of(shaper), List.of()).run(60).bottleneck().capacityBps();
    assertThat(capacity.known()).isFalse();
    assertThat(capacity.value()).isBetween(5e9, 8.5e9);
  }

  @Test
  void aReflectorThatOnlyMirrorsLeavesAFasterWayBackABound() {
    SimulatedProbing probing =
        probing(
            List.of(Link.line(clock, 1e7, Buffer.fifo(100))),
            List.of(Link.line(clock, 1e8, Buffer.fifo(100))));
    probing.shapesReplies = false;
    PathReport.Bottleneck back = probing.run(60).reverse().bottleneck();
    assertThat(back.capacityBps().known()).isFalse();
    assertThat(back.capacityBps().value()).isBetween(9e6, 1e8);
  }
}
