package io.queuescope.agent.replay;

import static io.queuescope.agent.replay.SyntheticCapture.ns;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import io.queuescope.agent.Cli;
import io.queuescope.agent.replay.Analysis.Found;
import io.queuescope.agent.replay.Packets.End;
import io.queuescope.agent.replay.SyntheticCapture.Frame;
import io.queuescope.collector.Discipline;
import io.queuescope.collector.Estimate;
import io.queuescope.collector.Fate;
import io.queuescope.collector.Finding;
import io.queuescope.collector.PathEvent;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** TCP transfers, against the truth of a packet simulation. */
class TransferTest {
  enum Place {
    SENDER,
    BETWEEN,
    RECEIVER;

    SyntheticCapture of(TcpRun run) {
      return List.of(run.atSender, run.atRouter, run.atReceiver)
          .get(List.of(values()).indexOf(this));
    }
  }

  /** 8 Mbit/s and 30 ms, with 60 ms of buffer. */
  private final TcpRun bloated = new TcpRun(8e6, 0.03, 60_000);

  private final TcpRun roomy = new TcpRun(50e6, 0.04, 1_000_000);

  @ParameterizedTest
  @EnumSource
  void aFullLinkShowsItsCapacityBufferAndRoundTripsFromAnyPlace(Place place) {
    Found path = path(place.of(bloated.run()));

    assertFullLink(path);
    assertThat(path.detail("captured_at")).startsWithIgnoringCase(place.name());
    assertThat(path.source.poisson()).isFalse();
    assertThat(path.remarks.discipline()).isEqualTo(Discipline.FIFO);
    assertThat(path.remarks.transfer().reason())
        .matches("[78]\\.\\d\\d Mbit/s link full; its 5\\d\\.\\d ms buffer .*");
    long[] roundTripsNs = path.roundTripsNs();
    double median =
        bloated.roundTrips.stream().sorted().toList().get(bloated.roundTrips.size() / 2);
    assertThat(roundTripsNs[0] / 1e9).isBetween(0.03, 0.034);
    assertThat(roundTripsNs[roundTripsNs.length / 2] / 1e9).isCloseTo(median, withinPercentage(5));
  }

  @ParameterizedTest
  @EnumSource
  void randomLossIsCountedAndBlamed(Place place) {
    roomy.lossShare = 0.01;
    roomy.seconds = 20;

    Found path = path(place.of(roomy.run()));

    assertThat(limit(path)).isEqualTo("loss");
    assertThat(path.count(Fate.LOST_FORWARD)).isCloseTo(roomy.segmentsLost, within(2L));
    assertThat(path.count(PathEvent.SENT)).isCloseTo(roomy.segmentsSent, within(30L));
    assertHolds(capacity(path), 50e6);
  }

  @ParameterizedTest
  @EnumSource
  void aPolicerIsToldFromTheLineBehindIt(Place place) {
    roomy.policerBps = 5e6;
    roomy.seconds = 20;

    Found path = path(place.of(roomy.run()));

    assertThat(limit(path)).isEqualTo("policer");
    assertThat(capacity(path).value()).isCloseTo(5e6, withinPercentage(5));
    assertThat(path.remarks.bottleneck().bufferSeconds().value()).isNull();
  }

  @ParameterizedTest
  @EnumSource
  void aSmallWindowIsBlamedWithOrWithoutTheHandshake(Place place) {
    roomy.windowBytes = 24_000;
    SyntheticCapture whole = place.of(roomy.run());

    for (SyntheticCapture capture : List.of(whole, from(whole, 2))) {
      Found path = path(capture);

      assertThat(limit(path)).isEqualTo("receiver");
      assertThat(path.remarks.transfer().throughputBps())
          .isCloseTo(16 * 1514 * 8 / 0.04, withinPercentage(3));
      assertHolds(capacity(path), 50e6);
    }
  }

  @ParameterizedTest
  @EnumSource
  void aSenderThatPausesIsBlamedAndDelayedAcknowledgementsMakeNoQueue(Place place) {
    roomy.messageSegments = 5;
    roomy.messagePeriod = 0.4;

    Found path = path(place.of(roomy.run()));

    assertThat(limit(path)).isEqualTo("sender");
    assertThat(path.roundTripsNs()).isNotEmpty();
    assertThat(path.roundTripsNs()[path.roundTripsNs().length - 1]).isLessThan(42_000_000);
  }

