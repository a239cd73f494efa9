package io.queuescope.collector.internal.link;

import io.queuescope.collector.internal.evidence.Evidence;
import io.queuescope.collector.internal.evidence.gaps.Train;
import io.queuescope.collector.internal.stats.Columns;
import io.queuescope.collector.internal.timeline.Series;
import java.util.BitSet;

/** Keeps the queue that the probing's own trains make out of what is said of the path. */
final class OwnQueue {
  private OwnQueue() {}

  /**
   * The samples, less those sent while a train of {@code leastPackets} or more was passing the
   * link. Trains leave whatever the queue, so the rest are still a fair sample.
   */
  static int[] samplesOutside(Evidence evidence, int leastPackets) {
    Series series = evidence.series();
    BitSet behind = new BitSet();
    for (Train train : evidence.trains()) {
      double passing = 0;
      for (int i = train.head() + 1; i <= train.tail() && train.length() >= leastPackets; i++) {
        double span =
            (series.arrival(i) - series.arrival(train.head()))
                * train.length()
                / (train.length() - 1);
        passing = span > passing ? span : passing;
      }
      for (int i = train.tail() + 1;
          i < series.count && series.time[i] < series.time[train.head()] + passing;
          i++) {
        behind.set(i);
      }
    }
    int[] samples = evidence.waits().samples;
    return behind.isEmpty() ? samples : Columns.where(samples, i -> !behind.get(i));
  }
}
