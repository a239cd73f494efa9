package io.queuescope.models.internal.capacity;

/** Arithmetic on plain arrays. */
final class Vectors {
  private Vectors() {}

  static double dot(double[] left, double[] right) {
    double sum = 0;
    for (int i = 0; i < left.length; i++) {
      sum += left[i] * right[i];
    }
    return sum;
  }

  /** The vector of {@code length} entries that the first {@code count} pairs describe. */
  static double[] dense(int length, int[] indices, double[] values, int count) {
    double[] vector = new double[length];
    for (int i = 0; i < count; i++) {
      vector[indices[i]] = values[i];
    }
    return vector;
  }
}
