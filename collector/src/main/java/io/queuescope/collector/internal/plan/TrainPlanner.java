package io.queuescope.collector.internal.plan;

import io.queuescope.collector.Discipline;
import io.queuescope.collector.Estimate;
import io.queuescope.collector.ProbePlan;
import io.queuescope.collector.internal.evidence.Evidence;
import io.queuescope.collector.internal.evidence.SizeLimit;
import io.queuescope.collector.internal.evidence.Waits;
import io.queuescope.collector.internal.evidence.gaps.Batches;
import io.queuescope.collector.internal.evidence.gaps.Capacity;
import io.queuescope.collector.internal.evidence.gaps.Train;
import io.queuescope.collector.internal.link.Link;
import io.queuescope.collector.internal.stats.Intervals;
import io.queuescope.collector.internal.stats.Stats;
import io.queuescope.collector.internal.timeline.Segment;
import io.queuescope.collector.internal.timeline.Series;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Chooses one direction's trains. Short ones go all the time. Long ones grow until they show the
 * rate behind any bucket, and never add much queue or cause loss twice.
 */
public final class TrainPlanner {
  /** Few lengths, so that trains compare with each other as the estimates waver. */
  private static final int[] LENGTHS = {8, 12, 16, 24, 32, 48, 72, 104, ProbePlan.Train.LONGEST};

  /** The first long train, and the factor from each to the next. */
  private static final int FIRST_LONG = 24;

  private static final int GROWTH = 3;

  /** A train may add this much queue, at the rate known so far: less than a call would notice. */
  private static final double MOST_QUEUE_SECONDS = 0.020;

  /** Or the time of this many batches, on a link that delays every packet by one anyway. */
  private static final double MOST_QUEUE_BATCHES = 4.5;

  /** Past a bucket, this much of the link's time, or this many packets, show its rate well. */
  private static final double PAST_BUCKET_SECONDS = 0.005;

  private static final int LEAST_PAST_BUCKET = 10;

  /** A short train reaches this many packets past a shallow bucket, so that one gap is whole. */
  private static final double SHORT_PAST_BUCKET = 1.3;

  /** After a loss on an idle link, trains stay at this share of what passed. */
  private static final double SHARE_OF_CUT = 0.75;

  /** A sender may cut the longest trains short, so this share of a length counts as reached. */
  private static final double REACHED_SHARE = 0.7;

  /** Long trains' share of the budget while a figure needs them, and while they only keep watch. */
  private static final double NEEDED_SHARE = 0.7;

  private static final double WATCH_SHARE = 0.15;

  /** A few chasers in a window tell the discipline, and each costs a probe. */
  private static final double CHASED_SHARE = 0.25;

  /** Round trips go to hosts that did not ask for them, so their trains stay this short. */
  private static final int LONGEST_UNASKED = 32;

  /** A link this busy holds every pair back by itself, and has no room for long trains. */
  private static final double FULL = 0.85;

  /** A bound may be one flow's share of the link, so the probing fits this many times it. */
  private static final double BOUND_FACTOR = 4;

  /** So many of the latest trains, all faster than the estimate, show that the link sped up. */
  private static final int LATEST_TRAINS = 3;

  /** A train whose head waited less than this met an idle link. */
  private static final double IDLE_WAIT_SECONDS = 0.002;

  /**
   * From this capacity on, or half of it as a bound, a host that sends packets one by one may not
   * outrun the link.
   */
  private static final double LEAST_GROUPED_BPS = 600e6;

  private TrainPlanner() {}

  /** The plan for a segment with too few probes to estimate from. */
  public static DirectionPlan withoutEvidence(
      List<Train> trains, @Nullable SizeLimit sizeLimit, TrainMemory before, long nowNs) {
    return new DirectionPlan(
        ProbePlan.USUAL.forward(),
        sizeLimit,
        before.with(trains, train -> false, nowNs, byLatestTrain(trains, before)));
  }

  /**
   * The plan for a segment whose link was read.
   *
   * @param asked whether the far end is a reflector, and not just any host
   */
  public static DirectionPlan of(
      Evidence evidence,
      Link link,
      @Nullable SizeLimit sizeLimit,
      boolean asked,
      TrainMemory before,
      long nowNs) {
    Waits waits = evidence.waits();
    TrainMemory memory =
        before
            .with(
                evidence.trains(),
                train ->
                    waits.seconds[train.head()] < IDLE_WAIT_SECONDS + link.mediumSeconds()
                        && !evidence.overflow().present(),
                nowNs,
                limitBps(evidence, link, before))
            .withPolicer(link, evidence.trains(), nowNs);
    if (evidence.trains().isEmpty()) {
      return new DirectionPlan(ProbePlan.USUAL.forward(), sizeLimit, memory);
    }
    double bits =
        Stats.roughQuantile(evidence.trains().stream().mapToDouble(Train::bits).toArray(), 0.75);
    double pastBucket = Math.ceil(link.burstBits() / bits + SHORT_PAST_BUCKET);
    boolean shallow = pastBucket <= Train.LEAST_LONG;
    int target =
        memory.trustsPolicer(nowNs)
            ? 0
            : Math.min(
                targetLength(evidence, link, bits, shallow, memory),
                asked ? ProbePlan.Train.LONGEST : LONGEST_UNASKED);
    List<ProbePlan.Train> trains = new ArrayList<>();
    double shortShare = 1;
    if (target > 0) {
      boolean needed =
          memory.longestPackets() < REACHED_SHARE * target
              || !shallow
              || (link.capacityBps().known()
                  && evidence.capacity().basis() == Capacity.Basis.TRAINS)
              || evidence.gaps().batches() != null;
      double share = needed || link.discipline() == Discipline.POLICER ? NEEDED_SHARE : WATCH_SHARE;
      int length =
          Math.min(target, rungAtMost(Math.max(FIRST_LONG, GROWTH * memory.longestPackets())));
      boolean grouped = length > FIRST_LONG && needsGroups(evidence, link);
      trains.add(new ProbePlan.Train(share, length, null, true, grouped));
      shortShare -= share;
    }
    Integer length =
        shallow && pastBucket > Series.FRONT_PACKETS ? Integer.valueOf((int) pastBucket) : null;
    trains.add(new ProbePlan.Train(shortShare * (1 - CHASED_SHARE), length, null, false));
    trains.add(new ProbePlan.Train(shortShare * CHASED_SHARE, length, null, true));
    return new DirectionPlan(trains, sizeLimit, memory);
  }

