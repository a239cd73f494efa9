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

  /** The probes' own small packets take a few of the tokens. */
  private static final double SYSTEMATIC_SHARE = 0.02;

  @Override
  public @Nullable Link recognise(Evidence evidence) {
    Series series = evidence.series();
    List<Train> policed =
        evidence.trains().stream().filter(train -> leavesHoles(series, train)).toList();
    int[] heads = series.where(series::head);
    Mean hit =
        Mean.share(
            heads,
            head -> IntStream.rangeClosed(head, series.endOfFront(head)).anyMatch(series::lost));
    double singleLoss = Mean.share(series.where(series::single), series::lost).value();
    boolean byOthers =
        Overflow.trainsLoseAtTheBack(series)
            && hit.value() > LEAST_TIMES_SINGLES * singleLoss
            && varies(series, heads);
    if ((policed.isEmpty() && !byOthers) || !nothingWaits(evidence)) {
      return null;
    }
    Estimate busy =
        byOthers
            ? Intervals.bound(
                hit.value() - hit.halfWidth(),
                "a policer keeps no queue, so only the times when it is out of tokens show")
            : Estimate.unknown(
                "a policer keeps no queue, so its load shows only when it runs out of tokens");
    Estimate given = evidence.capacity().bps();
    return new Link(
        Discipline.POLICER,
        given.status() == Estimate.Status.GIVEN ? given : rate(series, policed, byOthers),
        new Utilization(busy, Double.NaN),
        busy,
        Link.Traffic.hidden(evidence, "a policer has no buffer"),
        byOthers ? largePacketLoss(series) : 0,
        byOthers ? 0 : singleLoss,
        0,
        policed.stream()
            .mapToDouble(train -> train.passed() * train.bits())
            .max()
            .orElse(Double.NaN),
        List.of());
  }

  private static boolean nothingWaits(Evidence evidence) {
    Waits waits = evidence.waits();
    double linePacket = Segment.FULL_PACKET_BITS / evidence.gaps().meanRateBps();
    // Losses that follow the queue may be those of a buffer that is only seldom full.
    double share = evidence.overflow().followsQueue() ? 0.995 : 0.9;
    double[] seconds = Readings.waits(evidence);
    // Even the steadiest full buffer's delays vary by the packet in service.
    return waits.floor == Waits.Floor.SEEN
        ? Stats.quantile(seconds, share) < waits.noise + MOST_WAIT_PACKETS * linePacket
        : Stats.quantile(seconds, share) < linePacket / 2;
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
    if (gaps < 1 || survivors.length == 0 || train.length() < Train.LEAST_LONG || !train.cutOff()) {
      return false;
    }
    double pace = (series.arrival(firstLoss - 1) - series.arrival(firstLoss - 1 - gaps)) / gaps;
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
  private static Estimate rate(Series series, List<Train> policed, boolean contended) {
    double bits = 0;
    double seconds = 0;
    double squaredSlots = 0;
    int gaps = 0;
    int packets = 0;
    for (Train train : policed) {
      int[] survivors = survivors(series, train);
      int last = survivors[survivors.length - 1];
      if (survivors.length > 1) {
        double span = series.arrival(last) - series.arrival(survivors[0]);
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
    // Other flows win about as large a share of the tokens as the rate is of the train's.
    double taken = contended ? (double) gaps / packets : 0;
    return Estimate.estimated(
        bits / seconds, bits / seconds / (1 + error), bits / seconds * (1 + error + taken));
  }

  private static double largePacketLoss(Series series) {
    return Mean.share(
            series.where(i -> !series.single(i) && series.position[i] < Series.FRONT_PACKETS),
            series::lost)
        .value();
  }
}
