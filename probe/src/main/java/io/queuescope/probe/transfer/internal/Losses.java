package io.queuescope.probe.transfer.internal;

import static io.queuescope.probe.transfer.internal.Segment.NO_DELAY;

/**
 * When a transfer's losses came: after how much data, at which rate and behind how long a queue.
 */
final class Losses {
  /** A policer lets a packet or two more or less through; over this many that is 3 %. */
  private static final int SEGMENTS_IN_SPAN = 64;

  private static final long SHORTEST_SPAN_NS = 100_000_000;

  /** Few enough that a bucket drains throughout, and enough to span several bursts. */
  private static final int SEGMENTS_BEFORE = 32;

  /** Acknowledgements of two or three segments at a time make shorter gaps than this. */
  private static final int MEAN_GAPS_IN_A_SILENCE = 5;

  /** The round trip just before the first loss of each round trip that had any. */
  final Reservoir roundTripsNs = new Reservoir();

  /** The rate of the data that got through: from one loss to a later one, and just before each. */
  final Reservoir ratesBetweenBps = new Reservoir();

  final Reservoir ratesBeforeBps = new Reservoir();

  /** The count of segments that got through between each loss and the next. */
  final Reservoir passedBetween = new Reservoir();

  long count;

  /** Losses with no segment between them are one run. */
  long runs;

  // The latest segments that got through: their times, and all bytes up to each.
  private final long[] passedNs = new long[SEGMENTS_BEFORE];
  private final long[] bytesThrough = new long[SEGMENTS_BEFORE];
  private long passed;
  private long bytes;
  private long passedAtLoss = -1;
  private long episodeNs;
  private long spanNs;
  private long spanBytes;
  private long spanPassed;

  /** Whether the latest segment was lost. */
  boolean inRun() {
    return passed == passedAtLoss;
  }

  void onPassed(Segment segment) {
    bytes += segment.sizeBytes;
    int place = (int) (passed++ % SEGMENTS_BEFORE);
    passedNs[place] = segment.seenNs;
    bytesThrough[place] = bytes;
  }

  /** The sender has paused, so the rate since the last loss says nothing about the path. */
  void onPause() {
    spanNs = 0;
  }

  void onLost(Segment segment, long roundTripNs) {
    count++;
    if (passedAtLoss >= 0) {
      passedBetween.add((double) (passed - passedAtLoss));
    }
    if (inRun()) {
      return;
    }
    runs++;
    passedAtLoss = passed;
    if (roundTripNs != NO_DELAY && segment.seenNs - episodeNs > roundTripNs) {
      episodeNs = segment.seenNs;
      roundTripsNs.add((double) roundTripNs);
    }
    if (passed >= SEGMENTS_BEFORE) {
      measureRates();
    }
  }

  /**
   * A loss shows at the receiver only with the next arrival, so the last before it gives the time.
   */
  private void measureRates() {
    long nowNs = passedNs[(int) ((passed - 1) % SEGMENTS_BEFORE)];
    int oldest = (int) (passed % SEGMENTS_BEFORE);
    long drainingNs = nowNs - passedNs[oldest] - silenceNs(nowNs - passedNs[oldest]);
    if (drainingNs > 0) {
      ratesBeforeBps.add(8e9 * (bytes - bytesThrough[oldest]) / drainingNs);
    }
    if (spanNs != 0) {
      if (nowNs - spanNs < SHORTEST_SPAN_NS || passed - spanPassed < SEGMENTS_IN_SPAN) {
        return;
      }
      ratesBetweenBps.add(8e9 * (bytes - spanBytes) / (nowNs - spanNs));
    }
    spanNs = nowNs;
    spanBytes = bytes;
    spanPassed = passed;
  }

  /**
   * Among the latest segments. In a silence a bucket may have been full, and have gained nothing.
   */
  private long silenceNs(long spanOfAllNs) {
    long sumNs = 0;
    for (int place = 0; place < SEGMENTS_BEFORE; place++) {
      long gapNs = passedNs[(place + 1) % SEGMENTS_BEFORE] - passedNs[place];
      sumNs += gapNs * SEGMENTS_BEFORE > MEAN_GAPS_IN_A_SILENCE * spanOfAllNs ? gapNs : 0;
    }
    return sumNs;
  }
}
