package io.queuescope.collector.internal.evidence.gaps;

import io.queuescope.collector.internal.stats.Stats;
import io.queuescope.collector.internal.timeline.Series;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Recognises a link that serves flows in turns. */
final class FairSigns {
  /** Two ports can be reordered by this much in a host's cards and cores. */
  private static final double LEAST_LEAD_SECONDS = 150e-6;

  /** A chaser has overtaken if it leads the train's end by this share of the train's span. */
  private static final double LEAST_LEAD_SHARE = 0.25;

  private static final int LEAST_OVERTAKINGS = 3;

  /**
   * A light flow waits for a round at most, so for no more than these many packets of its train.
   */
  private static final double MOST_WAIT_GAPS = 3;

  /** The lattice of a fair link holds nearly all gaps, and this share of them are stretched. */
  private static final double LEAST_COVERAGE = 0.8;

  private static final double LEAST_STRETCHED_SHARE = 0.15;

  /** Trains must leave this many times faster than the link serves them, to queue in it whole. */
  private static final double LEAST_SEND_SPEEDUP = 4;

  /** Stamps that show a lattice show a wait of this share of a step, whatever the floor seems. */
  private static final double SHORT_WAIT_STEPS = 0.05;

  /** A wait behind one full packet, with a margin. */
  private static final double ONE_PACKET_STEPS = 1.15;

  /** Single probes wait longer than that under this share as often as in one shared queue. */
  private static final double MOST_SHARE_OF_SHARED = 0.4;

  private FairSigns() {}

  /**
   * Whether probes from a second port overtake the trains, which they never do in one queue; null
   * if too few could have.
   */
  static @Nullable Boolean chasersOvertake(Series series, List<Train> trains, RoughFloor floor) {
    List<Train> chased =
        trains.stream()
            .filter(train -> train.spanSeconds() > 2 * LEAST_LEAD_SECONDS)
            // One that beats the empty path took another route.
            .filter(
                train ->
                    series.chaserArrival[train.tail()] - series.time[train.head()]
                        > floor.level() - floor.noise())
            .toList();
    // The slowest trains are those that the bottleneck held, and not just a faster line.
    double slow =
        Stats.roughQuantile(chased.stream().mapToDouble(FairSigns::gap).toArray(), 0.8) / 2;
    List<Train> slowOnes = chased.stream().filter(train -> gap(train) >= slow).toList();
    // On an idle link a short train is a new flow itself, and may be served before its chaser.
    List<Train> longOnes =
        slowOnes.stream().filter(train -> train.length() >= Train.LEAST_LONG).toList();
    List<Train> held = longOnes.size() >= LEAST_OVERTAKINGS ? longOnes : slowOnes;
    if (held.size() < LEAST_OVERTAKINGS) {
      return null;
    }
    long overtaken =
        held.stream()
            .filter(
                train ->
                    series.arrival(train.tail()) - series.chaserArrival[train.tail()]
                        > Math.max(LEAST_LEAD_SECONDS, LEAST_LEAD_SHARE * train.spanSeconds()))
            .count();
    // Long waits of single probes are a shared queue's, whatever another hop does.
    boolean waitsAreShort = !(Stats.roughQuantile(floor.waits(), 0.75) > MOST_WAIT_GAPS * 2 * slow);
    return overtaken >= LEAST_OVERTAKINGS && 2 * overtaken > held.size() && waitsAreShort;
  }

  private static double gap(Train train) {
    return train.spanSeconds() / (train.length() - 1);
  }

  /**
   * The sign where no chaser tells: other packets get between those of a train that was sent at
   * once, and yet single probes hardly ever wait for more than one packet.
   */
  static boolean inGaps(Lattice lattice, Pairs pairs, RoughFloor floor) {
    double busy = floor.shareAbove(Math.min(floor.noise(), SHORT_WAIT_STEPS * lattice.step()));
    // In M/D/1 a wait exceeds one service time with this probability.
    double inOneQueue = 1 - (1 - busy) * Math.exp(busy);
    return lattice.coverage() >= LEAST_COVERAGE
        && lattice.stretchedShare() >= LEAST_STRETCHED_SHARE
        && LEAST_SEND_SPEEDUP * Stats.median(pairs.sendGap) < lattice.base()
        && floor.shareAbove(ONE_PACKET_STEPS * lattice.step()) < MOST_SHARE_OF_SHARED * inOneQueue;
  }
}
