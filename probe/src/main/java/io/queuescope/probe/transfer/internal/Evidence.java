package io.queuescope.probe.transfer.internal;

import static io.queuescope.probe.transfer.internal.Segment.NO_DELAY;

import io.queuescope.collector.Hints;
import io.queuescope.probe.capture.internal.CaptureClock;
import io.queuescope.probe.transfer.internal.Segment.Sight;
import io.queuescope.probe.transfer.internal.Segment.State;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;

/** What a transfer's segments show of its path, gathered in a bounded size as they pass. */
final class Evidence {
  private static final int MOST_ROUNDS = 1024;

  /** A round lasts two round trips, and long enough that a millisecond of jitter is 1 % of it. */
  private static final long SHORTEST_ROUND_NS = 100_000_000;

  private static final int FEWEST_SEGMENTS_IN_ROUND = 8;

  /**
   * A sender with data sends within a round trip. This allows for its host, or for no round trip.
   */
  private static final long PAUSE_MARGIN_NS = 20_000_000;

  private static final long PAUSE_WITHOUT_ROUND_TRIP_NS = 500_000_000;

  /**
   * A gap is measured over this many ticks of the clock and this long, which makes it good to 1 %.
   */
  private static final int TICKS_IN_A_GAP = 100;

  private static final long SHORTEST_GAP_NS = 100_000;

  /** Less waiting than this comes from hosts, and from the transfer's own short bursts. */
  private static final long LEAST_QUEUE_NS = 3_000_000;

  final Legs legs;
  final Hints hints;
  final List<Round> rounds = new ArrayList<>();

  /**
   * The rates at which neighbouring segments were delivered: of all, and of those that had queued.
   */
  final Reservoir gapRatesBps = new Reservoir();

  final Reservoir queuedGapRatesBps = new Reservoir();
  final Reservoir roundTripsNs = new Reservoir();

  final Losses losses = new Losses();

  long segments;
  long marked;
  long partial;
  long deliveredBytes;

  /** Whether the latest new data was short of a segment, as a sender's last is. */
  boolean ranDry;

  /** Acknowledged, yet not in the capture. */
  long missed;

  /** Segments with a time of delivery, and those of them that came before one sent earlier. */
  long timed;

  long overtaking;

  private final CaptureClock clock;
  private final SplittableRandom random = new SplittableRandom(1);
  private Round round = new Round(new Round.Spell(), 0);
  private long roundsEnded;
  private long firstNs;
  private long lastSeenNs;
  private long lastActiveNs;
  private long latestRoundTripNs = NO_DELAY;
  private long latestDeliveredNs;
  private final Span roundSpan = new Span();
  private final Span gapSpan = new Span();

  /** The data delivered since a moment. */
  private final class Span {
    long sinceNs;
    long bytesThen;
    long segmentsThen;

    void startAt(long timeNs) {
      sinceNs = timeNs;
      bytesThen = deliveredBytes;
      segmentsThen = segments;
    }

    boolean covers(long timeNs, long leastNs, int fewestSegments) {
      return sinceNs != 0
          && timeNs - sinceNs >= leastNs
          && segments - segmentsThen >= fewestSegments;
    }

    double rateBps(long timeNs) {
      return 8e9 * (deliveredBytes - bytesThen) / (timeNs - sinceNs);
    }
  }

  Evidence(Legs legs, CaptureClock clock, Hints hints) {
    this.legs = legs;
    this.clock = clock;
    this.hints = hints;
  }

  /** For the same path, with nothing gathered. */
  Evidence fresh() {
    return new Evidence(legs, clock, hints);
  }

  boolean isEmpty() {
    return segments == 0;
  }

  /** The round trip of the empty path, as far as it is known. */
  long floorNs() {
    Double given = hints.baseDelaySeconds();
    return given == null ? legs.floorNs() : Math.round(1e9 * given);
  }

  /** Whether the floor cannot hold a queue that the transfer itself had built before. */
  boolean floorIsBeforeTheTransfer() {
    return hints.baseDelaySeconds() != null || legs.seenFromStart();
  }

  /** The round trip up to which the hosts and the clock explain a delay above the floor. */
  long noiseEndsNs() {
    return floorNs() + Math.max(Math.max(LEAST_QUEUE_NS, 2 * clock.tickNs()), floorNs() / 16);
  }

  /** From the first segment to the last sign of any. */
  long durationNs() {
    return lastActiveNs - firstNs;
  }

  double meanSizeBytes() {
    return deliveredBytes / (double) Math.max(1, segments - losses.count);
  }

