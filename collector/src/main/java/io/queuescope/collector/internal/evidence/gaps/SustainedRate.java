package io.queuescope.collector.internal.evidence.gaps;

import io.queuescope.collector.Estimate;
import io.queuescope.collector.internal.stats.Stats;
import java.util.List;
import java.util.Objects;
import java.util.function.DoubleUnaryOperator;
import java.util.function.Predicate;
import java.util.function.ToDoubleFunction;
import org.jspecify.annotations.Nullable;

/**
 * The rate that the long trains kept up. It survives batches, coarse stamps and token buckets.
 *
 * @param gap the time for each packet of {@code bits}, in seconds; {@code error} is its half-width
 * @param inputGap the gap at which the packets are known to have reached the link, at the least
 * @param bucket whether the trains slowed to it after a faster front
 * @param packets the usual length of the trains
 */
record SustainedRate(
    double bits, double gap, double error, double inputGap, boolean bucket, double packets) {

  /** Shapers of fast links commonly let this much pass above their rate. */
  private static final double USUAL_BURST_BITS = 8 * 64_000;

  /**
   * A short train may pass wholly on tokens, as a note tells the user; its bound is only halved.
   */
  private static final double MOST_SHARE_ON_TOKENS = 0.5;

  /** Trains whose gaps are within this share of each other met the same limit. */
  private static final double AGREEING_SHARE = 0.15;

  /**
   * A train must arrive this much more slowly than it was sent, for a link to have set its pace.
   */
  private static final double LEAST_SLOWER_THAN_SENT = 1.15;

  /** A 95 % interval of a median, in median deviations over the root of the count. */
  private static final double MEDIAN_ERROR_FACTOR = 4;

  /**
   * With fewer trains than this their spread is not known, so each one's own error counts twice.
   */
  private static final int ENOUGH_TRAINS = 3;

  /** Null without a long train that shows a rate. */
  static @Nullable SustainedRate of(List<Train> trains) {
    List<TrainCurve> curves =
        trains.stream()
            .filter(train -> train.length() >= Train.LEAST_LONG)
            .map(TrainCurve::of)
            .filter(Objects::nonNull)
            .toList();
    if (curves.isEmpty()) {
      return null;
    }
    double bits = median(curves, curve -> curve.train().bits());
    List<TrainCurve> alike = curves.stream().filter(curve -> curve.train().bits() == bits).toList();
    List<TrainCurve> knees = alike.stream().filter(TrainCurve::hasKnee).toList();
    int longest = alike.stream().mapToInt(TrainCurve::packets).max().orElse(0);
    List<TrainCurve> longOnes =
        alike.stream().filter(curve -> 2 * curve.packets() >= longest).toList();
    if (!knees.isEmpty()) {
      double gap = median(knees, TrainCurve::gap);
      Predicate<TrainCurve> agrees = curve -> Math.abs(curve.gap() / gap - 1) < AGREEING_SHARE;
      // A bucket slows every train that is long enough; a burst of other traffic, only one.
      if (2 * longOnes.stream().filter(agrees).count() > longOnes.size()) {
        double front = median(knees, curve -> Math.max(curve.frontGap(), curve.sendGap()));
        return over(alike.stream().filter(agrees).toList(), bits, any -> front, true);
      }
    }
    // Each train is held against its own sending, since a host's pace varies between them.
    double inputShare = median(longOnes, curve -> curve.sendGap() / curve.gap());
    return over(longOnes, bits, gap -> inputShare * gap, false);
  }

  private static SustainedRate over(
      List<TrainCurve> curves, double bits, DoubleUnaryOperator inputGap, boolean bucket) {
    double[] gaps = curves.stream().mapToDouble(TrainCurve::gap).sorted().toArray();
    double gap = (gaps[(gaps.length - 1) / 2] + gaps[gaps.length / 2]) / 2;
    double own = median(curves, TrainCurve::error) * (gaps.length < ENOUGH_TRAINS ? 2 : 1);
    double spread = MEDIAN_ERROR_FACTOR * Stats.medianDeviation(gaps, gap);
    return new SustainedRate(
        bits,
        gap,
        Math.max(own, spread) / Math.sqrt(gaps.length) + Capacity.SYSTEMATIC_SHARE * gap,
        inputGap.applyAsDouble(gap),
        bucket,
        median(curves, TrainCurve::packets));
  }

  private static double median(List<TrainCurve> curves, ToDoubleFunction<TrainCurve> part) {
    return Stats.median(curves.stream().mapToDouble(part).toArray());
  }

  double bps() {
    return bits / gap;
  }

  /** A rate that no link on the path is below. */
  double leastBps() {
    return bits / (gap + error);
  }

  /**
   * The capacity. Other traffic gets between the packets for as long as they take to reach the
   * link, which is known only behind a bucket; elsewhere a hop before it may be nearly as slow.
   *
   * @param busyShare the share of the time that the link carries other traffic, at the most
   */
  Capacity capacity(double busyShare) {
    double shortest = (bucket ? gap - busyShare * inputGap : gap / (1 + busyShare)) - error;
    // A train that is sent only a little faster than a shaper's rate may end before its tokens do.
    double onTokens =
        bucket || gap > Batches.SLOWEST_SEND_GAP_SECONDS
            ? 0
            : Math.min(MOST_SHARE_ON_TOKENS, USUAL_BURST_BITS / (packets * bits));
    Estimate bps =
        gap < LEAST_SLOWER_THAN_SENT * inputGap || shortest < gap / 2
            ? Estimate.lowerBound(
                leastBps() * (1 - onTokens), "the link is too fast for this host's trains to fill")
            : Estimate.estimated(
                bits / (gap - busyShare * inputGap / 2), leastBps(), bits / shortest);
    return new Capacity(bps, Double.NaN, Capacity.Basis.TRAINS);
  }
}
