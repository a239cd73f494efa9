package io.queuescope.collector;

import java.util.Arrays;

/**
 * Tells a queue's delays from a medium's. Jitter is new for each packet; a queue keeps neighbours'
 * gaps sharp, or at least their delays alike.
 */
final class QueueOrJitter {
  private QueueOrJitter() {}

  static boolean isQueue(Probes probes, Waits waits, Capacity measured) {
    double typicalWait = waits.quantile(0.5);
    if (typicalWait <= 5 * waits.noise) {
      return false;
    }
    if (waits.floor != Waits.Floor.SEEN) {
      if (Trains.loseAtTheBack(probes) && waits.quantile(0.02) > 0.2 * typicalWait) {
        return true;
      }
      // A queue that is often short is sometimes empty. Many short delays without a floor are the
      // medium's.
      double service =
          measured.bps().known()
              ? Segment.FULL_PACKET_BITS * measured.secondsPerBit()
              : Double.MAX_VALUE;
      if (waits.quantile(0.02) < Math.min(0.2 * typicalWait, 2 * service)) {
        return false;
      }
    }
    if (measured.bps().known()
        && (measured.severalQueues() || typicalWait > 8 * measured.jitter())) {
      return true;
    }
    return neighboursAreAlike(probes, waits);
  }

  private static boolean neighboursAreAlike(Probes probes, Waits waits) {
    int[] samples = waits.samples;
    int[] order = new int[samples.length - 1];
    Arrays.setAll(order, k -> k);
    double close =
        Stats.roughQuantile(
            Stats.map(order, k -> probes.time[samples[k + 1]] - probes.time[samples[k]]),
            Math.max(0.02, 20.0 / samples.length));
    int[] neighbours =
        Arrays.stream(order)
            .filter(k -> probes.time[samples[k + 1]] - probes.time[samples[k]] <= close)
            .toArray();
    double near =
        Stats.median(
            Stats.map(
                neighbours,
                k -> Math.abs(waits.seconds[samples[k + 1]] - waits.seconds[samples[k]])));
    double far =
        Stats.median(
            Stats.map(
                order,
                k ->
                    Math.abs(
                        waits.seconds[samples[(k + samples.length / 3) % samples.length]]
                            - waits.seconds[samples[k]])));
    return near < far / 3;
  }
}
