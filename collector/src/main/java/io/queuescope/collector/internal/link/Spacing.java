package io.queuescope.collector.internal.link;

import io.queuescope.collector.internal.evidence.Evidence;
import io.queuescope.collector.internal.evidence.Waits;
import io.queuescope.collector.internal.evidence.gaps.Pairs;
import io.queuescope.collector.internal.stats.Columns;
import io.queuescope.collector.internal.stats.Intervals;
import io.queuescope.collector.internal.stats.Mean;
import io.queuescope.collector.internal.stats.Stats;
import io.queuescope.collector.internal.timeline.Series;
import java.util.Arrays;

/**
 * How the other traffic's packets are spaced, which decides how its loss compares with the probes'.
 * Evenly spaced packets retake each free place at once, so probes lose far more than they do. A
 * clump overflows a buffer that a probe would still have entered, so probes lose far less.
 */
final class Spacing {
  /** Up to this load by the probes' loss, the interval already reaches down to nearly 100 %. */
  private static final double LEAST_DOUBTED_LOAD = 1.1;

  /** From this one on, Poisson traffic must be shown, and is not just assumed. */
  private static final double LEAST_LOAD_TO_PROVE = 1.33;

  /** Poisson traffic is believed if room is left at least this share as often as it would leave. */
  private static final double LEAST_SHARE_OF_POISSON_ROOM = 0.7;

  /**
   * It is doubted if it should have brought this many double arrivals, and under this share came.
   */
  private static final double LEAST_EXPECTED_DOUBLES = 8;

  private static final double MOST_SHARE_OF_DOUBLES = 0.25;

  /** Probes this many packets' time apart, or closer, see single clumps come between them. */
  private static final double CLOSE_SERVICES = 3;

  /** Poisson traffic hardly ever puts this many packets between them. */
  private static final double LEAST_CLUMP_SERVICES = 8;

  /** With more probes than this for each packet's time, the room that they make matters. */
  private static final double MOST_PROBES_PER_SERVICE = 0.03;

  /** Evenly spaced overload keeps nine in ten waits above this share of the longest. */
  private static final double LEAST_PINNED_SHARE = 0.6;

  /** From this load on, even Poisson traffic finds room for two packets too seldom to show. */
  private static final double LEAST_LOAD_HIDING_DOUBLES = 1.45;

  private static final int LEAST_CLUMPS = 5;
  private static final double WHOLE_CLUMP_QUANTILE = 0.8;
  private static final int MOST_PAIRS = 4000;
  private static final int FIXED_POINT_ROUNDS = 100;

  private Spacing() {}

  /**
   * Whether the traffic of a full link may be evenly spaced.
   *
   * @param load what the probes' loss would mean if it were Poisson
   */
  static boolean mayBeEven(Evidence evidence, double load, PacketSize size) {
    // In M/D/1/K, a packet that finds room leaves room for another with this chance.
    double room = 0;
    for (int round = 0; round < FIXED_POINT_ROUNDS; round++) {
      room = Math.exp(-load * (1 - room));
    }
    return (load > LEAST_LOAD_TO_PROVE && !leavesRoom(evidence, room))
        || (load > LEAST_DOUBTED_LOAD
            && size.spread() == 0
            && neverTwoAtOnce(evidence, load * room, size));
  }

  /**
   * Whether evenly spaced traffic could have passed for Poisson. Each small probe in the buffer
   * leaves sooner than a full packet would, and so makes the room that was taken as the proof.
   */
  static boolean hiddenByProbes(Evidence evidence, double load, PacketSize size) {
    double probesPerService =
        evidence.series().count
            / evidence.segment().seconds()
            * evidence.capacity().serviceSeconds();
    return load > LEAST_LOAD_HIDING_DOUBLES
        && !(size.spread() > 0)
        && evidence.waits().quantile(0.1) > LEAST_PINNED_SHARE * evidence.waits().quantile(0.99)
        && (probesPerService == 0 || probesPerService > MOST_PROBES_PER_SERVICE);
  }

  private static boolean leavesRoom(Evidence evidence, double expected) {
    Series series = evidence.series();
    double close = evidence.overflow().bySize() ? 0 : evidence.capacity().serviceSeconds() / 4;
    int[] behind =
        series.where(
            i ->
                i > 0
                    && !series.lost(i - 1)
                    && (series.position[i] == 1
                        || (series.sample(i) && series.time[i] - series.time[i - 1] < close)));
    Mean room = Mean.share(behind, i -> !series.lost(i));
    return room.value() - room.standardError()
        >= LEAST_SHARE_OF_POISSON_ROOM * expected * (1 - evidence.overflow().random().value());
  }

  /**
   * Whether two packets hardly ever come between probes that are less than one packet apart.
   *
   * @param admittedLoad the load that Poisson traffic brings between two probes that both find room
   */
  private static boolean neverTwoAtOnce(Evidence evidence, double admittedLoad, PacketSize size) {
    double secondsPerBit = evidence.capacity().secondsPerBit();
    double service = 8 * Intervals.value(size.meanBytes()) * secondsPerBit;
    Pairs pairs = Pairs.closeByChance(evidence.series(), evidence.waits().level, MOST_PAIRS);
    double expected = 0;
    int doubles = 0;
    for (int k : Columns.where(pairs.count, k -> pairs.sendGap[k] < 2 * service / 3)) {
      double mean = admittedLoad * pairs.sendGap[k] / service;
      expected += 1 - (1 + mean) * Math.exp(-mean);
      doubles +=
          Math.rint((pairs.arrivalGap[k] - pairs.secondBits[k] * secondsPerBit) / service) >= 2
              ? 1
              : 0;
    }
    return expected >= LEAST_EXPECTED_DOUBLES && doubles < MOST_SHARE_OF_DOUBLES * expected;
  }

  /**
   * The share of the traffic that is lost because it comes in clumps; 0 if it does not. A clump
   * meets the queue as a probe does, and loses what does not fit on top of it.
   */
  static double lossOfClumps(Evidence evidence) {
    Waits waits = evidence.waits();
    double service = evidence.capacity().serviceSeconds();
    Pairs pairs = Pairs.closeByChance(evidence.series(), waits.level, MOST_PAIRS);
    double[] slips =
        Columns.map(
            Columns.where(pairs.count, k -> pairs.sendGap[k] < CLOSE_SERVICES * service),
            k ->
                Math.max(
                    0,
                    pairs.arrivalGap[k]
                        - pairs.secondBits[k] * evidence.capacity().secondsPerBit()));
    double[] clumps =
        Arrays.stream(slips).filter(work -> work > LEAST_CLUMP_SERVICES * service).toArray();
    if (clumps.length < LEAST_CLUMPS) {
      return 0;
    }
    // A full buffer cuts many clumps short, so the larger ones show their size.
    double clump = Stats.roughQuantile(clumps, WHOLE_CLUMP_QUANTILE);
    double top = waits.quantile(0.998);
    double lost =
        Mean.of(waits.samples, i -> Stats.clamp((waits.seconds[i] + clump - top) / clump, 0, 1))
            .value();
    return lost * Stats.sum(clumps) / Stats.sum(slips);
  }
}