  @ParameterizedTest
  @EnumSource
  void aSharedLinksCapacityIsNotTheTransfersShare(Place place) {
    bloated.crossBps = 3e6;

    Found path = path(place.of(bloated.run()));

    assertThat(capacity(path).value()).isCloseTo(8e6, withinPercentage(2));
    assertThat(path.remarks.transfer().reason()).contains("of which this gets");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "offload",
        "stretched acknowledgements",
        "no SACK",
        "no timestamps",
        "wrap-around",
        "IPv6"
      })
  void otherStacksGiveTheSameAnswerAtTheSender(String oddity) {
    switch (oddity) {
      case "offload" -> bloated.segmentsPerFrame = 3;
      case "stretched acknowledgements" -> bloated.segmentsPerAck = 3;
      case "no SACK" -> bloated.sack = false;
      case "no timestamps" -> bloated.timestamps = false;
      case "wrap-around" -> bloated.initialSequence = -2_000_000;
      default -> {
        bloated.sender = new End("2001:db8::1", 443);
        bloated.receiver = new End("2001:db8::2", 40_000);
        bloated.initialSequence = Integer.MAX_VALUE - 2_000_000;
      }
    }

    Found path = path(bloated.run().atSender);

    assertFullLink(path);
    assertThat(path.count(PathEvent.SENT)).isEqualTo(bloated.segmentsSent);
    assertThat(path.count(Fate.LOST_FORWARD)).isCloseTo(bloated.segmentsLost, within(1L));
  }

  @ParameterizedTest
  @EnumSource
  void reorderingIsNoLoss(Place place) {
    roomy.windowBytes = 60_000;
    roomy.reorderedShare = 0.02;

    Found path = path(place.of(roomy.run()));

    assertThat(path.count(Fate.LOST_FORWARD)).isZero();
    assertThat(path.count(PathEvent.REORDERED) > 50).isEqualTo(place == Place.RECEIVER);
  }

  @ParameterizedTest
  @EnumSource
  void whatTheCaptureMissedIsNoLoss(Place place) {
    roomy.windowBytes = 60_000;
    Random random = new Random(4);

    Found path = path(place.of(roomy.run()).map(frame -> random.nextInt(30) == 0 ? null : frame));

    assertThat(path.count(Fate.LOST_FORWARD)).isZero();
    assertThat(path.remarks.findings()).extracting(Finding::code).containsExactly("missed_packets");
  }

  @ParameterizedTest
  @EnumSource
  void oneDirectionAloneGivesRatesAndLossButNoRoundTrips(Place place) {
    SyntheticCapture both = place.of(bloated.run());

    for (boolean data : new boolean[] {true, false}) {
      Found path =
          path(both.map(frame -> (frame.bytes()[26] == (byte) 198) == data ? frame : null));

      assertThat(path.remarks.findings()).extracting(Finding::code).containsExactly("one_sided");
      assertThat(path.roundTripsNs()).isEmpty();
      assertThat(path.count(Fate.LOST_FORWARD)).isBetween(1L, (long) bloated.segmentsLost);
      assertThat(capacity(path).value()).isCloseTo(8e6, withinPercentage(3));
    }
  }

  @Test
  void withoutTimestampsTheReceiverCannotTellRandomLossFromAFullLink() {
    roomy.lossShare = 0.01;
    roomy.timestamps = false;

    Found path = path(roomy.run().atReceiver);

    assertThat(limit(path)).isEqualTo("unknown");
    assertThat(path.remarks.findings()).extracting(Finding::code).containsExactly("queue_unseen");
  }

  @Test
  void aCaptureThatStartsBehindAStandingQueueLeavesTheBufferOpen() {
    Estimate buffer = path(from(bloated.run().atSender, 3)).remarks.bottleneck().bufferSeconds();

    assertHolds(buffer, 0.06);
  }

  @Test
  void segmentsSeenTwiceAreNoRetransmissions() {
    SyntheticCapture once = bloated.run().atSender;
    SyntheticCapture twice = once.map(frame -> frame);
    once.frames()
        .forEach(
            frame -> twice.add(new Frame(frame.timeNs() + 1000, frame.bytes(), frame.wireBytes())));

    Analysis analysis = Analysis.of(twice);

    assertThat(analysis.findingCodes()).containsExactly("seen_twice");
    assertThat(analysis.onlyPath().outcomes).isEqualTo(path(once).outcomes);
  }

  @Test
  void overManyLinksTheLimitIsRightAndTheIntervalsHold() {
    Random random = new Random(9);
    int known = 0;
    for (int trial = 0; trial < 12; trial++) {
      double capacityBps = 2e6 * Math.pow(10, random.nextDouble());
      double roundTrip = 0.01 + 0.05 * random.nextDouble();
      double bufferSeconds = roundTrip * (1 + random.nextDouble());
      TcpRun run =
          new TcpRun(capacityBps, roundTrip, (int) (bufferSeconds * capacityBps / 8) + 3000);
      run.crossBps = trial % 3 * 0.25 * capacityBps;
      run.random = new Random(trial);

      Found path = path(Place.values()[trial / 4].of(run.run()));

      assertThat(limit(path)).isEqualTo("bottleneck");
      assertHolds(capacity(path), capacityBps);
      assertHolds(path.remarks.bottleneck().bufferSeconds(), 8 * run.bufferBytes / capacityBps);
      known +=
          capacity(path).known() && Math.abs(capacity(path).value() / capacityBps - 1) < 0.03
              ? 1
              : 0;
    }
    assertThat(known).isGreaterThanOrEqualTo(10);
  }

  @Test
  void ofManyTransfersTheLargestAreKeptAndComeFirstEvenIfTheyStartLast(@TempDir Path folder) {
    for (int host = 0; host < 250; host++) {
      TcpRun small = new TcpRun(1e7, 0.01, 100_000);
      small.receiver = new End("10.0.0." + host, 40_000);
      small.start = 0.01 * host;
      small.seconds = 0.2;
      small.messageSegments = 10;
      small.messagePeriod = 1;
      small.atSender = bloated.atSender;
      small.run();
    }
    bloated.start = 3;
    Path file = bloated.run().atSender.write(folder.resolve("many.pcap"));

    JsonNode report = Cli.run("replay", file, "--json").json();
    List<String> lines = Cli.run("replay", file).out().lines().toList();

    assertThat(report.get("paths")).hasSize(100);
    assertThat(report.at("/paths/0/name").asText()).isEqualTo("198.51.100.1 > 192.0.2.1 tcp");
    assertThat(report.at("/paths/0/transfer/limited_by").asText()).isEqualTo("bottleneck");
    assertThat(report.at("/capture/notes").toString()).contains("100 largest");
    assertThat(lines.get(0)).contains("link full");
    assertThat(lines).hasSizeLessThan(50).anyMatch(line -> line.contains("and 91 more"));
  }

  @ParameterizedTest
  @CsvSource({"1, 0.25", "3, 0.2", "4, 0.45", "12, 0.4"})
  void aStreamOfBurstsIsNoFullLinkAtItsOwnRate(int segments, double load) {
    TcpRun stream = new TcpRun(3e6, 0.05, 60_000);
    stream.messageSegments = segments;
    stream.messagePeriod = segments * 8 * TcpRun.FRAME_BYTES / (load * 3e6);
    stream.run();

    for (Place place : Place.values()) {
      Found path = path(place.of(stream));
      assertThat(limit(path)).as(place.name()).isEqualTo("sender");
      assertHolds(capacity(path), 3e6);
    }
  }

  @Test
  void aPolicersIntervalHoldsItsRateThoughALongRoundTripLeavesItUnused() {
    TcpRun far = new TcpRun(75e6, 0.15, 1_000_000);
    far.policerBps = 7.5e6;
    far.seconds = 12;

    assertHolds(capacity(path(far.run().atSender)), 7.5e6);
  }

  @Test
  void aCaptureThatEndsInSlowStartDoesNotBlameTheSender() {
    TcpRun cut = new TcpRun(100e6, 0.2, 4_000_000);
    cut.seconds = 1;

    Found path = path(cut.run().atSender);

    assertThat(limit(path)).isEqualTo("unknown");
    assertThat(path.remarks.transfer().reason()).endsWith("capture for longer");
  }

  @Test
  void aQueueThatStoodBeforeTheCaptureBeganIsNotTheSendersFault() {
    bloated.windowBytes = 64_000;
    SyntheticCapture late = new SyntheticCapture();
    bloated.run().atSender.frames().stream()
        .filter(frame -> frame.timeNs() > SyntheticCapture.ns(3))
        .forEach(late::add);

    assertThat(limit(path(late))).isNotEqualTo("sender");
    TcpRun paced = new TcpRun(8e6, 0.03, 60_000);
    paced.messageSegments = 2;
    paced.messagePeriod = 0.01;
    SyntheticCapture alike = new SyntheticCapture();
    paced.run().atSender.frames().stream()
        .filter(frame -> frame.timeNs() > SyntheticCapture.ns(3))
        .forEach(alike::add);
    assertThat(path(alike).remarks.transfer().reason()).endsWith("give --base-delay");
  }

  @Test
  void aSlowPolicerIsNoRandomLoss() {
    TcpRun slow = new TcpRun(16e6, 0.016, 1_000_000);
    slow.policerBps = 1.6e6;

    Found path = path(slow.run().atSender);

    assertThat(limit(path)).isEqualTo("policer");
    assertThat(capacity(path).value()).isCloseTo(1.6e6, withinPercentage(3));
  }

  @Test
  void aLaterConnectionsLongerRouteIsNoQueue() {
    TcpRun first = new TcpRun(50e6, 0.03, 1_000_000);
    first.messageSegments = 2;
    first.messagePeriod = 100;
    roomy.windowBytes = 24_000;
    roomy.receiver = new End("192.0.2.1", 40_001);
    roomy.start = 1;
    roomy.atSender = first.run().atSender;

    assertThat(limit(path(roomy.run().atSender))).isEqualTo("receiver");
  }

  @Test
  void eachWindowHasItsOwnVerdict(@TempDir Path folder) {
    TcpRun later = new TcpRun(8e6, 0.03, 60_000);
    later.windowBytes = 12_000;
    later.receiver = new End("192.0.2.1", 40_001);
    later.start = 10;
    later.atSender = bloated.run().atSender;
    Path file = later.run().atSender.write(folder.resolve("two.pcap"));

    JsonNode report = Cli.run("replay", file, "--json", "--window", "10s").json();

    assertThat(report.at("/windows/0/paths/0/transfer/limited_by").asText())
        .isEqualTo("bottleneck");
    assertThat(report.at("/windows/1/paths/0/transfer/limited_by").asText()).isEqualTo("receiver");
  }

  private static void assertFullLink(Found path) {
    assertThat(limit(path)).isEqualTo("bottleneck");
    assertThat(capacity(path).value()).isCloseTo(8e6, withinPercentage(2));
    Estimate buffer = path.remarks.bottleneck().bufferSeconds();
    assertThat(buffer.known()).as(buffer.toString()).isTrue();
    assertThat(buffer.value()).isCloseTo(0.06, withinPercentage(10));
  }

  /** The figure is an interval around the truth, or a bound below it. */
  private static void assertHolds(Estimate figure, double truth) {
    assertThat(figure.value()).as(figure.toString()).isNotNull();
    assertThat(truth)
        .as(figure.toString())
        .isBetween(
            figure.known() ? figure.low() : figure.value(),
            figure.known() ? figure.high() : Double.MAX_VALUE);
  }

  private static SyntheticCapture from(SyntheticCapture capture, double seconds) {
    return capture.map(frame -> frame.timeNs() < ns(seconds) ? null : frame);
  }

  private static Found path(SyntheticCapture capture) {
    return Analysis.of(capture).onlyPath();
  }

  private static String limit(Found path) {
    return path.remarks.transfer().limitedBy();
  }

  private static Estimate capacity(Found path) {
    return path.remarks.bottleneck().capacityBps();
  }
}
