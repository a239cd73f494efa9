package io.queuescope.collector.internal.link;

import io.queuescope.collector.Discipline;
import io.queuescope.collector.Estimate;
import io.queuescope.collector.internal.evidence.Evidence;
import io.queuescope.collector.internal.evidence.Overflow;
import io.queuescope.collector.internal.evidence.Waits;
import io.queuescope.collector.internal.evidence.gaps.Train;
import io.queuescope.collector.internal.stats.Intervals;
import io.queuescope.collector.internal.stats.Mean;
import io.queuescope.collector.internal.stats.Stats;
import io.queuescope.collector.internal.timeline.Segment;
import io.queuescope.collector.internal.timeline.Series;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * A policer has no queue: it drops what exceeds its tokens. So a train loses its back, and large
 * packets more than small ones, although nothing waits.
 */
final class PolicedLink implements LinkKind {
  /** Nine in ten probes wait for less than this many packets of the line that the policer is on. */
  private static final double MOST_WAIT_PACKETS = 2;

  /** A train's back loses at least this many times as often as single probes. */
  private static final double LEAST_TIMES_SINGLES = 5;

  private static final int LEAST_HIT_TRAINS = 4;

  /** Trains that lose this many times as often as single probes need only half as many hits. */
  private static final double FAR_MORE_THAN_SINGLES = 40;

  /** A buffer must have freed this many places, and three times the survivors, to be ruled out. */
  private static final double LEAST_FREED_PLACES = 4;

  /** A packet that follows this many lost ones shows whether they left a hole. */
  private static final int LEAST_LOST_IN_HOLE = 2;

  /** A hole is at least this share of the time that the lost packets would have taken. */
  private static final double LEAST_HOLE_SHARE = 0.6;

  /** The gaps of this many packets before the first loss give the line's pace. */
  private static final int REFERENCE_GAPS = 3;

  /** The rate needs this many gaps between the packets that got a token, over all trains. */
  private static final int LEAST_SURVIVOR_GAPS = 4;

  /** What happens to this share of the trains happens to all, but for chance. */
  private static final double ALWAYS_SHARE = 0.9;

  /** Keeps the rate's upper end finite. */
  private static final double MOST_TAKEN_SHARE = 0.5;

  /** The probes' own small packets take a few of the tokens. */
  private static final double SYSTEMATIC_SHARE = 0.02;

  /** Without a later packet of its own, a train's chaser shows a hole of this many packets. */
  private static final int LEAST_LOST_BEFORE_CHASER = 6;

  /** A packet's time on a line that no two packets of a train have passed: that at 100 Mbit/s. */
  private static final double ASSUMED_LINE_PACKET_SECONDS = 120e-6;

  /** A train that passes whole with this many times a remembered burst shows that it is gone. */
  private static final double BEYOND_BURST_FACTOR = 1.3;

  private final @Nullable Policer remembered;

  PolicedLink(@Nullable Policer remembered) {
    this.remembered = remembered;
  }

  @Override
  public @Nullable Link recognise(Evidence evidence) {
    Series series = evidence.series();
    if (remembered == null && series.losses().length == 0) {
      return null;
    }
    List<Train> policed =
        evidence.trains().stream().filter(train -> leavesHoles(series, train)).toList();
    int[] heads = series.heads();
    Mean hit =
        Mean.share(
            heads,
            head -> IntStream.rangeClosed(head, series.endOfFront(head)).anyMatch(series::lost));
    double singleLoss = series.lossAmong(series.singles()).value();

    Policer earlier =
        remembered != null && stillFits(remembered, evidence.trains()) ? remembered : null;
    boolean shown = !policed.isEmpty() || earlier != null;
    // Once a policer is known to be there, a few short trains that lose are evidence enough.
    int leastHits =
        hit.value() > FAR_MORE_THAN_SINGLES * singleLoss ? LEAST_HIT_TRAINS / 2 : LEAST_HIT_TRAINS;
    boolean byOthers =
        (Overflow.trainsLoseAtTheBack(series) || (shown && hit.value() * heads.length >= leastHits))
            && hit.value() > LEAST_TIMES_SINGLES * singleLoss
            && varies(series, heads);
    if (!(shown || byOthers) || !nothingWaits(evidence, shown)) {
      return null;
    }
    Estimate busy =
        byOthers
            ? Intervals.bound(
                hit.value() - hit.halfWidth(),
                "a policer keeps no queue, so only the times when it is out of tokens show")
            : Estimate.unknown(
                "a policer keeps no queue, so its load shows only when it runs out of tokens");
    Estimate rate = evidence.capacity().bps();
    if (rate.status() != Estimate.Status.GIVEN) {
      rate = rate(series, policed);
      rate = rate.known() || earlier == null ? rate : earlier.rateBps();
    }
    return new Link(
        Discipline.POLICER,
        rate,
        new Utilization(busy, Double.NaN),
        busy,
        Link.Traffic.hidden(evidence, "a policer has no buffer"),
        byOthers ? largePacketLoss(series) : 0,
        byOthers ? 0 : singleLoss,
        0,
        policed.stream()
            .mapToDouble(train -> train.passed() * train.bits())
            .max()
            .orElse(earlier == null ? Double.NaN : earlier.burstBits()),
        List.of());
  }

