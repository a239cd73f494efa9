package io.queuescope.probe.internal.send;

import static io.queuescope.probe.internal.send.SimulatedPath.MS;
import static io.queuescope.probe.internal.send.SimulatedPath.ROUND_TRIP_NS;
import static io.queuescope.probe.internal.send.SimulatedPath.TARGET;
import static io.queuescope.probe.internal.send.SimulatedPath.singles;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.queuescope.collector.Fate;
import io.queuescope.collector.PathEvent;
import io.queuescope.collector.ProbePlan;
import io.queuescope.probe.internal.net.FakeHost;
import io.queuescope.probe.internal.schedule.ScheduleTest;
import io.queuescope.probe.live.PathSettings;
import io.queuescope.probe.live.ReflectorSettings;
import io.queuescope.probe.stamp.StampKey;
import io.queuescope.probe.stamp.StampTime;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The sender's times, and how it lives through changes. */
class ProberTest {
  private static final StampKey KEY = StampKey.of(new byte[32]);

  private final SimulatedPath path = new SimulatedPath();
  private final Journal journal = path.journal;

  @ParameterizedTest
  @ValueSource(ints = {38, 41, 44})
  void shortRepliesAreTimedWithoutTheTimeThatTheReflectorHeldThem(int replyBytes) {
    path.network = trip -> trip.changeReply = reply -> Arrays.copyOf(reply, replyBytes);
    path.start(singles().probeBytes(228)).run(2).finish();

    assertThat(journal.entries()).allMatch(entry -> entry.t3() - entry.t2() == 5 * MS);
    assertThat(journal.roundTripsNs()).containsExactly(ROUND_TRIP_NS);
  }

