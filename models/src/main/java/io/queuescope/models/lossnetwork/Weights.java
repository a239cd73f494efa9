package io.queuescope.models.lossnetwork;

import io.queuescope.models.Execution;
import java.util.Arrays;
import java.util.function.IntToDoubleFunction;

/**
 * Weights of a range of occupancies, known up to a factor. The largest is kept near 2^490 and those
 * below 2^-510 are dropped, so that products span 1e600 without overflow or slow subnormals.
 */
final class Weights {
  private static final double LARGEST = 0x1p490;
  private static final double SMALLEST = 0x1p-510;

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
  Weights convolve(Weights other, int top) {
    return convolve(other, first + other.first, Math.min(top, last() + other.last()));
  }

  /** For each n in the range of {@code like}, the sum over m of this(n + m) * other(m). */
  Weights correlate(Weights other, Weights like) {
    return convolve(of(-other.last(), -other.first, n -> other.at(-n)), like.first, like.last());
  }

  /** The sum over n of this(n) * other(n + shift). */
  double dot(Weights other, long shift) {
    double sum = 0;
    for (int i = 0; i < values.length; i++) {
      sum += values[i] * other.at(first + i + shift);
    }
    return sum;
  }

  private Weights convolve(Weights other, int from, int to) {
    double[] sums = new double[Math.max(0, to - from + 1)];
    double[] others = other.values;
    for (int i = 0; i < values.length; i++) {
      Execution.checkCancelled();
      double value = values[i];
      int offset = first + i + other.first - from;
      int end = value == 0 ? 0 : Math.min(others.length, sums.length - offset);
      for (int j = Math.max(0, -offset); j < end; j++) {
        sums[offset + j] += value * others[j];
      }
    }
    return new Weights(from, sums);
  }
}
