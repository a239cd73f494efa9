package io.queuescope.models.internal.occupancy;

import java.util.SplittableRandom;
import java.util.function.LongToDoubleFunction;

/** A choice among consecutive whole numbers, weighted by logarithms. Immutable. */
public final class Weighted {
  private final long first;
  private final double[] cumulative;
  private final double logTotal;

  /** The numbers {@code first} to {@code last}, of which there may be none. */
  public Weighted(long first, long last, LongToDoubleFunction logWeight) {
    this.first = first;
    cumulative = new double[(int) Math.max(0, last - first + 1)];
    double largest = Logs.ZERO;
    for (int i = 0; i < cumulative.length; i++) {
      cumulative[i] = logWeight.applyAsDouble(first + i);
      largest = Math.max(largest, cumulative[i]);
    }
    double total = 0;
    for (int i = 0; i < cumulative.length; i++) {
      total += cumulative[i] == Logs.ZERO ? 0 : Math.exp(cumulative[i] - largest);
      cumulative[i] = total;
    }
    logTotal = largest + Math.log(total);
  }

  public double logTotal() {
    return logTotal;
  }

  /** One of the numbers; some weight must be above 0. */
  public long draw(SplittableRandom random) {
    double target = random.nextDouble(cumulative[cumulative.length - 1]);
    int low = 0;
    int high = cumulative.length - 1;
    while (low < high) {
      int middle = (low + high) >>> 1;
      if (cumulative[middle] > target) {
        high = middle;
      } else {
        low = middle + 1;
      }
    }
    return first + low;
  }
}
