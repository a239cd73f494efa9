package io.queuescope.collector.internal.link;

import io.queuescope.collector.internal.evidence.Evidence;
import io.queuescope.collector.internal.evidence.gaps.Capacity;
import io.queuescope.collector.internal.evidence.gaps.Train;
import io.queuescope.collector.internal.stats.Mean;
import io.queuescope.collector.internal.timeline.Series;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The other traffic's load at the slowest link, and at no other. A probe sent while a train still
 * queues there arrives behind its head by just the work that came in between.
 */
final class CrossBehindTrains {
  /** Probes are used while this share of the train's time on the link is sure not to be over. */
  private static final double SURE_SHARE = 0.9;

  private static final int LEAST_TRAINS = 8;

  /** Over less than this many packets' time, finding none says little. */
  private static final double LEAST_PACKETS_WATCHED = 40;

  private CrossBehindTrains() {}

  /** Admitted work over time; null if the link was watched too little, or is a shaper. */
  static @Nullable Mean load(Evidence evidence) {
    Series series = evidence.series();
    double secondsPerBit = evidence.capacity().secondsPerBit();
    if (secondsPerBit == 0
        || evidence.waits().shaped
        || evidence.capacity().basis() == Capacity.Basis.LATTICE) {
      return null;
    }
    List<double[]> watches = new ArrayList<>();
    for (Train train : evidence.trains()) {
      double until =
          series.time[train.head()] + SURE_SHARE * train.length() * train.bits() * secondsPerBit;
      int last = train.tail();
      double own = (train.length() - 1) * train.bits() * secondsPerBit;
      while (last + 1 < series.count && series.time[last + 1] < until && series.timed(last + 1)) {
        own += series.bits(++last) * secondsPerBit;
      }
      if (last > train.tail() && train.whole()) {
        watches.add(
            new double[] {
              series.time[last] - series.time[train.head()],
              series.arrival(last) - series.arrival(train.head()) - own
            });
      }
    }
    double seconds = watches.stream().mapToDouble(watch -> watch[0]).sum();
    double service = evidence.capacity().serviceSeconds();
    if (watches.size() < LEAST_TRAINS || seconds < LEAST_PACKETS_WATCHED * service) {
      return null;
    }
    double load = watches.stream().mapToDouble(watch -> watch[1]).sum() / seconds;
    double squares =
        watches.stream().mapToDouble(watch -> Math.pow(watch[1] - load * watch[0], 2)).sum();
    // One packet more or less is always possible.
    return new Mean(
        Math.max(0, load), Math.sqrt(squares + service * service) / seconds, watches.size());
  }
}
