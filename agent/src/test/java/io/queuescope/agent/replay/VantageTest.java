package io.queuescope.agent.replay;

import static io.queuescope.agent.replay.Exchanges.MS;
import static io.queuescope.agent.replay.Exchanges.STACK_NS;
import static io.queuescope.agent.replay.SyntheticCapture.ns;
import static io.queuescope.collector.Fate.LOST_FORWARD;
import static io.queuescope.collector.Fate.LOST_REVERSE;
import static io.queuescope.collector.Fate.RECEIVED;
import static io.queuescope.collector.ProbeOutcome.NO_TIME;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.queuescope.agent.replay.Analysis.Found;
import io.queuescope.agent.replay.Analysis.Outcome;
import io.queuescope.agent.replay.Exchanges.Probe;
import io.queuescope.collector.PathEvent;
import io.queuescope.probe.passive.internal.TakenAt;
import io.queuescope.probe.replay.internal.Pace;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The same session, captured at other places than the sender and in one direction only. */
class VantageTest {
  private final Exchanges session = new Exchanges();

  @BeforeEach
  void loseSomeEachWay() {
    session.fate = i -> i % 20 == 3 ? LOST_FORWARD : i % 50 == 30 ? LOST_REVERSE : RECEIVED;
  }

  @ParameterizedTest
  @CsvSource({
    "10000, 37000, 3", "10000, 0, 3", "10000, -10, 3", "10000, 0, 0", "10000, 500, 0",
    "400, 0, 0", "15, 0, 1", "15, 37000, 1", "15, 37000, 0", "15, -3, 0"
  })
  void eitherEndIsRecognisedWhateverTheClocksAndTheLength(
      long oneWayUs, long offsetMs, int routers) {
    session.oneWayNs = 1000 * oneWayUs;
    session.offsetNs = offsetMs * MS;
    session.routers = routers;
    session.queueing = i -> 0;

    assertThat(path(session.atSender()).detail("captured_at")).isEqualTo("sender");
    assertThat(path(session.atReflector()).detail("captured_at")).isEqualTo("reflector");
  }

  @Test
  void atTheReflectorDelaysRunFromT1ToTheCapture() {
    Found path = path(session.atReflector());

    assertForwardDelays(path, session.offsetNs + STACK_NS);
    assertThat(path.outcomes).allMatch(outcome -> outcome.replyNs() == NO_TIME);
    assertThat(path.count(LOST_FORWARD)).isEqualTo(15);
    assertThat(path.count(RECEIVED)).isEqualTo(285);
    assertThat(path.events).containsOnly(PathEvent.SENT);
  }

  @Test
  void requestsAloneGiveTheSameAsBothDirectionsAtTheReflector() {
    List<Outcome> both = path(session.atReflector()).outcomes;
    session.replies = false;

    assertThat(path(session.atReflector()).outcomes).isEqualTo(both);
  }

  @Test
  void repliesAloneAtTheSenderGiveRoundTripsAndDirections() {
    session.requests = false;

    Found path = path(session.atSender());

    assertForwardDelays(path, session.offsetNs + 2 * STACK_NS);
    assertThat(path.outcomes.stream().map(Outcome::fate))
        .isEqualTo(session.probes().stream().map(Probe::fate).toList());
    assertThat(path.outcomes.get(0).replyNs()).isEqualTo(session.probes().get(0).backNs());
  }

  @Test
  void repliesAloneAtTheReflectorGiveNoRoundTrip() {
    session.requests = false;
    session.offsetNs = 0;

    Found path = path(session.atReflector());

    assertForwardDelays(path, 2 * STACK_NS);
    assertThat(path.outcomes).allMatch(outcome -> outcome.replyNs() == NO_TIME);
    assertThat(path.count(LOST_FORWARD)).isEqualTo(15);
  }

  @Test
  void betweenTheEndsOnlyThePacketsOwnTimesCount() {
    Found path = path(session.between());

    assertThat(path.detail("captured_at")).isEqualTo("between the ends");
    assertForwardDelays(path, session.offsetNs + 2 * STACK_NS);
    assertThat(path.count(LOST_FORWARD)).isEqualTo(15);
    assertThat(path.count(LOST_REVERSE)).isEqualTo(6);
  }

  @Test
  void aQueueThatBuildsUpBeforeTheCaptureOverturnsAWrongGuess() {
    session.oneWayNs = 15_000;
    session.offsetNs = 0;
    session.routers = 0;
    session.queueing = i -> i < 100 ? 0 : 5 * MS;

    Found path = path(session.atReflector());

    Outcome last = path.outcomes.get(path.outcomes.size() - 1);
    assertThat(last.arrivalNs() - last.sendNs()).isEqualTo(5 * MS + 15_000 + STACK_NS);
  }

  @Test
  void theUsersWordOverridesTheGuess() {
    Found path = new Analysis(session.atSender().pcap(), TakenAt.REFLECTOR, Pace.NONE).onlyPath();

    assertThat(path.detail("captured_at")).isEqualTo("reflector");
  }

  @Test
  void anOutageBeforeTheReflectorIsLossHoweverLong() {
    session.count = 20_000;
    session.fate = i -> i > 300 && i < 19_700 ? LOST_FORWARD : RECEIVED;

    assertThat(path(session.atReflector()).count(LOST_FORWARD)).isEqualTo(19_399);
  }

  @Test
  void lostMembersOfTrainsGetATrainsSizeAndTime() {
    // Of every ten probes the last four are a train, which loses its tail, its head or all.
    Set<Integer> lost = Set.of(108, 109, 126, 146, 147, 148, 149, 162);
    session.fate = i -> lost.contains(i) ? LOST_FORWARD : RECEIVED;
    session.size = i -> i % 10 >= 6 ? 1442 : 86;
    session.leaves = i -> ns(0.01 * (i - Math.max(0, i % 10 - 6)) + 1e-5 * Math.max(0, i % 10 - 6));
    session.queueing = i -> 0;

    List<Outcome> outcomes = path(session.atReflector()).outcomes;

    assertThat(outcomes.stream().map(Outcome::sizeBytes))
        .isEqualTo(session.probes().stream().map(Probe::sizeBytes).toList());
    for (int member : List.of(108, 109, 127, 147, 149)) {
      assertThat(outcomes.get(member).sendNs() - outcomes.get(member - 1).sendNs())
          .isCloseTo(10_000L, within(10L));
    }
  }

  private void assertForwardDelays(Found path, long constantNs) {
    List<Probe> probes = session.probes();
    assertThat(path.outcomes).hasSameSizeAs(probes);
    for (int i = 0; i < probes.size(); i++) {
      Outcome outcome = path.outcomes.get(i);
      assertThat(outcome.sendNs()).isCloseTo(probes.get(i).leftNs() - STACK_NS, within(1L));
      if (outcome.fate() == RECEIVED) {
        assertThat(outcome.arrivalNs() - outcome.sendNs())
            .isEqualTo(probes.get(i).arrivedNs() - probes.get(i).leftNs() + constantNs);
      }
    }
  }

  private static Found path(SyntheticCapture capture) {
    return Analysis.of(capture).onlyPath();
  }
}