  /** The length that long trains should grow to; 0 for none. */
  private static int targetLength(
      Evidence evidence, Link link, double bits, boolean shallow, TrainMemory memory) {
    Estimate capacity = link.capacityBps();
    if (capacity.status() == Estimate.Status.GIVEN && link.burstBits() == 0) {
      return 0;
    }
    if (link.discipline() == Discipline.POLICER) {
      // Its rate shows only in a train that outlasts the tokens, so here loss is the price.
      return capacity.known() ? rungAtMost(memory.longestPackets()) : ProbePlan.Train.LONGEST;
    }
    Batches batches = evidence.gaps().batches();
    if (batches == null && Intervals.reaches(link.utilization().estimate(), FULL)) {
      return 0;
    }
    double rateBps = rateBps(evidence, link);
    double queueSeconds =
        Math.max(
            MOST_QUEUE_SECONDS,
            batches == null ? 0 : MOST_QUEUE_BATCHES * batches.longestSeconds());
    // A bucket that no train has emptied is at least as deep as the longest of them.
    double burst =
        Double.isNaN(link.burstBits()) ? memory.longestPackets() : link.burstBits() / bits;
    double most = burst + queueSeconds * rateBps / bits;
    if (memory.cutAtPackets() > 0) {
      most = Math.min(most, SHARE_OF_CUT * memory.cutAtPackets());
    }
    if (shallow || Double.isNaN(link.burstBits())) {
      return rungAtMost(most);
    }
    double enough = burst + Math.max(LEAST_PAST_BUCKET, PAST_BUCKET_SECONDS * rateBps / bits);
    int rung =
        Arrays.stream(LENGTHS)
            .filter(length -> length >= enough)
            .findFirst()
            .orElse(ProbePlan.Train.LONGEST);
    return rung <= most ? rung : (int) Math.min(most, enough);
  }

  private static boolean needsGroups(Evidence evidence, Link link) {
    Estimate capacity = link.capacityBps();
    double leastBps =
        Math.max(rateBps(evidence, link), Objects.requireNonNullElse(capacity.value(), 0.0));
    return link.discipline() != Discipline.POLICER
        && leastBps > LEAST_GROUPED_BPS / (capacity.known() ? 1 : 2);
  }

  /** The capacity, or for want of it the rate at which trains have arrived. */
  private static double rateBps(Evidence evidence, Link link) {
    Estimate capacity = link.capacityBps();
    return capacity.known() || Double.isNaN(evidence.gaps().meanRateBps())
        ? Objects.requireNonNullElse(capacity.value(), 0.0)
        : evidence.gaps().meanRateBps();
  }

  private static int rungAtMost(double packets) {
    return Arrays.stream(LENGTHS).filter(length -> length <= packets).max().orElse(0);
  }

  /** The capacity that the probing must stay a small part of; null for no limit. */
  private static @Nullable Double limitBps(Evidence evidence, Link link, TrainMemory before) {
    Estimate capacity = link.capacityBps();
    if (capacity.status() == Estimate.Status.GIVEN) {
      return capacity.value();
    }
    if (capacity.value() == null) {
      return byLatestTrain(evidence.trains(), before);
    }
    double limit = Intervals.value(capacity) * (capacity.known() ? 1 : BOUND_FACTOR);
    // A deep bucket or a policer lets short trains pass at the line's rate, whatever its own.
    boolean trainsTell =
        link.discipline() != Discipline.POLICER
            && link.burstBits() < Train.LEAST_LONG * Segment.FULL_PACKET_BITS;
    double[] latest = latestRates(evidence.trains(), LATEST_TRAINS);
    double slowest =
        latest.length == LATEST_TRAINS && trainsTell && evidence.gaps().batches() == null
            ? Stats.min(latest)
            : 0;
    return slowest > BOUND_FACTOR * limit ? slowest : limit;
  }

  /**
   * Probing that has backed off far sends too few trains for an estimate, so it goes by the last.
   */
  private static @Nullable Double byLatestTrain(List<Train> trains, TrainMemory before) {
    double[] latest = latestRates(trains, 1);
    return latest.length == 0 ? before.limitBps() : Double.valueOf(latest[0]);
  }

  private static double[] latestRates(List<Train> trains, int most) {
    return IntStream.range(0, trains.size())
        .mapToObj(k -> trains.get(trains.size() - 1 - k))
        .filter(Train::whole)
        .limit(most)
        .mapToDouble(
            train ->
                (train.length() - 1)
                    * train.bits()
                    / Math.max(Stats.TINY_SECONDS, train.spanSeconds()))
        .toArray();
  }
}
