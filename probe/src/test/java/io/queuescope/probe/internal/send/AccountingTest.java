package io.queuescope.probe.internal.send;

import static io.queuescope.probe.internal.send.SimulatedPath.MS;
import static io.queuescope.probe.internal.send.SimulatedPath.ROUND_TRIP_NS;
import static io.queuescope.probe.internal.send.SimulatedPath.TARGET;
import static io.queuescope.probe.internal.send.SimulatedPath.singles;
import static org.assertj.core.api.Assertions.assertThat;

import io.queuescope.collector.Fate;
import io.queuescope.collector.PathEvent;
import io.queuescope.probe.live.PathSettings;
import io.queuescope.probe.live.ReflectorSettings;
import java.nio.ByteBuffer;
import java.util.SplittableRandom;
import java.util.function.Predicate;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The sender's books against what the simulated network really did. */
class AccountingTest {
  private final SimulatedPath path = new SimulatedPath();
  private final Journal journal = path.journal;

  @AfterEach
  void everyProbeSentHasOneOutcomeInSendOrder() {
    assertThat(journal.entries()).hasSameSizeAs(path.trips);
    assertThat(journal.count(PathEvent.SENT)).isEqualTo(path.trips.size());
    assertThat(journal.entries().stream().map(Journal.Entry::t1).toList()).isSorted();
    assertThat(path.openSockets).isZero();
  }

  private long trips(Predicate<SimulatedPath.Trip> which) {
    return path.trips.stream().filter(which).count();
  }

  private void dropAtRandom(double forward, double reverse) {
    SplittableRandom random = new SplittableRandom(2);
    path.network =
        trip -> {
          trip.dropForward = random.nextDouble() < forward;
          trip.dropReverse = !trip.dropForward && random.nextDouble() < reverse;
        };
  }

  @ParameterizedTest
  @CsvSource({
    "0.05, 0.02, 100",
    "0, 0.1, 100",
    "0.1, 0, 100",
    "0.4, 0.4, 500",
    "0.05, 0.05, 1",
    "0, 0.1, 0.2"
  })
  void aCountingReflectorGivesBothDirectionsExactly(double forward, double reverse, double rate) {
    dropAtRandom(forward, reverse);
    path.start(PathSettings.to(TARGET).rate(rate).trainRate(rate < 10 ? 0 : 4)).run(2000 / rate);
    path.network = trip -> {};
    path.run(10 / rate).finish();

    assertThat(journal.count(Fate.LOST_FORWARD)).isEqualTo(trips(trip -> trip.dropForward));
    assertThat(journal.count(Fate.LOST_REVERSE)).isEqualTo(trips(trip -> trip.dropReverse));
    assertThat(journal.lost()).isGreaterThan(100);
  }

  @Test
  void aReflectorThatCopiesOurNumberLeavesTheDirectionUnknown() {
    path.restartReflector(ReflectorSettings.on(TARGET).stateless(true));
    dropAtRandom(0.05, 0.02);
    path.start(singles()).run(20).finish();

    assertThat(journal.count(Fate.LOST_UNKNOWN))
        .isEqualTo(journal.lost())
        .isEqualTo(trips(trip -> trip.dropForward || trip.dropReverse));
    int lastSequence = ByteBuffer.wrap(path.trips.get(path.trips.size() - 1).request).getInt();
    assertThat(lastSequence).as("one number is skipped, once").isEqualTo(path.trips.size());
  }

  @Test
  void onACleanPathNumbersRunFromZeroWithoutAGap() {
    path.start(PathSettings.to(TARGET)).run(5).finish();

    assertThat(path.trips).allMatch(trip -> ByteBuffer.wrap(trip.request).getInt() == trip.index);
    assertThat(journal.entries())
        .extracting(entry -> entry.position() + ":" + entry.sizeBytes())
        .containsOnly("0:106", "0:1442", "1:1442", "2:1442", "3:1442");
  }

  @ParameterizedTest
  @ValueSource(ints = {16, 31, 32})
  void countingGoesOnWhereSequenceNumbersWrap(int bits) {
    path.start(singles(), (1L << bits) - 10).run(1).finish();

    assertThat(journal.count(Fate.RECEIVED)).isGreaterThan(90).isEqualTo(path.trips.size());
    assertThat(journal.count(PathEvent.REORDERED) + journal.count(PathEvent.STRAY)).isZero();
  }

  @Test
  void probesInFlightAreNeverLost() {
    path.network = trip -> trip.forwardNs = 1900 * MS;
    path.start(singles()).run(10);
    assertThat(journal.count(PathEvent.SENT) - journal.entries().size()).isGreaterThan(150);

    assertThat(path.finish().lost()).isZero();
  }

  @Test
  void onlyFirstCopiesAreTimedAndDuplicatesAndStraysHaveTheirOwnCounts() {
    path.network = trip -> trip.replyAgainAfterNs = 150 * MS;
    path.start(singles()).run(5);
    path.network =
        trip -> {
          trip.duplicateRequest = true;
          boolean[] first = {true};
          trip.changeReply =
              reply -> {
                if (!first[0]) {
                  reply[trip.index % 2 == 0 ? 25 : 30] ^= 0x40;
                }
                first[0] = false;
                return reply;
              };
        };
    path.run(0.3).finish();

    assertThat(journal.count(PathEvent.DUPLICATE))
        .isEqualTo(trips(trip -> trip.replyAgainAfterNs > 0));
    assertThat(journal.count(PathEvent.STRAY))
        .isPositive()
        .isEqualTo(trips(trip -> trip.duplicateRequest));
    assertThat(journal.roundTripsNs()).containsExactly(ROUND_TRIP_NS);
    assertThat(journal.lost()).isZero();
  }

