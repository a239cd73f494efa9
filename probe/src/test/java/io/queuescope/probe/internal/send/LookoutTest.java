package io.queuescope.probe.internal.send;

import static io.queuescope.probe.internal.send.SimulatedPath.TARGET;
import static io.queuescope.probe.internal.send.SimulatedPath.singles;
import static org.assertj.core.api.Assertions.assertThat;

import io.queuescope.collector.ProbePlan;
import io.queuescope.probe.internal.net.IcmpError;
import io.queuescope.probe.live.PathSettings;
import io.queuescope.probe.stamp.StampKey;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The findings that the sender makes of what it sees beside the outcomes. */
class LookoutTest {
  private static final ProbePlan CHASED =
      new ProbePlan(
          List.of(
              new ProbePlan.Train(0.7, null, null, false),
              new ProbePlan.Train(0.3, null, null, true)),
          List.of(),
          null);

  private final SimulatedPath path = new SimulatedPath();
  private final Journal journal = path.journal;

  @ParameterizedTest
  @CsvSource({
    "PORT_CLOSED, 1, 'port_closed: UDP port 862 is closed at 192.0.2.1'",
    "PORT_CLOSED, 9, 'port_closed: UDP port 862 is closed, says 192.0.2.9 on the way'",
    "PROHIBITED, 9, 'prohibited: a filter at 192.0.2.9'",
    "NO_ROUTE, 9, 'no_route: 192.0.2.9 has no route to 192.0.2.1'",
    "TTL_EXCEEDED, 9, 'ttl_exceeded: the probes'' TTL of 255 runs out at 192.0.2.9'"
  })
  void anIcmpErrorIsTheCauseForAsLongAsNothingAnswers(IcmpError.Kind kind, int host, String text) {
    path.start(singles()).run(2);
    path.network =
        trip -> {
          trip.dropForward = true;
          trip.error = trip.index % 100 == 0 ? kind : null;
          trip.errorHost = host;
        };
    path.run(10);
    assertThat(journal.findings()).singleElement().asString().startsWith(text);
    assertThat(journal.remarks).as("none, then this one").hasSize(2);

    assertThat(path.finish().remarks).hasSize(3);
    assertThat(journal.findings()).isEmpty();
  }

  @Test
  void errorsAmongRepliesAreNoCause() {
    path.start(singles()).run(1);
    path.network =
        trip -> {
          trip.dropForward = trip.index % 2 == 0;
          trip.error = trip.dropForward ? IcmpError.Kind.NO_ROUTE : null;
        };
    path.run(10).finish();

    assertThat(journal.remarks).allMatch(remarks -> remarks.findings().isEmpty());
  }

  @Test
  void plainSilenceSuggestsTheOtherProtocolsAndAnotherAddress() {
    path.network = trip -> trip.dropForward = trip.target.equals(TARGET);
    path.start(singles()).run(1.5);
    assertThat(journal.findings()).isEmpty();
    assertThat(path.prober.addressDead()).isFalse();

    path.run(2);
    assertThat(journal.findings())
        .singleElement()
        .asString()
        .contains("no_answer", "twamp or icmp");
    assertThat(path.prober.addressDead()).isTrue();

    path.prober.change(singles().build().with(new InetSocketAddress("192.0.2.7", 862), 100, 0));
    path.run(5).network = trip -> trip.dropForward = true;
    assertThat(path.run(50).prober.addressDead()).as("it has worked").isFalse();
    assertThat(journal.findings()).isEmpty();
    assertThat(path.run(11).prober.addressDead()).isTrue();
  }

  @Test
  void repliesOfAReflectorWithoutTheKeyAreNotAuthentic() {
    path.start(singles().key(StampKey.of(new byte[32]))).run(1).finish();

    assertThat(journal.findings()).singleElement().asString().startsWith("not_authentic");
  }

  @Test
  void aPortThatAloneIsBlockedIsAFindingUntilItWorksAgain() {
    path.start(singles()).run(2).network = trip -> trip.dropForward = trip.sourcePort == 40_000;
    path.run(13);
    assertThat(journal.findings()).singleElement().asString().contains("port_changed", "40000");
    assertThat(path.run(100).retries).hasSizeLessThan(30);
    assertThat(journal.findings()).hasSize(1);

    path.network = trip -> {};
    assertThat(path.run(35).journal.findings()).isEmpty();
    assertThat(path.openSockets).isOne();
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 5})
  void aBlockedSecondPortIsAFindingTooAndIsReplaced(int workedSeconds) {
    path.start(PathSettings.to(TARGET)).prober.follow(CHASED);
    path.run(workedSeconds).network = trip -> trip.dropForward = trip.sourcePort == 40_001;
    path.run(12);

    assertThat(journal.findings()).singleElement().asString().contains("port_changed", "40001");
    assertThat(path.trips).anyMatch(trip -> trip.sourcePort == 40_002);
  }

  @ParameterizedTest
  @ValueSource(doubles = {0.1, 0.3, 0.6})
  void aLossyPathBlamesNoPort(double loss) {
    SplittableRandom random = new SplittableRandom(4);
    path.network = trip -> trip.dropForward = random.nextDouble() < loss;
    path.start(PathSettings.to(TARGET)).prober.follow(CHASED);
    path.run(300);

    assertThat(journal.remarks).allMatch(remarks -> remarks.findings().isEmpty());
    assertThat(path.trips.stream().map(trip -> trip.sourcePort).distinct()).hasSizeBetween(2, 4);
  }

  @ParameterizedTest
  @ValueSource(doubles = {5.9, 6.05, 6.2, 7, 9, 12.2, 20})
  void anOutageThatEndsIsNotBlamedOnThePort(double seconds) {
    path.start(singles()).run(2).network = trip -> trip.dropForward = true;
    path.run(seconds).network = trip -> {};
    path.run(60);

    assertThat(journal.remarks).allMatch(remarks -> remarks.findings().isEmpty());
  }

  @ParameterizedTest
  @CsvSource({
    "46, 46, 4, ''",
    "0, 46, 4, DSCP EF (46) becomes 0 on the way out",
    "46, 8, 4, DSCP EF (46) becomes CS1 (8) on the way back",
    "34, 5, 4, 'DSCP EF (46) becomes AF41 (34) on the way out, and 5 on the way back'",
    "0, 0, 0, 'DSCP EF (46) comes back as 0: the path or the far end changes it'"
  })
  void aChangedDscpIsNamedWithItsDirection(int there, int back, double trainRate, String text) {
    path.far.arrivingDscp = there;
    path.returningDscp = back;
    path.start(PathSettings.to(TARGET).dscp(46).trainRate(trainRate)).run(5).finish();

    assertThat(String.join("", journal.findings()))
        .isEqualTo(text.isEmpty() ? "" : "dscp_changed: " + text);
  }
}