  @ParameterizedTest
  @CsvSource({"1, 750", "1000, 1750", "10000, 1750"})
  void aReplyWaitsLongerInTheSocketAmongManyPathsButNotWithoutEnd(int paths, long mostMs) {
    path.vitals.add(Vital.PATHS, paths);
    path.start(singles().rate(10).probeBytes(44));
    long longestMs = 0;
    long waitedMs = 0;
    for (int ms = 0, seen = 0; ms < 30_000; ms += 10) {
      path.run(0.01);
      int booked = journal.entries().size();
      waitedMs = booked == seen && path.trips.size() > seen ? waitedMs + 10 : 0;
      longestMs = Math.max(longestMs, waitedMs);
      seen = booked;
    }

    assertThat(longestMs).isBetween(mostMs - 300, mostMs);
    assertThat(journal.roundTripsNs()).containsExactly(ROUND_TRIP_NS);
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 1000})
  void aLossIsBookedSoonAfterItsTimeoutHoweverManyPathsThereAre(int paths) {
    path.vitals.add(Vital.PATHS, paths);
    path.network = trip -> trip.dropForward = trip.index % 37 == 36;
    path.start(singles().rate(10));
    List<Long> waitsMs = new ArrayList<>();
    while (waitsMs.size() < 20) {
      path.run(0.02);
      journal.entries().stream()
          .filter(entry -> entry.fate() != Fate.RECEIVED)
          .skip(waitsMs.size())
          .toList()
          .forEach(lost -> waitsMs.add((path.near.clock().nowNs() - lost.t1()) / MS));
    }

    assertThat(waitsMs).allSatisfy(waitMs -> assertThat(waitMs).isBetween(2000L, 2770L));
  }

  @ParameterizedTest
  @CsvSource({"false, 64, 0", "false, 44, 30000", "true, 152, 0", "true, 112, 30000"})
  void aFollowUpTakesTheReflectorsSendingDelayOutOfTheRoundTrip(
      boolean signed, int bytes, long leftInNs) {
    path.restartReflector(ReflectorSettings.on(TARGET).key(signed ? KEY : null));
    path.network = trip -> trip.leavingNs = 30_000;
    path.start(singles().probeBytes(bytes).key(signed ? KEY : null)).run(5);

    assertThat(journal.roundTripsNs()).containsExactly(ROUND_TRIP_NS + leftInNs);
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void stepsOfEitherWallClockMoveNeitherTheRoundTripNorTheRate(boolean atSender) {
    FakeHost host = atSender ? path.near : path.far;
    path.start(singles().rate(1000)).run(3);
    host.wallOffsetNs -= 5_000 * MS;
    path.run(3);
    host.wallOffsetNs += 3_600_000 * MS;
    path.run(3.8).finish();

    assertThat(journal.count(Fate.RECEIVED)).isCloseTo(10_000, withinPercentage(3));
    assertThat(journal.lost()).isZero();
    assertThat(journal.roundTripsNs()).containsExactly(ROUND_TRIP_NS);
    assertThat(journal.entries().stream().map(entry -> (entry.t2() - entry.t1()) / MS).distinct())
        .isEqualTo(atSender ? List.of(8L) : List.of(8L, -4_992L, 3_595_008L));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"T2 is zero", "T3 is zero", "T3 before T2", "held longer than the round trip"})
  void repliesWithImpossibleTimesAreReceivedButStayOutOfOneWayFigures(String fault) {
    path.network =
        trip ->
            trip.changeReply =
                reply -> {
                  ByteBuffer fields = ByteBuffer.wrap(reply);
                  switch (fault) {
                    case "T2 is zero" -> fields.putLong(16, 0);
                    case "T3 is zero" -> fields.putLong(4, 0);
                    case "T3 before T2" -> fields.putLong(4, fields.getLong(16) - 1000);
                    default -> fields.putLong(4, fields.getLong(16) + (1L << 32));
                  }
                  return reply;
                };
    path.start(singles().probeBytes(44)).run(3);

    assertThat(journal.count(PathEvent.BAD_TIMESTAMP))
        .isPositive()
        .isEqualTo(journal.count(Fate.RECEIVED));
    assertThat(journal.entries())
        .allMatch(entry -> !entry.timed() && entry.t4() - entry.t1() == 18 * MS);
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aReflectorThatAnswersInPtpFormatIsReadWhetherOrNotItSaysSo(boolean saysSo) {
    path.network =
        trip ->
            trip.changeReply =
                reply -> {
                  ByteBuffer fields = ByteBuffer.wrap(reply);
                  for (int at : new int[] {4, 16}) {
                    long timeNs = StampTime.decode(fields.getLong(at), 1, FakeHost.START_NS);
                    fields
                        .putInt(at, (int) (timeNs / 1_000_000_000))
                        .putInt(at + 4, (int) (timeNs % 1_000_000_000));
                  }
                  reply[12] = (byte) (saysSo ? 0x40 : 0);
                  return reply;
                };
    path.start(singles().probeBytes(44)).run(2);

    assertThat(journal.entries()).isNotEmpty().allMatch(entry -> entry.t2() - entry.t1() == 8 * MS);
  }

  @Test
  void aTamperedReplyIsAStrayInAuthenticatedMode() {
    path.restartReflector(ReflectorSettings.on(TARGET).key(KEY));
    path.network =
        trip ->
            trip.changeReply =
                reply -> {
                  reply[39] ^= (byte) (trip.index == 7 ? 1 : 0);
                  return reply;
                };
    path.start(singles().key(KEY)).run(2).finish();

    assertThat(journal.count(PathEvent.STRAY)).isOne();
    assertThat(journal.lost()).isOne();
  }

  @Test
  void aNewAddressIsAnnouncedBetweenTheOutcomesAndLosesNoProbeInFlight() {
    InetSocketAddress moved = new InetSocketAddress("2001:db8::1", 862);
    path.network = trip -> trip.forwardNs = (trip.target.equals(moved) ? 1 : 900) * MS;
    path.start(singles()).run(3).prober.change(singles().build().with(moved, 100, 0));
    int sentToOld = path.trips.size();
    path.run(3).finish();

    assertThat(journal.outcomesBeforeChange).isEqualTo(sentToOld);
    assertThat(journal.entries()).hasSameSizeAs(path.trips);
    assertThat(journal.lost() + journal.count(PathEvent.REORDERED)).isZero();
    assertThat(journal.entries().get(sentToOld).sizeBytes()).isEqualTo(64 + 8 + 40 + 14);
    assertThat(journal.source.details()).containsEntry("address", "[2001:db8::1]:862");
  }

  @Test
  void withoutARouteItSaysSoAndStartsOnceThereIsOne() {
    path.unreachable = true;
    path.start(singles()).run(3);
    assertThat(path.prober.problem())
        .isEqualTo("cannot send to 192.0.2.1:862: Network is unreachable");
    assertThat(journal.count(PathEvent.SEND_ERROR)).isGreaterThan(200);
    assertThat(journal.count(PathEvent.SENT)).isZero();

    path.unreachable = false;
    path.run(3).finish();
    assertThat(path.prober.problem()).isNull();
    assertThat(journal.count(Fate.RECEIVED))
        .isGreaterThan(100)
        .isEqualTo(journal.count(PathEvent.SENT));
  }

  @Test
  void aShortPauseIsMadeUpAndALongOneIsSkippedAndBothAreCounted() {
    path.start(singles().rate(1000)).run(1).senderPaused = true;
    path.run(0.05).senderPaused = false;
    path.run(1);
    assertThat(path.vitals.get(Vital.LATE_SENDS))
        .isBetween(30L, 150L)
        .isEqualTo(journal.count(PathEvent.LATE_SEND));
    assertThat(path.vitals.get(Vital.SKIPPED_INSTANTS)).isZero();

    int sent = path.trips.size();
    path.senderPaused = true;
    path.run(5).senderPaused = false;
    path.run(0.01);
    assertThat(path.vitals.get(Vital.SKIPPED_INSTANTS)).isCloseTo(5000, withinPercentage(1));
    assertThat(path.trips.size() - sent).isLessThan(30);
  }

  @ParameterizedTest
  @CsvSource({"0.01, 0.09", "0.7, 0.7"})
  void aStarvedSenderReportsMostOfItsInstantsAsLate(double runSeconds, double pauseSeconds) {
    path.start(singles());
    for (double seconds = 0; seconds < 14; seconds += runSeconds + pauseSeconds) {
      path.run(runSeconds).senderPaused = true;
      path.run(pauseSeconds).senderPaused = false;
    }

    assertThat(journal.count(PathEvent.LATE_SEND)).isGreaterThan(path.trips.size() / 2);
  }

  @Test
  void whatAPauseHeldUpDoesNotLeaveInOneBurst() {
    path.start(singles());
    for (int pause = 0; pause < 100; pause++) {
      path.run(0.42).senderPaused = true;
      path.run(0.08).senderPaused = false;
    }
    List<Journal.Entry> probes = path.finish().entries();
    long bunched =
        IntStream.range(1, probes.size())
            .filter(i -> probes.get(i).t1() - probes.get(i - 1).t1() < MS / 2)
            .count();

    assertThat(path.vitals.get(Vital.SKIPPED_INSTANTS)).isZero();
    assertThat((double) bunched / probes.size()).as("by chance, 0.05").isLessThan(0.1);
  }

  @Test
  void realGapsStayExponentialThoughEveryWakeUpIsLate() {
    path.wakingNs = 70_000;
    List<Journal.Entry> probes = path.start(singles().rate(1000)).run(29.8).finish().entries();
    double[] gapsMs =
        IntStream.range(1, probes.size())
            .mapToDouble(i -> (probes.get(i).t1() - probes.get(i - 1).t1()) / 1e6)
            .toArray();

    assertThat(probes.size()).isCloseTo(30_000, withinPercentage(3));
    // Chance fails one sample in a hundred, so the middle one of three decides.
    int third = gapsMs.length / 3;
    double[] statistics =
        IntStream.range(0, 3)
            .mapToDouble(
                k ->
                    ScheduleTest.andersonDarling(
                        Arrays.copyOfRange(gapsMs, k * third, (k + 1) * third)))
            .sorted()
            .toArray();
    assertThat(statistics[1]).isLessThan(ScheduleTest.ONE_PERCENT_POINT);
  }

  @Test
  void aStopWithShortGraceBooksWhatIsKnownAndCallsNothingLost() {
    path.network = trip -> trip.dropForward = trip.index % 10 == 0;
    path.start(singles()).run(1).prober.stop(100 * MS);
    path.run(0.2);

    assertThat(path.prober.stopped()).isDone();
    assertThat(journal.lost()).isZero();
    assertThat(journal.count(Fate.RECEIVED))
        .isEqualTo(path.trips.stream().filter(trip -> !trip.dropForward).count());
  }

  @Test
  void aBackOffEndsAsSoonAsThePlanNamesNoCapacity() {
    path.start(PathSettings.to(TARGET));
    double asked = path.prober.bitsPerSecond();
    path.prober.follow(new ProbePlan(ProbePlan.USUAL.forward(), List.of(), 1e6));
    assertThat(path.prober.bitsPerSecond()).isLessThan(50_000);
    path.prober.follow(ProbePlan.USUAL);
    assertThat(path.prober.bitsPerSecond()).isEqualTo(asked);
  }
}
