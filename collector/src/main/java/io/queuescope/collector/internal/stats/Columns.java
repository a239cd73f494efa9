package io.queuescope.collector.internal.stats;

import java.util.Arrays;
import java.util.function.IntPredicate;
import java.util.function.IntToDoubleFunction;

/** Picks rows out of columns of numbers, which streams would do several times as slowly. */
public final class Columns {
  private Columns() {}

  public static double[] map(int[] indexes, IntToDoubleFunction value) {
    double[] values = new double[indexes.length];
    for (int k = 0; k < values.length; k++) {
      values[k] = value.applyAsDouble(indexes[k]);
    }
    return values;
  }

  /** The entries of {@code column} at {@code indexes}. Several times as fast as {@link #map}. */
  public static double[] pick(double[] column, int[] indexes) {
    double[] values = new double[indexes.length];
    for (int k = 0; k < values.length; k++) {
      values[k] = column[indexes[k]];
    }
    return values;
  }

  /** The values that are not NaN, of those at {@code indexes}. */
  public static double[] present(int[] indexes, IntToDoubleFunction value) {
    double[] values = new double[indexes.length];
    int size = 0;
    for (int index : indexes) {
      values[size] = value.applyAsDouble(index);
      size += Double.isNaN(values[size]) ? 0 : 1;
    }
    return first(values, size);
  }

  /** The first {@code count} values; the same array if that is all. */
  public static double[] first(double[] values, int count) {
    return count == values.length ? values : Arrays.copyOf(values, count);
  }

  public static int[] first(int[] values, int count) {
    return count == values.length ? values : Arrays.copyOf(values, count);
  }

  /** Those of {@code values} that are not NaN; the same array if all are. */
  public static double[] present(double[] values) {
    int size = 0;
    for (double value : values) {
      size += Double.isNaN(value) ? 0 : 1;
    }
    if (size == values.length) {
      return values;
    }
    double[] kept = new double[size];
    for (int k = values.length - 1; size > 0; k--) {
      kept[size - 1] = values[k];
      size -= Double.isNaN(values[k]) ? 0 : 1;
    }
    return kept;
  }

  /** The places at which {@code marks} is true, rising. */
  public static int[] marked(boolean[] marks) {
    int[] found = new int[countMarked(marks)];
    for (int i = 0, size = 0; size < found.length; i++) {
      found[size] = i;
      size += marks[i] ? 1 : 0;
    }
    return found;
  }

  /** The numbers below {@code count} that pass {@code test}, rising. */
  public static int[] where(int count, IntPredicate test) {
    int[] found = new int[count];
    int size = 0;
    for (int i = 0; i < count; i++) {
      if (test.test(i)) {
        found[size++] = i;
      }
    }
    return first(found, size);
  }

  /** Those of {@code indexes} that pass {@code test}. */
  public static int[] where(int[] indexes, IntPredicate test) {
    int[] found = new int[indexes.length];
    int size = 0;
    for (int index : indexes) {
      if (test.test(index)) {
        found[size++] = index;
      }
    }
    return first(found, size);
  }

  public static int countMarked(boolean[] marks) {
    int count = 0;
    for (boolean mark : marks) {
      count += mark ? 1 : 0;
    }
    return count;
  }
}
