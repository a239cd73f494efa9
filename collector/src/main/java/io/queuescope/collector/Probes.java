package io.queuescope.collector;

import java.util.Arrays;
import java.util.function.IntPredicate;

/**
 * A private copy of consecutive outcomes, as columns, for the estimators. Times and delays are in
 * seconds; a delay that was not observed is NaN.
 */
final class Probes {
  final int count;
  final long originNs;
  final long forwardOriginNs;

  /** When each was sent, after {@code originNs}. */
  final double[] time;

  /** Arrival minus send time, less {@code forwardOriginNs}. Clock correction rewrites it. */
  final double[] forward;

  final double[] roundTrip;
  final int[] sizeBytes;
  final Fate[] fate;
  final ProbeOutcome.Busy[] busy;

  /** In a train, behind its head; so not sent at a Poisson instant. */
  final boolean[] follower;

  /** The first probe sent to another address. */
  final boolean[] newPath;

  Probes(int count, long originNs, long forwardOriginNs) {
    this.count = count;
    this.originNs = originNs;
    this.forwardOriginNs = forwardOriginNs;
    time = new double[count];
    forward = new double[count];
    roundTrip = new double[count];
    sizeBytes = new int[count];
    fate = new Fate[count];
    busy = new ProbeOutcome.Busy[count];
    follower = new boolean[count];
    newPath = new boolean[count];
  }

  /** Whether its forward delay is known. */
  boolean timed(int i) {
    return !Double.isNaN(forward[i]);
  }

  /** Whether it was, or may have been, lost on the way out. */
  boolean lost(int i) {
    return fate[i] == Fate.LOST_FORWARD || fate[i] == Fate.LOST_UNKNOWN;
  }

  boolean head(int i) {
    return !follower[i] && i + 1 < count && follower[i + 1];
  }

  boolean single(int i) {
    return !follower[i] && !head(i);
  }

  /** The last probe of the train that {@code head} leads. */
  int tailOf(int head) {
    int tail = head;
    while (tail + 1 < count && follower[tail + 1]) {
      tail++;
    }
    return tail;
  }

  double bits(int i) {
    return 8.0 * sizeBytes[i];
  }

  long timeNs(int i) {
    return originNs + Math.round(time[i] * 1e9);
  }

  /** The indexes that pass {@code test}, rising. */
  int[] where(IntPredicate test) {
    int[] found = new int[count];
    int size = 0;
    for (int i = 0; i < count; i++) {
      if (test.test(i)) {
        found[size++] = i;
      }
    }
    return size == count ? found : Arrays.copyOf(found, size);
  }

  /** A copy of the probes at {@code indexes}. */
  Probes select(int[] indexes) {
    Probes part = new Probes(indexes.length, originNs, forwardOriginNs);
    for (int to = 0; to < indexes.length; to++) {
      int from = indexes[to];
      part.time[to] = time[from];
      part.forward[to] = forward[from];
      part.roundTrip[to] = roundTrip[from];
      part.sizeBytes[to] = sizeBytes[from];
      part.fate[to] = fate[from];
      part.busy[to] = busy[from];
      part.follower[to] = follower[from];
    }
    return part;
  }
}
