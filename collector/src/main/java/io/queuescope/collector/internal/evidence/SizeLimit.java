package io.queuescope.collector.internal.evidence;

import io.queuescope.collector.internal.timeline.Segment;
import io.queuescope.collector.internal.timeline.Series;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * A size above which packets vanish while smaller ones pass: an MTU black hole. Sizes are as the
 * link carries them.
 *
 * @param passingBytes the largest size that is seen to pass
 * @param vanishingBytes the smallest that is seen to vanish
 */
public record SizeLimit(int passingBytes, int vanishingBytes) {
  /** A full buffer or a policer lets some large packet through in fewer tries than this. */
  private static final int LEAST_TRAINS = 6;

  /** At least this many small probes passed meanwhile for each train, so the path was up. */
  private static final int LEAST_PASSED_EACH = 2;

  /** Null unless every packet above some size has been lost, up to the end of the series. */
  public static @Nullable SizeLimit find(Series series) {
    if (series.losses().length < LEAST_TRAINS) {
      return null;
    }
    int passing = 0;
    int vanishing = Integer.MAX_VALUE;
    int trains = 0;
    int passed = 0;
    SizeLimit found = null;
    // Going back in time, until a packet passed that is as large as those that vanish now.
    for (int i = series.count - 1; i >= 0; i--) {
      int bytes = series.sizeBytes[i];
      if (series.timed(i)) {
        passed++;
        passing = Math.max(passing, bytes);
        if (bytes >= vanishing) {
          // What was lost at that size was chance.
          vanishing = smallestLostAbove(series, i, passing);
          trains = (int) lostHeads(series, i, passing).count();
          if (vanishing == Integer.MAX_VALUE) {
            return found;
          }
        }
      } else if (series.lost(i) && series.head(i) && bytes > passing) {
        trains++;
        vanishing = Math.min(vanishing, bytes);
      }
      if (trains >= LEAST_TRAINS && passed >= LEAST_PASSED_EACH * trains) {
        found = new SizeLimit(passing, vanishing);
      }
    }
    return found;
  }

  private static int smallestLostAbove(Series series, int from, int bytes) {
    return lostHeads(series, from, bytes)
        .map(i -> series.sizeBytes[i])
        .min()
        .orElse(Integer.MAX_VALUE);
  }

  private static IntStream lostHeads(Series series, int from, int bytes) {
    return IntStream.range(from, series.count)
        .filter(i -> series.head(i) && series.lost(i) && series.sizeBytes[i] > bytes);
  }

  /** The segment without the packets that were too large, whose loss is not the path's. */
  public Segment within(Segment segment) {
    Series series = segment.series();
    return segment.keeping(series.where(i -> series.sizeBytes[i] <= passingBytes));
  }
}
