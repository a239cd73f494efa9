package io.queuescope.collector.internal.evidence;

import io.queuescope.collector.internal.stats.Mean;
import io.queuescope.collector.internal.timeline.Series;

/**
 * The loss that a full buffer causes, told from loss that comes without a long queue.
 *
 * @param present whether losses come with a long queue
 * @param followsQueue whether they come with a longer queue than other probes meet, which also
 *     proves that the delays are a queue's
 * @param random the share of the probes that are lost whatever the queue
 * @param ofSmallPackets the share of single probes that found the buffer full
 * @param ofTraffic the share of the link's traffic that did
 * @param bySize whether large packets are dropped first, as in a buffer counted in bytes
 * @param excessOfLarge how much more the heads of trains lost than single probes, significantly or
 *     not
 */
public record Overflow(
    boolean present,
    boolean followsQueue,
    Mean random,
    Mean ofSmallPackets,
    Mean ofTraffic,
    boolean bySize,
    double excessOfLarge) {
  /** McNemar's test at about 1 in 200, in standard errors. */
  private static final double SIGNIFICANT = 2.6;

  /**
   * Whether trains lose their back more often than their head, as at a full buffer or a policer.
   */
  public static boolean trainsLoseAtTheBack(Series series) {
    int onlyBack = 0;
    int onlyFront = 0;
    for (int head : series.heads()) {
      boolean backLost = series.lost(series.endOfFront(head));
      onlyBack += backLost && !series.lost(head) ? 1 : 0;
      onlyFront += !backLost && series.lost(head) ? 1 : 0;
    }
    return onlyBack - onlyFront > SIGNIFICANT * Math.sqrt(onlyBack + onlyFront);
  }
}
