package io.queuescope.collector;

import io.queuescope.collector.PathReport.Bottleneck;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.Function;
import org.HdrHistogram.Histogram;
import org.jspecify.annotations.Nullable;

/** The findings of a whole run, summed up in constant space. */
final class RunTotals {
  private static final int SIGNIFICANT_DIGITS = 3;

  /** The figures in the order of {@link Bottleneck}'s components. */
  private static final List<Function<Bottleneck, Estimate>> FIGURES =
      List.of(
          Bottleneck::capacityBps,
          Bottleneck::crossBps,
          Bottleneck::availableBps,
          Bottleneck::load,
          Bottleneck::utilization,
          Bottleneck::bufferSeconds,
          Bottleneck::bufferBytes,
          Bottleneck::bufferPackets,
          Bottleneck::crossPps,
          Bottleneck::packetSizeBytes,
          Bottleneck::freeBufferBytes,
          Bottleneck::freeBufferSeconds);

  private static final boolean[] OF_THE_LINK = {
    true, false, false, false, false, true, true, true, false, true, false, false
  };

  private final List<Pool> pools = new ArrayList<>();
  private final Histogram roundTripsNs = new Histogram(SIGNIFICANT_DIGITS);
  private final Histogram waitsNs = new Histogram(SIGNIFICANT_DIGITS);
  private MomentSums moments = MomentSums.NONE;
  private MomentSums queueMoments = MomentSums.NONE;
  private boolean overflowing;

  /** The longest segment, whose fit and notes stand for the run. */
  private @Nullable Findings longest;

  RunTotals() {
    for (boolean ofTheLink : OF_THE_LINK) {
      pools.add(new Pool(ofTheLink));
    }
  }

  RunTotals copy() {
    RunTotals copy = new RunTotals();
    copy.pools.clear();
    pools.forEach(pool -> copy.pools.add(pool.copy()));
    copy.roundTripsNs.add(roundTripsNs);
    copy.waitsNs.add(waitsNs);
    copy.moments = moments;
    copy.queueMoments = queueMoments;
    copy.overflowing = overflowing;
    copy.longest = longest;
    return copy;
  }

  void add(Stretch stretch) {
    record(roundTripsNs, stretch.roundTrips);
    for (Findings found : stretch.findings) {
      record(waitsNs, found.waits());
      moments = moments.plus(found.moments());
      queueMoments = queueMoments.plus(found.queueMoments());
      overflowing |= found.overflowing();
      for (int figure = 0; figure < FIGURES.size(); figure++) {
        pools
            .get(figure)
            .add(FIGURES.get(figure).apply(found.bottleneck()), found.moments().seconds());
      }
      if (longest == null || found.moments().seconds() > longest.moments().seconds()) {
        longest = found;
      }
    }
  }

  /** The run as if it were one segment. At least one stretch must have been added. */
  Findings findings() {
    Findings typical = Objects.requireNonNull(longest);
    List<Estimate> all = pools.stream().map(Pool::estimate).toList();
    Bottleneck bottleneck =
        new Bottleneck(
            all.get(0),
            all.get(1),
            all.get(2),
            all.get(3),
            all.get(4),
            all.get(5),
            all.get(6),
            all.get(7),
            all.get(8),
            all.get(9),
            all.get(10),
            all.get(11));
    return new Findings(
        bottleneck,
        moments,
        queueMoments,
        typical.fit(),
        new double[0],
        Double.NaN,
        overflowing,
        typical.notes());
  }

  PathReport.Delay delay() {
    return new PathReport.Delay(
        Math.max(roundTripsNs.getTotalCount(), waitsNs.getTotalCount()),
        percentile(roundTripsNs, 0),
        percentile(roundTripsNs, 50),
        percentile(roundTripsNs, 99),
        percentile(waitsNs, 50),
        percentile(waitsNs, 99));
  }

  private static void record(Histogram histogram, double[] seconds) {
    for (double each : seconds) {
      histogram.recordValue((long) (each * 1e9));
    }
  }

  private static @Nullable Double percentile(Histogram histogram, double percent) {
    return histogram.getTotalCount() == 0 ? null : histogram.getValueAtPercentile(percent) / 1e9;
  }
}
