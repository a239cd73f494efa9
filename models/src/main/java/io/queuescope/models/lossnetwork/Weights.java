package io.queuescope.models.lossnetwork;

import io.queuescope.models.Execution;
import io.queuescope.models.internal.sampling.Workers;
import java.util.Arrays;
import java.util.function.IntToDoubleFunction;

/**
 * Weights of a range of occupancies, known up to a factor. The largest is kept near 2^490 and those
 * below 2^-510 are dropped, so that products span 1e600 without overflow or slow subnormals.
 */
final class Weights {
  private static final double LARGEST = 0x1p490;
  private static final double SMALLEST = 0x1p-510;
  private static final int SUMS_PER_TASK = 1024;

  private final int first;
  private final double[] values;

  private Weights(int first, double[] values) {
    this.first = first;
    this.values = values;
  }

  static Weights of(int first, int last, IntToDoubleFunction weight) {
    double[] values = new double[Math.max(0, last - first + 1)];
    Arrays.setAll(values, i -> weight.applyAsDouble(first + i));
    return new Weights(first, values);
  }

  int first() {
    return first;
  }

  int last() {
    return first + values.length - 1;
  }

  double at(long units) {
    return units >= first && units <= last() ? values[(int) units - first] : 0;
  }

  Weights normalised() {
    return scaledLike(this);
  }

  /** These weights times the factor that normalises {@code other}. */
  Weights scaledLike(Weights other) {
    double largest = Arrays.stream(other.values).max().orElse(1);
    double[] scaled = new double[values.length];
    int from = values.length;
    int to = 0;
    for (int i = 0; i < values.length; i++) {
      double value = values[i] / largest * LARGEST;
      if (value >= SMALLEST) {
        scaled[i] = value;
        from = Math.min(from, i);
        to = i + 1;
      }
    }
    from = Math.min(from, to);
    return new Weights(first + from, Arrays.copyOfRange(scaled, from, to));
  }

  /** The weights of the sum of two independent occupancies, up to {@code top}. */
  Weights convolve(Weights other, int top, int threads) {
    Weights mirrored = of(-other.last(), -other.first, n -> other.at(-n));
    return correlate(mirrored, first + other.first, Math.min(top, last() + other.last()), threads);
  }

  /** For each n from {@code from} to {@code to}, the sum over m of this(n + m) * other(m). */
  Weights correlate(Weights other, int from, int to, int threads) {
    double[] sums = new double[Math.max(0, to - from + 1)];
    Workers.run(
        (sums.length + SUMS_PER_TASK - 1) / SUMS_PER_TASK,
        new Execution(threads, done -> {}),
        task -> {
          int end = Math.min(sums.length, (task + 1) * SUMS_PER_TASK);
          for (int i = task * SUMS_PER_TASK; i < end; i++) {
            sums[i] = other.dot(this, (long) from + i);
          }
        });
    return new Weights(from, sums);
  }

  /** The sum over n of this(n) * other(n + shift). */
  double dot(Weights other, long shift) {
    long distance = first + shift - other.first;
    if (distance >= other.values.length || -distance >= values.length) {
      return 0;
    }
    int offset = (int) distance;
    double[] others = other.values;
    int end = Math.min(values.length, others.length - offset);
    // Four running sums let the processor overlap the additions.
    double a = 0;
    double b = 0;
    double c = 0;
    double d = 0;
    int i = Math.max(0, -offset);
    for (; i < end - 3; i += 4) {
      a += values[i] * others[offset + i];
      b += values[i + 1] * others[offset + i + 1];
      c += values[i + 2] * others[offset + i + 2];
      d += values[i + 3] * others[offset + i + 3];
    }
    for (; i < end; i++) {
      a += values[i] * others[offset + i];
    }
    return a + b + c + d;
  }
}
