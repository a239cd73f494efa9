package io.queuescope.collector.internal.evidence.gaps;

import io.queuescope.collector.internal.stats.Columns;
import io.queuescope.collector.internal.stats.Stats;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Trains that arrive in batches, so that single gaps say nothing of the link. A radio link does
 * that, and so does a card that moderates its interrupts.
 *
 * @param periodSeconds the usual time between two batches
 * @param longestSeconds about the longest
 */
public record Batches(double periodSeconds, double longestSeconds) {
  /** Cards interrupt at least 4,000 times a second. Rarer batches are the link's. */
  private static final double LEAST_LINK_PERIOD_SECONDS = 500e-6;

  /** Hosts' own noise bunches stamps over less than this, and no card's timer is so short. */
  private static final double LEAST_CARD_PERIOD_SECONDS = 15e-6;

  /** Inside a batch, gaps are under this share of the mean gap. */
  private static final double INSIDE_SHARE = 0.1;

  /** Hosts' stalls squeeze fewer gaps than this share. */
  private static final double LEAST_SQUEEZED_SHARE = 0.08;

  /** No host sends a train more slowly; such packets were spaced by a link before this one. */
  static final double SLOWEST_SEND_GAP_SECONDS = 100e-6;

  /** Spaced packets also close up in any queue, but only a batch brings them this close. */
  private static final double LONGEST_INSIDE_SECONDS = 5e-6;

  /** A gap this many times the median is a pause between batches. */
  private static final double PAUSE_FACTOR = 4;

  private static final double LEAST_PAUSE_SHARE = 0.03;
  private static final int LEAST_PAIRS = 3 * Pairs.LEAST;

  /** Batches whose packets arrive closer than they were sent, or closer than those before them. */
  static @Nullable Batches squeezed(Pairs pairs) {
    if (pairs.count < LEAST_PAIRS) {
      return null;
    }
    double mean = pairs.meanGap();
    boolean spaced = Stats.median(pairs.sendGap) > SLOWEST_SEND_GAP_SECONDS;
    double inside =
        spaced ? Math.min(LONGEST_INSIDE_SECONDS, INSIDE_SHARE * mean) : INSIDE_SHARE * mean;
    int[] close = Columns.where(pairs.count, k -> pairs.arrivalGap[k] < inside);
    // A token bucket also passes packets close together, but as they were sent, and never after one
    // that it held.
    boolean closerThanSent =
        Stats.median(Columns.map(close, k -> pairs.arrivalGap[k] - pairs.sendGap[k] / 2)) < 0;
    int[] squeezed =
        Columns.where(
            close, k -> closerThanSent || (pairs.chained(k) && pairs.arrivalGap[k - 1] > mean));
    return squeezed.length < LEAST_SQUEEZED_SHARE * pairs.count ? null : of(pairs, mean);
  }

  /** Batches that a slower line delivers: mostly short gaps, with pauses that double their mean. */
  static @Nullable Batches paused(Pairs pairs) {
    if (pairs.count < LEAST_PAIRS) {
      return null;
    }
    double usual = Stats.median(pairs.arrivalGap);
    int[] resumed =
        Columns.where(
            pairs.count,
            k ->
                pairs.chained(k)
                    && pairs.arrivalGap[k - 1] > PAUSE_FACTOR * usual
                    // A pause that the sender made is not the path's.
                    && pairs.arrivalGap[k - 1] > 2 * pairs.sendGap[k - 1]
                    && pairs.arrivalGap[k] < 2 * usual);
    double mean = pairs.meanGap();
    return mean > 2 * usual && resumed.length >= LEAST_PAUSE_SHARE * pairs.count
        ? of(pairs, mean)
        : null;
  }

  private static @Nullable Batches of(Pairs pairs, double meanGap) {
    double[] pauses = Arrays.stream(pairs.arrivalGap).filter(gap -> gap > meanGap).toArray();
    return pauses.length == 0
        ? null
        : new Batches(Stats.median(pauses), Stats.roughQuantile(pauses, 0.95));
  }

  /** Whether the period can be that of a link or a card, and not just the hosts' noise. */
  public boolean credible() {
    return periodSeconds >= LEAST_CARD_PERIOD_SECONDS;
  }

  /** Whether they are the link's doing, and not a card's or a host's. */
  public boolean ofTheLink() {
    return periodSeconds >= LEAST_LINK_PERIOD_SECONDS;
  }
}
