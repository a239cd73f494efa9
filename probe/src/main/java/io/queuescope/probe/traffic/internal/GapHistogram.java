package io.queuescope.probe.traffic.internal;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * The gaps between one sender's packets. What counts as silence depends on the sender's pace, which
 * is known only afterwards, so the gaps are kept by size and split at the end.
 */
final class GapHistogram {
  /** The bursts and silences of one sender, in total. */
  record Bursts(long silences, double onSeconds, double offSeconds, double bits) {
    double peakBps() {
      return bits / onSeconds;
    }

    double meanOnSeconds() {
      return onSeconds / (silences + 1);
    }

    double meanOffSeconds() {
      return offSeconds / silences;
    }
  }

  /** Two bins to each doubling, from 1 microsecond to over a minute. */
  private static final int BINS = 54;

  private static final double FIRST_BIN_NS = 1024;
  private static final double SHORTEST_SILENCE_NS = 1e6;
  private static final int FEWEST_SILENCES = 5;
  private static final int FEWEST_PACKETS_IN_BURST = 3;
  private static final double LEAST_SILENT_SHARE = 0.2;

  private final long[] counts = new long[BINS];
  private final long[] gapsNs = new long[BINS];

  /** The bytes of the packets that the gaps follow. */
  private final long[] bytes = new long[BINS];

  Flow.Direction owner;
  long lastNs;
  private int lastBytes;

  GapHistogram(Flow.Direction owner) {
    this.owner = owner;
  }

  void start(Flow.Direction sender, long timeNs, int wireBytes) {
    Arrays.fill(counts, 0);
    Arrays.fill(gapsNs, 0);
    Arrays.fill(bytes, 0);
    owner = sender;
    sender.gaps = this;
    lastNs = timeNs;
    lastBytes = wireBytes;
  }

  void add(long timeNs, int wireBytes) {
    long gapNs = Math.max(0, timeNs - lastNs);
    int bin = bin((double) gapNs);
    counts[bin]++;
    gapsNs[bin] += gapNs;
    bytes[bin] += lastBytes;
    lastNs += gapNs;
    lastBytes = wireBytes;
  }

  /** Null for a sender that is steady, or has too few bursts to tell. */
  @Nullable Bursts bursts() {
    long gaps = sum(counts, BINS);
    int split = bin(silenceNs(gaps)) + 1;
    long silences = gaps - sum(counts, split);
    double spanNs = (double) sum(gapsNs, BINS);
    double burstNs = (double) sum(gapsNs, split);
    if (silences < FEWEST_SILENCES || gaps < FEWEST_PACKETS_IN_BURST * silences || burstNs == 0) {
      return null;
    }
    // A burst's last packet takes its time at the peak rate too, out of the silence that follows.
    double allBytes = (double) sum(bytes, BINS);
    double onNs = burstNs * allBytes / sum(bytes, split);
    return spanNs - onNs >= LEAST_SILENT_SHARE * spanNs
        ? new Bursts(silences, onNs / 1e9, (spanNs - onNs) / 1e9, 8 * allBytes)
        : null;
  }

  /**
   * The gap that is too long for a burst: twice the median where packets are evenly paced, and up
   * to 32 times where they are not. For Poisson arrivals it is about eight mean gaps.
   */
  private double silenceNs(long gaps) {
    double median = quantileNs(gaps / 2);
    double spread = median / quantileNs(gaps / 4);
    return Math.max(SHORTEST_SILENCE_NS, median * Math.min(32, 2 * spread * spread));
  }

  private double quantileNs(long rank) {
    long below = 0;
    for (int bin = 0; bin < BINS; bin++) {
      below += counts[bin];
      if (below > rank) {
        return Math.max(FIRST_BIN_NS, (double) gapsNs[bin] / counts[bin]);
      }
    }
    return FIRST_BIN_NS;
  }

  /** A double's exponent and first mantissa bit are its logarithm in half steps. */
  private static int bin(double gapNs) {
    long steps = Double.doubleToRawLongBits(gapNs) - Double.doubleToRawLongBits(FIRST_BIN_NS);
    return (int) Math.max(0, Math.min(BINS - 1, steps >> 51));
  }

  private static long sum(long[] values, int end) {
    return Arrays.stream(values, 0, Math.min(end, BINS)).sum();
  }
}
