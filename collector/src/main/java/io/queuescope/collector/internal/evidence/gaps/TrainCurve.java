package io.queuescope.collector.internal.evidence.gaps;

import io.queuescope.collector.internal.stats.Columns;
import io.queuescope.collector.internal.stats.Envelope;
import io.queuescope.collector.internal.stats.Stats;
import io.queuescope.collector.internal.timeline.Series;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * How one long train arrived. Batches, late timers and noise only ever add delay, so the line under
 * its arrivals has the link's slope. Behind a token bucket the line has a knee where the tokens ran
 * out.
 *
 * @param packets how many of its packets were sent without a stall
 * @param gap the time for each packet after the knee, or throughout; in seconds
 * @param error how far that may be off
 * @param frontGap the time for each packet before the knee; {@code gap} if there is none
 * @param sendGap the time between the sendings of the packets that {@code gap} rests on, or of
 *     those before the knee if the link then held the sender back
 */
record TrainCurve(
    Train train, int packets, double gap, double error, double frontGap, double sendGap) {
  /** The fewest packets whose slope is worth having. */
  private static final int LEAST_POINTS = 6;

  /** A knee lies this many of the longest gaps below the chord, which no batch explains. */
  private static final double LEAST_KNEE_GAPS = 1.5;

  /** And the link is at least this much slower after it. */
  private static final double LEAST_SLOWDOWN = 1.2;

  /**
   * A train that lasts this many of its longest pauses has a batch's end on each side of its
   * middle.
   */
  private static final double LEAST_BATCHES = 2.2;

  /** The line rests on two points that are about a third of the train apart, or more. */
  private static final double ERROR_FACTOR = 3;

  /** A head that took this many mean gaps to send found the host's caches cold, and is left out. */
  private static final double COLD_HEAD_GAPS = 4;

  /** A pause in the sending is a stall from this length on, and this many times the usual. */
  private static final double STALL_SECONDS = 200e-6;

  private static final double STALL_FACTOR = 4;

  /** A host's delay between a group's send time and its leaving varies by up to this many gaps. */
  private static final double GROUP_DOUBT_GAPS = 8;

  /** A link has set the gaps in groups if they grew by this factor at the knee. */
  private static final double LEAST_STRETCH = 2.5;

  /** A host's own pace wanders off a line within this many packets. */
  private static final int LEAST_PACED_POINTS = 16;

  /** Of the packets that a link paces, this share waits for it, each for this share of a gap. */
  private static final double LEAST_HELD_SHARE = 1.0 / 3;

  /** And two in three arrive on a line, to within this share of a gap. */
  private static final double MOST_PACED_LATENESS = 0.6;

  /** Null if too few packets arrived, or in too few batches. */
  static @Nullable TrainCurve of(Train train) {
    Series series = train.series();
    int first = hasColdHead(train) ? train.head() + 1 : train.head();
    int[] timed =
        longestUnbroken(
            series, IntStream.rangeClosed(first, train.tail()).filter(series::timed).toArray());
    if (timed.length < Train.LEAST_LONG) {
      return null;
    }
    double[] served = served(series, timed);
    double[] arrival = Columns.map(timed, i -> series.arrival(i) - series.arrival(timed[0]));
    int end = timed.length;
    int knee = knee(served, arrival);
    if (knee > 0 && end - knee > LEAST_POINTS) {
      double frontGap = Envelope.under(served, arrival, 0, knee + 1).slope();
      TrainCurve back = fit(train, timed, served, arrival, knee + 1, frontGap);
      if (back != null && back.hasKnee()) {
        return back;
      }
    }
    return fit(train, timed, served, arrival, 0, Double.NaN);
  }

  boolean hasKnee() {
    return gap > LEAST_SLOWDOWN * Math.max(0, frontGap);
  }

  private static boolean hasColdHead(Train train) {
    double[] sent = train.series().time;
    int second = train.head() + 1;
    double laterGap = sendGap(train.series(), second, train.tail());
    return train.length() > Train.LEAST_LONG
        && sent[second] - sent[train.head()] > COLD_HEAD_GAPS * laterGap;
  }

  /**
   * The longest part of a train in which the sender did not stall. A stall that lets the queue run
   * empty also refills a bucket, so what follows is another train.
   */
  private static int[] longestUnbroken(Series series, int[] timed) {
    double quickest = Stats.min(Columns.pick(series.delay, timed));
    double usualPause =
        Stats.median(
            IntStream.range(1, timed.length)
                .mapToDouble(k -> series.time[timed[k]] - series.time[timed[k - 1]])
                .filter(pause -> pause > 0)
                .toArray());
    int longestFrom = 0;
    int longestTo = 0;
    int from = 0;
    for (int k = 1; k <= timed.length; k++) {
      double pause = k == timed.length ? 0 : series.time[timed[k]] - series.time[timed[k - 1]];
      if (k == timed.length
          || (pause > STALL_SECONDS
              && pause > STALL_FACTOR * usualPause
              && series.delay[timed[k]] - quickest < pause / STALL_FACTOR)) {
        // The stall may have begun after the last send time was taken.
        int to = k == timed.length ? k : k - 1 - (timed[k - 1] - series.firstOfGroup(timed[k - 1]));
        if (to - from > longestTo - longestFrom) {
          longestFrom = from;
          longestTo = to;
        }
        from = k;
      }
    }
    return Arrays.copyOfRange(timed, longestFrom, longestTo);
  }

  /** For each timed packet, how many the link served before it. */
  private static double[] served(Series series, int[] timed) {
    double[] served = new double[timed.length];
    for (int k = 1; k < timed.length; k++) {
      served[k] =
          served[k - 1]
              + IntStream.range(timed[k - 1], timed[k]).filter(i -> !series.lost(i)).count();
    }
    return served;
  }

  /** The point furthest below the chord from the first arrival to the last; 0 if none is far. */
  private static int knee(double[] served, double[] arrival) {
    int last = served.length - 1;
    int knee = 0;
    double deepest = LEAST_KNEE_GAPS * longestGap(arrival, 0);
    for (int k = 1; k < last; k++) {
      double depth = arrival[last] * served[k] / served[last] - arrival[k];
      if (depth > deepest) {
        knee = k;
        deepest = depth;
      }
    }
    return knee;
  }

  private static @Nullable TrainCurve fit(
      Train train, int[] timed, double[] served, double[] arrival, int from, double frontGap) {
    int last = timed.length - 1;
    Envelope line = Envelope.under(served, arrival, from, last + 1);
    if (line.slope() <= 0
        || arrival[last] - arrival[from] < LEAST_BATCHES * longestGap(arrival, from)) {
      return null;
    }
    double[] late = new double[last + 1 - from];
    Arrays.setAll(
        late, k -> arrival[from + k] - line.intercept() - line.slope() * served[from + k]);
    // However long a batch, its last packet is late by less than one packet's time.
    double lateness = Math.max(Stats.median(late), (longestGap(arrival, from) - line.slope()) / 2);
    double error = ERROR_FACTOR * Math.min(line.slope(), lateness) / late.length;
    double sendGap = sendGap(train.series(), timed[from], timed[last]);
    if (train.series().grouped(timed[last - 1])) {
      // A few groups' times are a rough guide to the host's pace. A slower link builds a queue.
      sendGap =
          Math.max(sendGap, line.slope() - queueGrowth(train.series(), timed, from, line.slope()));
    }
    if (from > 1
        && (stretchesGroups(train.series(), timed, from, line.slope())
            || pacesTheSender(train.series(), timed, late, line.slope()))) {
      sendGap = Math.min(sendGap, sendGap(train.series(), timed[0], timed[from - 1]));
    }
    return new TrainCurve(
        train,
        timed[last] - timed[0] + 1,
        line.slope(),
        error,
        Double.isNaN(frontGap) ? line.slope() : frontGap,
        sendGap);
  }

  private static double sendGap(Series series, int first, int last) {
    int from = series.firstOfGroup(first);
    int to = series.firstOfGroup(last);
    // Within one group, nothing shows that the packets were sent faster than they arrived.
    return to == from
        ? (series.arrival(last) - series.arrival(first)) / (last - first)
        : (series.time[to] - series.time[from]) / (to - from);
  }

  /** What each packet surely added to the least delay, from the first third to the last. */
  private static double queueGrowth(Series series, int[] timed, int from, double gap) {
    double[] delays = Columns.pick(series.delay, timed);
    int third = (timed.length - from) / 3;
    double before = Stats.min(delays, from, from + third) + GROUP_DOUBT_GAPS * gap;
    return Math.max(0, Stats.min(delays, timed.length - third, timed.length) - before)
        / (timed.length - third - from);
  }

  /** A host that gets slower pauses between groups. Only a link spreads out the packets of one. */
  private static boolean stretchesGroups(Series series, int[] timed, int from, double gap) {
    double after = gapInGroups(series, Arrays.copyOfRange(timed, from, timed.length));
    return after > gap / 2
        && after > LEAST_STRETCH * gapInGroups(series, Arrays.copyOf(timed, from));
  }

  /** NaN if none of the packets was in a group. */
  private static double gapInGroups(Series series, int[] packets) {
    return Stats.median(
        Columns.present(
            Columns.where(packets, i -> i > series.firstOfGroup(i)),
            i ->
                (series.arrival(i) - series.arrival(series.firstOfGroup(i)))
                    / (i - series.firstOfGroup(i))));
  }

  /**
   * Whether the packets after the knee kept the link's pace, even if they were sent no faster. A
   * shaper on the sender's own machine slows it down, so that no queue grows. But unlike a host
   * that merely got slower, it keeps packets waiting and releases them on a line.
   *
   * @param late how far behind the line each packet after the knee arrived
   */
  private static boolean pacesTheSender(Series series, int[] timed, double[] late, double gap) {
    int from = timed.length - late.length;
    double unheld = Stats.median(Columns.map(Arrays.copyOf(timed, from), i -> series.delay[i]));
    long held =
        Arrays.stream(timed, from, timed.length)
            .filter(i -> series.delay[i] - unheld > LEAST_HELD_SHARE * gap)
            .count();
    return late.length >= LEAST_PACED_POINTS
        && held >= LEAST_HELD_SHARE * late.length
        && Stats.roughQuantile(late, 0.75) - Stats.roughQuantile(late, 0.1)
            < MOST_PACED_LATENESS * gap;
  }

  private static double longestGap(double[] arrival, int from) {
    double longest = 0;
    for (int k = from + 1; k < arrival.length; k++) {
      longest = Math.max(longest, arrival[k] - arrival[k - 1]);
    }
    return longest;
  }
}
