package io.queuescope.probe.transfer.internal;

import java.util.Arrays;
import java.util.SplittableRandom;

/**
 * An even sample of a series of any length (Vitter's algorithm R). Equal series give equal ones.
 */
final class Reservoir {
  private static final int MOST_VALUES = 4096;

  private final SplittableRandom random = new SplittableRandom(1);
  private float[] values = new float[16];
  private long offered;

  void add(double value) {
    long place = place(offered++, MOST_VALUES, random);
    if (place < MOST_VALUES) {
      if (place == values.length) {
        values = Arrays.copyOf(values, 2 * values.length);
      }
      values[(int) place] = (float) value;
    }
  }

  Sample sample() {
    double[] kept = new double[(int) Math.min(offered, MOST_VALUES)];
    Arrays.setAll(kept, index -> values[index]);
    return new Sample(kept);
  }

  /**
   * The place that the item after {@code offered} others takes; none if it is {@code most} or more.
   */
  static long place(long offered, int most, SplittableRandom random) {
    return offered < most ? offered : (long) (random.nextDouble() * (offered + 1));
  }
}
