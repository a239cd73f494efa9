package io.queuescope.probe.internal.send;

import static io.queuescope.probe.internal.send.SimulatedPath.MS;
import static io.queuescope.probe.internal.send.SimulatedPath.ROUND_TRIP_NS;
import static io.queuescope.probe.internal.send.SimulatedPath.TARGET;
import static org.assertj.core.api.Assertions.assertThat;

import io.queuescope.collector.Fate;
import io.queuescope.collector.PathEvent;
import io.queuescope.collector.ProbeOutcome.Role;
import io.queuescope.collector.ProbePlan;
import io.queuescope.collector.ProbePlan.Train;
import io.queuescope.probe.internal.send.Journal.Entry;
import io.queuescope.probe.internal.send.SimulatedPath.Trip;
import io.queuescope.probe.live.PathSettings;
import io.queuescope.probe.live.ReflectorSettings;
import io.queuescope.probe.stamp.StampKey;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Chasers and trains on the way back, from the plan through the real reflector to the outcomes. */
class PatternsTest {
  private static final ProbePlan BOTH_WAYS =
      new ProbePlan(List.of(Train.USUAL), List.of(new Train(1, 6, null, false)), null);

  private final SimulatedPath path = new SimulatedPath();
  private final Journal journal = path.journal;

  private void run(ProbePlan plan, double seconds) {
    path.start(PathSettings.to(TARGET)).prober.follow(plan);
    path.run(seconds);
  }

  private List<Entry> inRole(Role role) {
    return journal.entries().stream().filter(entry -> entry.role() == role).toList();
  }

