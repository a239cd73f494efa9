package io.queuescope.collector.internal.stats;

import java.util.function.IntPredicate;
import java.util.function.IntToDoubleFunction;

/**
 * The mean of correlated samples, with a standard error from batch means.
 *
 * @param value 0 without samples
 */
public record Mean(double value, double standardError, int samples) {
  /** Enough for a steady error, and few enough for a batch to outlast a queue's memory. */
  public static final int BATCHES = 20;

  public static Mean of(int[] indexes, IntToDoubleFunction value) {
    return of(Columns.map(indexes, value));
  }

  public static Mean of(double[] values) {
    int count = values.length;
    if (count == 0) {
      return new Mean(0, 0, 0);
    }
    int batches = Math.min(BATCHES, count);
    double[] sums = new double[batches];
    int[] sizes = new int[batches];
    int k = 0;
    for (int batch = 0; batch < batches; batch++) {
      int end = (int) ((long) count * (batch + 1) / batches);
      sizes[batch] = end - k;
      sums[batch] = Stats.sum(values, k, end);
      k = end;
    }
    double mean = Stats.sum(sums) / count;
    double squares = 0;
    for (int batch = 0; batch < batches; batch++) {
      double deviation = sums[batch] - mean * sizes[batch];
      squares += deviation * deviation;
    }
    return new Mean(mean, Math.sqrt(squares * batches / Math.max(1, batches - 1)) / count, count);
  }

  /** The share that passes {@code test}. */
  public static Mean share(int[] indexes, IntPredicate test) {
    return of(indexes, i -> test.test(i) ? 1 : 0).asShare();
  }

  /** The share of {@code values} that are at most {@code limit}. */
  public static Mean shareUpTo(double[] values, double limit) {
    double[] hits = new double[values.length];
    for (int k = 0; k < hits.length; k++) {
      hits[k] = values[k] <= limit ? 1 : 0;
    }
    return of(hits).asShare();
  }

  /**
   * Raises the error to Agresti and Coull's, which adds two successes and two failures, since
   * batches show none for a share of 0 or 1.
   */
  public Mean asShare() {
    double shrunk = (Stats.clamp(value, 0, 1) * samples + 2) / (samples + 4);
    return new Mean(
        value, Math.max(standardError, Math.sqrt(shrunk * (1 - shrunk) / (samples + 4))), samples);
  }

  public double halfWidth() {
    return Stats.Z95 * standardError;
  }
}