  private static boolean stillFits(Policer policer, List<Train> trains) {
    return trains.stream()
        .noneMatch(
            train ->
                train.passed() * train.bits() > BEYOND_BURST_FACTOR * policer.burstBits()
                    && train.whole());
  }

  /** {@code shown} says that a train has left holes, which no full buffer does. */
  private static boolean nothingWaits(Evidence evidence, boolean shown) {
    Waits waits = evidence.waits();
    double lineBps = evidence.gaps().meanRateBps();
    double linePacket =
        Double.isNaN(lineBps) ? ASSUMED_LINE_PACKET_SECONDS : Segment.FULL_PACKET_BITS / lineBps;
    // Losses that follow the queue may be those of a buffer that is only seldom full.
    double share = evidence.overflow().followsQueue() ? 0.995 : 0.9;
    double[] seconds = Readings.waits(evidence);
    double longest = Stats.quantile(seconds, share);
    double most = waits.noise + MOST_WAIT_PACKETS * linePacket;
    if (waits.floor == Waits.Floor.SEEN || (waits.floor == Waits.Floor.KNOWN && longest < most)) {
      return longest < most;
    }
    // Even the steadiest full buffer's delays vary by the packet in service.
    double spread = longest - Stats.quantile(seconds, 1 - share);
    return shown ? spread < most : !Double.isNaN(lineBps) && spread < linePacket / 2;
  }

  /** A buffer of two or three packets cuts every train alike; tokens that others take do not. */
  private static boolean varies(Series series, int[] heads) {
    return Mean.share(heads, head -> series.lost(series.endOfFront(head))).value() < ALWAYS_SHARE
        || Mean.share(heads, series::lost).value() > 1 - ALWAYS_SHARE;
  }

  /**
   * A full buffer keeps its link busy, so what it passes arrives without a pause. Behind a policer
   * the packets that were dropped leave holes.
   */
  private static boolean leavesHoles(Series series, Train train) {
    int firstLoss = train.head() + train.passed();
    int[] survivors = survivors(series, train);
    int gaps = Math.min(REFERENCE_GAPS, train.passed() - 1);
    if (gaps < 1 || train.length() < Train.LEAST_LONG || !train.cutOff()) {
      return false;
    }
    double pace = (series.arrival(firstLoss - 1) - series.arrival(firstLoss - 1 - gaps)) / gaps;
    // A slower line behind the policer closes the holes. But a buffer takes a packet for each that
    // it has sent on, and a policer far fewer.
    double freedPlaces = (series.time[train.tail()] - series.time[firstLoss]) / pace;
    if (pace > 2 * train.sendGap()
        && freedPlaces >= Math.max(LEAST_FREED_PLACES, 3 * survivors.length)) {
      return true;
    }
    if (survivors.length == 0) {
      int lost = train.length() - train.passed();
      return lost >= LEAST_LOST_BEFORE_CHASER
          && series.chaserArrival[train.tail()] - series.arrival(firstLoss - 1)
              > LEAST_HOLE_SHARE * lost * pace;
    }
    int last = survivors[survivors.length - 1];
    return last - firstLoss - (survivors.length - 1) >= LEAST_LOST_IN_HOLE * survivors.length
        && series.arrival(last) - series.arrival(firstLoss - 1)
            > LEAST_HOLE_SHARE * (last - firstLoss + 1) * pace;
  }

  private static int[] survivors(Series series, Train train) {
    return IntStream.rangeClosed(train.head() + train.passed(), train.tail())
        .filter(series::timed)
        .toArray();
  }

  /** Once the bucket is empty, a train takes each token as it comes, ahead of slower flows. */
  private static Estimate rate(Series series, List<Train> policed) {
    double bits = 0;
    double seconds = 0;
    double squaredSlots = 0;
    int gaps = 0;
    int packets = 0;
    for (Train train : policed) {
      int[] survivors = survivors(series, train);
      if (survivors.length > 1) {
        int last = survivors[survivors.length - 1];
        // A slower hop before the policer spreads the train out, and one after it hides the gaps.
        double span =
            Math.max(
                series.arrival(last) - series.arrival(survivors[0]),
                series.time[last] - series.time[survivors[0]]);
        gaps += survivors.length - 1;
        packets += last - survivors[0];
        bits += (survivors.length - 1) * train.bits();
        seconds += span;
        // A token waits for the train's next packet, at each end of the span.
        squaredSlots += Math.pow(span / (last - survivors[0]), 2);
      }
    }
    if (gaps < LEAST_SURVIVOR_GAPS || !(seconds > 0)) {
      return Estimate.unknown(
          "only a long train shows a policer's rate, in the packets that it still lets through");
    }
    double error = SYSTEMATIC_SHARE + Math.sqrt(squaredSlots) / seconds;
    // Other flows, which may not show, win up to as large a share of the tokens as the rate is of
    // the train's.
    double taken = Math.min(MOST_TAKEN_SHARE, (double) gaps / packets);
    return Estimate.estimated(
        bits / seconds, bits / seconds / (1 + error), bits / seconds * (1 + error) / (1 - taken));
  }

  private static double largePacketLoss(Series series) {
    return Mean.share(
            series.where(i -> !series.single(i) && series.position[i] < Series.FRONT_PACKETS),
            series::lost)
        .value();
  }
}