  private static boolean asksForTrain(Trip trip) {
    return trip.request.length == 80;
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aSmallProbeBringsATrainBackThatShortRepliesHavePaidFor(boolean signed) {
    StampKey key = signed ? StampKey.of(new byte[32]) : null;
    path.restartReflector(ReflectorSettings.on(TARGET).key(key));
    path.network = trip -> trip.replyGapNs = 100_000;
    path.start(PathSettings.to(TARGET).key(key)).prober.follow(BOTH_WAYS);
    List<Entry> entries = path.run(20).finish().entries();

    int[] heads =
        IntStream.range(0, entries.size() - 100)
            .filter(i -> entries.get(i).role() == Role.PROBE)
            .filter(i -> entries.get(i).replySizeBytes() > entries.get(i).sizeBytes())
            .toArray();
    assertThat(heads.length).isGreaterThan(12);
    for (int head : heads) {
      for (int place = 0; place < 6; place++) {
        Entry reply = entries.get(head + place);
        assertThat(reply.role()).isEqualTo(place == 0 ? Role.PROBE : Role.EXTRA_REPLY);
        assertThat(reply.position()).isEqualTo(place);
        assertThat(reply.replySizeBytes()).isEqualTo(1442);
        assertThat(reply.t1()).isEqualTo(entries.get(head).t1());
        assertThat(reply.roundTripNs()).isEqualTo(ROUND_TRIP_NS + place * 100_000L);
      }
    }
    assertThat(entries.stream().filter(entry -> entry.sizeBytes() == 1442))
        .allMatch(entry -> entry.replySizeBytes() == (signed ? 176 : 88) + 42);
    assertThat(inRole(Role.PROBE)).hasSameSizeAs(path.trips);
    assertThat(journal.count(PathEvent.SENT)).isEqualTo(path.trips.size());
    assertThat(journal.lost() + journal.count(PathEvent.DUPLICATE)).isZero();
  }

  @Test
  void everyReplyOfAShortTrainGetsTheKernelsSendTime() {
    path.network = trip -> trip.leavingNs = 30_000;
    run(BOTH_WAYS, 10);

    assertThat(inRole(Role.EXTRA_REPLY)).isNotEmpty();
    assertThat(journal.roundTripsNs()).containsExactly(ROUND_TRIP_NS);
  }

  @Test
  void eachLostReplyIsBookedInItsPlaceAndAProbeLostOnTheWayOutHasNone() {
    SplittableRandom random = new SplittableRandom(3);
    List<Fate> expected = new ArrayList<>();
    path.network =
        trip -> {
          boolean afterAnother = trip.index > 0 && asksForTrain(path.trips.get(trip.index - 1));
          int lostPlaces = afterAnother ? 0 : random.nextInt(4) == 0 ? 63 : random.nextInt(64);
          if (asksForTrain(trip)) {
            trip.dropForward = !afterAnother && random.nextInt(5) == 0;
            trip.dropReply = place -> (lostPlaces >> place & 1) != 0;
          }
        };
    run(BOTH_WAYS, 60);
    path.finish();

    for (Trip trip : path.trips) {
      if (trip.dropForward) {
        expected.add(Fate.LOST_FORWARD);
      }
      for (int place = 0; place < trip.replies.size(); place++) {
        expected.add(trip.dropReply.test(place) ? Fate.LOST_REVERSE : Fate.RECEIVED);
      }
    }
    assertThat(expected).contains(Fate.LOST_FORWARD, Fate.LOST_REVERSE);
    assertThat(journal.entries().stream().map(Entry::fate).toList()).isEqualTo(expected);
  }

  @Test
  void aReflectorThatDoesNotShapeRepliesIsAskedOnceAndMirrorsAsEver() {
    path.restartReflector(ReflectorSettings.on(TARGET).stateless(true));
    run(BOTH_WAYS, 30);
    path.finish();

    assertThat(
            path.trips.stream().filter(trip -> trip.request.length > 66 && trip.request[65] == 12))
        .hasSize(4);
    assertThat(journal.entries())
        .hasSameSizeAs(path.trips)
        .allMatch(entry -> entry.replySizeBytes() == entry.sizeBytes());
    assertThat(journal.lost()).isZero();
  }

  @Test
  void aRestartedReflectorRefusesWhatItWasNotPaidForAndNothingIsCalledLost() {
    run(new ProbePlan(List.of(Train.USUAL), List.of(new Train(1, 72, null, false)), null), 8);
    path.restartReflector(ReflectorSettings.on(TARGET));
    path.run(20).finish();

    assertThat(
            path.trips.stream().filter(PatternsTest::asksForTrain).map(trip -> trip.replies.size()))
        .containsSubsequence(72, 1, 72);
    assertThat(journal.lost()).isZero();
  }

  @Test
  void aChaserFollowsItsTrainInASessionOfItsOwnAndMayOvertakeIt() {
    path.network = trip -> trip.forwardNs = trip.sourcePort == 40_000 ? 8 * MS : 7 * MS;
    run(new ProbePlan(List.of(new Train(1, 24, null, true)), List.of(), null), 10);
    List<Entry> entries = path.finish().entries();

    List<Trip> chasers = path.trips.stream().filter(trip -> trip.sourcePort != 40_000).toList();
    assertThat(chasers).hasSize(6);
    for (int i = 0; i < chasers.size(); i++) {
      int index = chasers.get(i).index;
      ByteBuffer request = ByteBuffer.wrap(chasers.get(i).request);
      assertThat(request.getInt(0)).isEqualTo(i);
      assertThat(request.getShort(14))
          .isNotEqualTo(ByteBuffer.wrap(path.trips.get(0).request).getShort(14));
      assertThat(entries.get(index - 1).position()).isEqualTo(23);
      assertThat(entries.get(index))
          .matches(entry -> entry.role() == Role.CHASER && entry.position() == 0)
          .matches(entry -> entry.t2() < entries.get(index - 1).t2());
    }
    assertThat(entries).hasSize((int) journal.count(PathEvent.SENT)).hasSameSizeAs(path.trips);
    assertThat(journal.count(PathEvent.REORDERED) + path.openSockets).isZero();
  }

  @Test
  void chasersStopWhereAFirewallLetsOnlyTheFirstPortThrough() {
    path.network = trip -> trip.dropForward = trip.sourcePort != 40_000;
    run(new ProbePlan(List.of(new Train(1, null, null, true)), List.of(), null), 60);

    assertThat(inRole(Role.CHASER)).hasSizeBetween(19, 50).noneMatch(Entry::timed);
    assertThat(inRole(Role.PROBE)).allMatch(Entry::timed);
    assertThat(journal.findings()).isEmpty();
    assertThat(path.openSockets).isOne();
  }

  @Test
  void whatLongTrainsAndChasersNeededIsGivenUpOnceThePlanHasNone() {
    run(new ProbePlan(List.of(new Train(1, 176, null, true)), List.of(), null), 12);
    path.network = trip -> trip.replyAgainAfterNs = 50 * MS;
    path.prober.follow(ProbePlan.USUAL);
    assertThat(path.run(65).openSockets).isOne();

    assertThat(path.finish().entries()).hasSameSizeAs(path.trips).allMatch(Entry::timed);
    assertThat(journal.count(PathEvent.DUPLICATE))
        .isEqualTo(path.trips.stream().filter(trip -> trip.replyAgainAfterNs > 0).count());
  }
}
