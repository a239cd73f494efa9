package io.queuescope.probe.traffic.internal;

import io.queuescope.collector.Estimate;
import java.util.Arrays;
import java.util.function.IntToDoubleFunction;

/**
 * Packets and bytes in 16 to 32 equal stretches of time, which widen as the capture grows. Packets
 * come in bursts, so a rate's interval is taken from the spread of these batches.
 */
final class RateBatches {
  private static final int BATCHES = 32;

  private final long[] packets = new long[BATCHES];
  private final long[] bytes = new long[BATCHES];
  private long originNs = -1;

  /** A batch is 2 to this power nanoseconds wide. */
  private int widthBits;

  void add(long timeNs, int wireBytes) {
    if (originNs < 0) {
      originNs = timeNs;
    }
    long sinceNs = Math.max(0, timeNs - originNs);
    while (sinceNs >> widthBits >= BATCHES) {
      halve(packets);
      halve(bytes);
      widthBits++;
    }
    int batch = (int) (sinceNs >> widthBits);
    packets[batch]++;
    bytes[batch] += wireBytes;
  }

  Estimate packetRate(Span span) {
    return rate(batch -> (double) packets[batch], span);
  }

  Estimate bitRate(Span span) {
    return rate(batch -> 8.0 * bytes[batch], span);
  }

  Estimate size(double meanBytes) {
    Ratio size = new Ratio();
    for (int batch = 0; batch < BATCHES; batch++) {
      if (packets[batch] > 0) {
        size.add((double) bytes[batch], (double) packets[batch]);
      }
    }
    return Ratio.positive(meanBytes, size.halfWidth());
  }

  private Estimate rate(IntToDoubleFunction amount, Span span) {
    Ratio rate = new Ratio();
    int last = (int) ((span.lastNs() - originNs) >> widthBits);
    for (int batch = 0; batch <= last; batch++) {
      long fromNs = batch == 0 ? span.firstNs() : originNs + ((long) batch << widthBits);
      long toNs = batch == last ? span.lastNs() : originNs + ((batch + 1L) << widthBits);
      rate.add(amount.applyAsDouble(batch), (toNs - fromNs) / 1e9);
    }
    return rate.estimate(span.reason());
  }

  private static void halve(long[] batches) {
    for (int i = 0; i < BATCHES / 2; i++) {
      batches[i] = batches[2 * i] + batches[2 * i + 1];
    }
    Arrays.fill(batches, BATCHES / 2, BATCHES, 0);
  }
}