  @Test
  void aDuplicatedRequestDoesNotTurnAForwardLossAround() {
    path.network =
        trip -> {
          trip.duplicateRequest = trip.index % 10 == 4;
          trip.dropForward = trip.index % 10 == 5;
        };
    path.start(singles()).run(10).finish();

    assertThat(journal.count(Fate.LOST_FORWARD)).isEqualTo(trips(trip -> trip.dropForward));
  }

  @Test
  void reorderingIsNotLossAndAReplyPastTheTimeoutIsLate() {
    path.network =
        trip -> {
          trip.forwardNs += trip.index % 20 == 0 ? 150 * MS : 0;
          trip.reverseNs += trip.index % 20 == 10 ? 150 * MS : 0;
          trip.reverseNs += trip.index == 105 ? 2500 * MS : 0;
        };
    path.start(singles()).run(10).finish();

    assertThat(journal.count(PathEvent.REORDERED))
        .isEqualTo(trips(trip -> trip.forwardNs + trip.reverseNs == 163 * MS));
    assertThat(journal.count(PathEvent.LATE)).isOne();
    assertThat(journal.lost()).isOne();
    assertThat(journal.entries().get(105).fate()).isEqualTo(Fate.LOST_REVERSE);
  }

  @ParameterizedTest
  @CsvSource({"0, 0", "1, 1"})
  void theTimeoutIsJudgedByTheTimeOfArrivalEvenIfTheSenderWasPaused(long pastNs, int late) {
    path.network = trip -> trip.forwardNs = trip.index == 0 ? 1990 * MS + pastNs : 8 * MS;
    path.start(singles()).run(1);
    path.senderPaused = true;
    path.run(5).senderPaused = false;
    path.finish();

    assertThat(journal.lost()).isEqualTo(journal.count(PathEvent.LATE)).isEqualTo(late);
  }

  @Test
  void repliesThatOurOwnSocketDropsAreLocalLosses() {
    path.network =
        trip -> {
          trip.forwardNs = 500 * MS;
          trip.dropForward = trip.index == 20;
        };
    path.socketRoom = 35;
    path.start(singles().rate(200)).run(2);
    path.senderPaused = true;
    path.run(1).senderPaused = false;
    path.run(2).socketRoom = 1000;
    path.finish();

    assertThat(journal.count(Fate.LOST_LOCAL))
        .isGreaterThan(50)
        .isEqualTo(path.droppedBySocket)
        .isEqualTo(journal.count(PathEvent.SOCKET_DROP))
        .isEqualTo(journal.lost() - 1);
    assertThat(journal.count(Fate.LOST_FORWARD)).isOne();
  }

  @Test
  void aProbeTooLargeForThePathIsASizeErrorAndNoLossAndTrainsShrinkToFit() {
    path.largestPayload = 1252;
    path.start(PathSettings.to(TARGET)).run(10).finish();

    assertThat(journal.count(PathEvent.SIZE_ERROR)).isEqualTo(4);
    assertThat(journal.entries()).extracting(Journal.Entry::sizeBytes).containsOnly(106, 1280 + 14);
    assertThat(journal.lost() + journal.count(PathEvent.SEND_ERROR)).isZero();
    assertThat(path.prober.problem()).isNull();
  }

  @Test
  void aNatThatRebindsInventsNoLoss() {
    path.network = trip -> trip.sourcePort = 50_000 + trip.index / 300 % 2;
    path.start(singles()).run(12).finish();

    assertThat(journal.lost() + journal.count(PathEvent.REORDERED)).isZero();
  }

  @ParameterizedTest
  @ValueSource(doubles = {0.5, 10})
  void aReflectorThatRestartsIsFoundAgainAndItsOutageHasNoDirection(double outageSeconds) {
    path.start(singles()).run(3);
    path.network = trip -> trip.dropForward = true;
    path.run(outageSeconds).restartReflector(ReflectorSettings.on(TARGET));
    path.network = trip -> {};
    path.run(3).finish();

    assertThat(journal.lost()).isEqualTo(trips(trip -> trip.dropForward));
    assertThat(journal.count(Fate.LOST_UNKNOWN)).isEqualTo(journal.lost());
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 40_000})
  void aFlowThatAFirewallBlocksMovesToAnotherPortUnlessItIsPinned(int pinnedPort) {
    path.start(singles().sourcePort(pinnedPort)).run(2);
    path.network = trip -> trip.dropForward = trip.sourcePort == 40_000;
    path.run(5);
    assertThat(journal.lost()).as("the outage shows while it lasts").isGreaterThan(200);
    long received = journal.count(Fate.RECEIVED);

    path.run(10);
    assertThat(journal.count(Fate.RECEIVED) > received).isEqualTo(pinnedPort == 0);
    assertThat(path.openSockets).isLessThanOrEqualTo(2);
    path.finish();
  }
}