  double lossShare() {
    return losses.count / (double) Math.max(1, segments);
  }

  /** The rounds, with the one under way. */
  List<Round> allRounds() {
    List<Round> all = new ArrayList<>(rounds);
    all.add(round);
    return all;
  }

  void add(Segment segment, Passage passage) {
    if (passage.fate == State.UNKNOWN) {
      return;
    }
    followTime(segment);
    segments++;
    round.windowed |= segment.windowed;
    round.partial |= segment.partial;
    ranDry = segment.resent ? ranDry : segment.partial;
    partial += segment.partial && !segment.windowed ? 1 : 0;
    if (passage.fate == State.LOST) {
      round.lossy = true;
      losses.onLost(segment, latestRoundTripNs);
      return;
    }
    losses.onPassed(segment);
    deliveredBytes += segment.sizeBytes;
    round.bytes += segment.sizeBytes;
    marked += segment.marked ? 1 : 0;
    missed += segment.sight == Sight.SKIPPED ? 1 : 0;
    if (passage.roundTripNs != NO_DELAY) {
      latestRoundTripNs = passage.roundTripNs;
      roundTripsNs.add((double) passage.roundTripNs);
      round.onRoundTrip(passage.roundTripNs);
    }
    if (passage.deliveredNs != 0) {
      onDelivery(passage.deliveredNs);
    }
  }

  private void followTime(Segment segment) {
    if (segments == 0) {
      firstNs = segment.seenNs;
      lastSeenNs = firstNs;
      lastActiveNs = firstNs;
    }
    long stepNs = Math.max(0, segment.seenNs - lastSeenNs);
    long quietNs = segment.seenNs - lastActiveNs;

    // After a loss or at a closed window, the sender waited although it had data.
    if (quietNs > longestWaitNs() && !segment.resent && !segment.windowed && !losses.inRun()) {
      endRound(new Round(new Round.Spell(), quietNs));
      roundSpan.startAt(0);
      gapSpan.startAt(0);
      losses.onPause();
    } else {
      round.durationNs += stepNs;
      round.spell.durationNs += stepNs;
    }
    lastSeenNs = segment.seenNs;
    lastActiveNs = Math.max(lastActiveNs, Math.max(segment.seenNs, segment.acknowledgedNs));
    round.spell.tailNs = lastActiveNs - lastSeenNs;
  }

  /** Away from the sender, its answer to the last acknowledgement may still be in a queue. */
  private long longestWaitNs() {
    if (latestRoundTripNs == NO_DELAY) {
      return PAUSE_WITHOUT_ROUND_TRIP_NS;
    }
    return 2 * (legs.place() == Legs.Place.SENDER ? floorNs() : latestRoundTripNs)
        + PAUSE_MARGIN_NS;
  }

  private void onDelivery(long timeNs) {
    timed++;
    if (timeNs < latestDeliveredNs) {
      overtaking += latestDeliveredNs - timeNs > Legs.SAME_PLACE_NS ? 1 : 0;
      gapSpan.startAt(0);
      return;
    }
    if (roundSpan.sinceNs != 0) {
      round.longestGapNs = Math.max(round.longestGapNs, timeNs - latestDeliveredNs);
    }
    latestDeliveredNs = timeNs;
    if (gapSpan.covers(timeNs, Math.max(SHORTEST_GAP_NS, TICKS_IN_A_GAP * clock.tickNs()), 1)) {
      gapRatesBps.add(gapSpan.rateBps(timeNs));
      if (latestRoundTripNs >= noiseEndsNs() + (timeNs - gapSpan.sinceNs)) {
        queuedGapRatesBps.add(gapSpan.rateBps(timeNs));
      }
      gapSpan.startAt(timeNs);
    } else if (gapSpan.sinceNs == 0) {
      gapSpan.startAt(timeNs);
    }
    if (roundSpan.covers(
        timeNs, Math.max(SHORTEST_ROUND_NS, 2 * floorNs()), FEWEST_SEGMENTS_IN_ROUND)) {
      round.rateBps = roundSpan.rateBps(timeNs);
      endRound(new Round(round.spell, 0));
      roundSpan.startAt(timeNs);
    } else if (roundSpan.sinceNs == 0) {
      roundSpan.startAt(timeNs);
    }
  }

  private void endRound(Round next) {
    long place = Reservoir.place(roundsEnded++, MOST_ROUNDS, random);
    if (place == rounds.size() && place < MOST_ROUNDS) {
      rounds.add(round);
    } else if (place < MOST_ROUNDS) {
      rounds.set((int) place, round);
    }
    round = next;
  }
}
